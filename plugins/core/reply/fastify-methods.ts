// Three methods of Fastify's reply, which the suite's own stand in front of.
import type { FastifyReply } from 'fastify'

/** The methods that both have. */
export interface Methods {
  send: (this: FastifyReply, payload?: unknown) => FastifyReply
  serializer: (this: FastifyReply, serializer: unknown) => FastifyReply
  serialize: (this: FastifyReply, payload: unknown) => unknown
}

/** The suite's own `send`, once for each time that it was registered. */
export const ownSends = new WeakSet<object>()

/** The methods that the suite's stand in front of. */
export function fastifyMethods(reply: FastifyReply): Methods {
  let holder = reply as unknown as Methods
  while (!ownSends.has(holder.send)) holder = Object.getPrototypeOf(holder) as Methods
  while (ownSends.has(holder.send)) holder = Object.getPrototypeOf(holder) as Methods
  return holder
}

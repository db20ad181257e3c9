// `decorateReply` can replace a method of Fastify's reply. Fastify's own method then stays further up the prototype chain.
import type { FastifyReply } from 'fastify'

/** The methods that the suite replaces. */
export interface Methods {
  send: (this: FastifyReply, payload?: unknown) => FastifyReply
  serializer: (this: FastifyReply, serializer: unknown) => FastifyReply
  serialize: (this: FastifyReply, payload: unknown) => unknown
}

/** The suite's own `send`, once for each time that it was registered. */
export const ownSends = new WeakSet<object>()

/** Fastify's own methods. */
export function fastifyMethods(reply: FastifyReply): Methods {
  let holder = reply as unknown as Methods
  while (!ownSends.has(holder.send)) holder = Object.getPrototypeOf(holder) as Methods
  while (ownSends.has(holder.send)) holder = Object.getPrototypeOf(holder) as Methods
  return holder
}

// Security contexts and nonces in Redis, so that several processes can serve one endpoint.
import type { ContextStore, NonceStore, SecurityContext } from 'fastify-formats/service'

/** Sends one command. With @redis/client, it is `(command) => client.sendCommand(command)`. */
export type Redis = (command: string[]) => Promise<unknown>

/** Keeps each context until it expires. The contexts have keys, so Redis needs the same protection as passwords. */
export const redisContexts = (redis: Redis): ContextStore => ({
  async get(id) {
    const text = await redis(['GET', `context:${id}`])
    return typeof text === 'string' ? (JSON.parse(text) as SecurityContext) : undefined
  },
  set: (id, context) => redis(['SET', `context:${id}`, JSON.stringify(context), 'PXAT', `${context.expires}`]),
  delete: (id) => redis(['DEL', `context:${id}`]),
})

/** `NX` makes the check and the write one step. */
export const redisNonces = (redis: Redis): NonceStore => ({
  claim: async (nonce, expires) =>
    (await redis(['SET', `nonce:${nonce}`, '', 'NX', 'PXAT', `${Math.ceil(expires)}`])) === 'OK',
})

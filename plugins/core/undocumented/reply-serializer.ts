// Fastify has no method that tells whether `setReplySerializer` was called. It keeps the function under one symbol.
import type { FastifyInstance, FastifyReply } from 'fastify'

let kReplySerializer: symbol | undefined

/** Finds that symbol, by setting a serializer on a copy of the instance. */
export function findReplySerializerKey(instance: FastifyInstance): void {
  const standIn = Object.create(instance) as FastifyInstance
  standIn.setReplySerializer(JSON.stringify as never)
  kReplySerializer = Object.getOwnPropertySymbols(standIn)[0]
}

/** Whether the app has called `setReplySerializer` in the reply's scope. */
export function hasReplySerializer({ server }: FastifyReply): boolean {
  return kReplySerializer !== undefined && typeof Reflect.get(server, kReplySerializer) === 'function'
}

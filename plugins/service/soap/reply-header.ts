import type { FastifyReply } from 'fastify'
import { writeError } from '../../formats/errors.js'
import { callOf } from '../call.js'

/** `reply.soapHeader`. */
export function soapHeader(this: FastifyReply, name: string, value: unknown): FastifyReply {
  const call = callOf(this.request)
  const soap = call?.invocation?.soap
  if (!call || !soap) return this
  const message = soap.replyHeaders.get(name)
  if (!message) throw new Error(`${soap.operation.name} declares no reply header "${name}"`)
  try {
    ;(call.replyHeaders ??= new Map()).set(name, message.write(value, 'handler'))
  } catch (error) {
    throw writeError(error, 'SOAP')
  }
  return this
}

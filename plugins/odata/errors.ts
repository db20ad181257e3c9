// Errors in OData's shape.
import { STATUS_CODES } from 'node:http'
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { coded } from '../formats/errors.js'
import { FASTIFY_JSON } from '../core/reply/write.js'

/** The address names no set, row or member. */
export const NotFound = coded('NOT_FOUND', 404)
/** The client takes only versions of OData before 4. */
export const OldVersion = coded('ODATA_VERSION', 400)
/** The request needs a part of OData that is not supported. */
export const NotImplemented = coded('NOT_IMPLEMENTED', 501)

/** The service's error handler. It stands in for the app's, which may hide a failure's message, so it hides it too. */
export function sendError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const given = [error?.statusCode, (error as { status?: number })?.status, reply.statusCode]
  const status = given.find((each) => each !== undefined && each >= 400 && each < 600) ?? 500
  const title = STATUS_CODES[status] ?? 'Error'
  const isTold = status < 500 || error instanceof NotImplemented
  if (!isTold) request.log.error({ err: error }, 'an OData request failed')
  const code = isTold && typeof error?.code === 'string' ? error.code : title.replaceAll(' ', '')
  const message = (isTold && error?.message) || title
  const { headers = {} } = Object(error) as { headers?: Record<string, string> }
  reply.removeHeader('link').removeHeader('preference-applied')
  void reply
    .code(status)
    .headers({ ...(isTold && headers), 'odata-version': '4.0' })
    .type(FASTIFY_JSON)
  void reply.send(JSON.stringify({ error: { code, message } }))
}

// What a WCF web service answers in place of an error's message.
import { STATUS_CODES } from 'node:http'
import type { FastifyReply, onRequestHookHandler } from 'fastify'
import type { Script } from '../../../../schemas/contract/service/web-operation.js'
import type { ErrorWriter } from '../../../core/plan.js'
import { matchOf } from './router.js'

const HIDDEN = 'The server could not process the request. Its log has the details.'

function page(reply: FastifyReply, title: string, text: string): string {
  const escaped = text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
  void reply.type('text/html; charset=UTF-8')
  return `<!DOCTYPE html><html><head><title>${title}</title></head><body><h1>${title}</h1><p>${escaped}</p></body></html>`
}

/** Answers a request that matches no operation. The scope's `onRequest` hooks have run, and the body is not read. */
export const refuse: onRequestHookHandler = (request, reply) => {
  const { status = 404, headers = {} } = matchOf(request).refusal ?? {}
  void reply
    .code(status)
    .headers(headers)
    .send(page(reply, 'Service', `${STATUS_CODES[status]}.`))
}

/** Makes the writer of errors. Only a mistake in the request is told, since the client made it. */
export function errorWriter(script: Script | undefined): ErrorWriter {
  return (reply, error) => {
    const { code, statusCode, status } = error as { code?: unknown; statusCode?: number; status?: number }
    const isOurs = /^FST_(FMT|ERR)_/.test(String(code))
    // As a WebFaultException with no detail.
    if (isOurs ? statusCode === 413 : (statusCode ?? status ?? 0) >= 400 || reply.statusCode !== 500) {
      void reply.removeHeader('content-type')
      return ''
    }
    const message = isOurs && reply.statusCode < 500 ? `${String(code)}: ${error.message}` : HIDDEN
    if (!script) return page(reply.code(400), 'Request Error', message)
    void reply.code(500).header('jsonerror', 'true')
    return JSON.stringify(
      script === 'asmx'
        ? { Message: message, StackTrace: '', ExceptionType: '' }
        : { ExceptionDetail: null, ExceptionType: null, Message: message, StackTrace: null },
    )
  }
}

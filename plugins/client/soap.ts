// An operation as a SOAP call.
import { Fault, excerpt } from '../../schemas/values/fault.js'
import { DEFAULT_LIMITS } from '../../schemas/values/limits.js'
import { isObject, lazy, type Members } from '../../schemas/values/objects.js'
import { trim } from '../../schemas/values/scalars.js'
import { allowsNull } from '../../schemas/contract/traits.js'
import { finisher } from '../formats/codec.js'
import { readError } from '../formats/errors.js'
import { charsetOf, essenceOf, withUtf8 } from '../formats/media-type.js'
import type { SoapOperation, SoapService } from '../soap/messages.js'
import { readEnvelope } from '../soap/read.js'
import { SOAP_11, SOAP_12, envelope } from '../soap/versions.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import { readAny } from '../formats/xml/read/any.js'
import { ServiceError, badReply } from './errors.js'
import type { ClientOptions } from './options.js'
import type { Incoming } from './transport.js'
import type { Wire } from './web.js'

/** The first text within an element, as 1.2 nests a code in `Value` and a reason in `Text`. */
function firstText(value: unknown): string {
  if (typeof value === 'string') return trim(value)
  if (Array.isArray(value)) return firstText(value[0])
  return isObject(value) ? firstText(value['#text'] ?? value.Value ?? value.Text) : ''
}

function readFault(cursor: Cursor, { faults }: SoapOperation, status: number): ServiceError {
  let [code, reason] = ['', '']
  let found: { fault?: string; detail?: unknown } = {}
  while (cursor.nextChild()) {
    const { local } = cursor
    if (local === 'faultcode' || local === 'Code') code = firstText(readAny(cursor, false)).replace(/^.*:/, '')
    else if (local === 'faultstring' || local === 'Reason') reason = firstText(readAny(cursor, false))
    else if (local.toLowerCase() !== 'detail') cursor.skip()
    else {
      const bookmark = cursor.bookmark()
      found = { detail: readAny(cursor, false) }
      const fault = faults.find(({ message }) => isObject(found.detail) && message.element.local in found.detail)
      if (!fault) continue
      cursor.rewind(bookmark)
      for (cursor.textBetween(); cursor.nextChild(); cursor.textBetween()) {
        if (cursor.local !== fault.message.element.local) cursor.skip()
        else found = { fault: fault.name, detail: fault.message.read(cursor) }
      }
    }
  }
  return new ServiceError(reason, { status, code, ...found })
}

export function soapWire(
  soap: SoapOperation,
  { headers }: SoapService,
  url: string,
  options: ClientOptions,
  readFailure: (incoming: Incoming) => Promise<ServiceError>,
): Wire {
  const { action, request, response, result, faults, operation } = soap
  const version = options.soapVersion === '1.2' ? SOAP_12 : SOAP_11
  const limits = { ...DEFAULT_LIMITS, ...options.limits }
  const finish = operation.output && finisher(operation.output, result)
  const finishers = new Map(faults.map(({ name, detail }) => [name, lazy(() => finisher(detail, 'detail'))]))
  const quoted = `"${action.replace(/[^ !#-~]/gu, encodeURIComponent)}"`
  const type = withUtf8(version.mediaType)

  const actionHeaders: Record<string, string> =
    version === SOAP_11 ? { 'content-type': type, soapaction: quoted } : { 'content-type': `${type}; action=${quoted}` }

  function header([name, value]: [string, unknown]): string {
    const message = headers.get(name)
    if (!message)
      throw new Fault('value', `has the SOAP header "${excerpt(name)}", which the contract does not declare`)
    return message.write(value, 'handler')
  }

  function readBody(cursor: Cursor, status: number): Members | ServiceError {
    if (cursor.local === 'Fault') return readFault(cursor, soap, status)
    if (cursor.local !== response.element.local)
      throw new Fault('value', `must hold <${response.element.local}>, found <${excerpt(cursor.local)}>`)
    return response.read(cursor) as Members
  }

  function outcomeOf({ status, headers: given, body }: Incoming): unknown {
    const type = given.get('content-type') ?? ''
    const context = { mediaType: essenceOf(type), charset: charsetOf(type), limits }
    const read = readEnvelope(body, context, { understood: headers }, (cursor) => readBody(cursor, status)).body
    if (!(read instanceof ServiceError)) {
      // Some toolkits leave out a result that is null.
      return finish?.(read[result] ?? (operation.output && allowsNull(operation.output) ? null : undefined))
    }
    const finishDetail = read.fault === undefined ? undefined : finishers.get(read.fault)?.()
    return finishDetail ? new ServiceError(read.message, { ...read, detail: finishDetail(read.detail) }) : read
  }

  return {
    request: (plain, soapHeaders) => ({
      method: 'POST',
      url,
      headers: actionHeaders,
      body: envelope(version, request.write(plain, 'plain'), Object.entries(soapHeaders).map(header).join('')),
    }),
    async reply(incoming) {
      // A one-way operation is answered with an empty 202.
      if (incoming.status < 300 && incoming.body.length === 0 && !finish) return undefined
      let outcome: unknown
      try {
        outcome = outcomeOf(incoming)
      } catch (error) {
        throw incoming.status < 300
          ? badReply(incoming.status, readError(error, 'Envelope'))
          : await readFailure(incoming)
      }
      if (outcome instanceof ServiceError) throw outcome
      if (incoming.status >= 300) throw await readFailure(incoming)
      return outcome
    },
  }
}

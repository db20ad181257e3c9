// An operation as a web request.
import { jsonFormat, streamReader, templates, xmlFormat } from '#channel'
import { platform } from '#platform'
import { NO_CONTRACT, type Contract, type ListContract } from '../../schemas/contract/contract.js'
import { bytesSpelling } from '../../schemas/values/scalars/bytes.js'
import { Fault, excerpt } from '../../schemas/values/fault.js'
import { DEFAULT_LIMITS } from '../../schemas/values/limits.js'
import { cached, isObject, lazy, type Members } from '../../schemas/values/objects.js'
import { METHOD_OVERRIDE, bodyOf, type Operation } from '../../schemas/contract/service/operation.js'
import { textReader } from '../../schemas/values/scalars/text.js'
import { allowsNull, isByteStream, isStreamed, isTextual, nonNull } from '../../schemas/contract/traits.js'
import { collect } from '../formats/collect.js'
import { addressWriter } from '../formats/form/address.js'
import { activated, readingFormatFor, type ActiveFormat } from '../formats/active.js'
import { bindReader, bindWriter } from '../formats/bind.js'
import { isBuiltIn } from '../formats/built-in.js'
import { decodeText } from '../formats/charset.js'
import { checkingDecoder } from '../formats/codec.js'
import { BadSetup } from '../formats/errors.js'
import { ownFormFormat } from '../formats/form/own-format.js'
import type { Format } from '../formats/format.js'
import { scriptJsonOptions } from '../formats/json/script.js'
import { charsetOf, essenceOf, withUtf8 } from '../formats/media-type.js'
import type { StreamReader } from '../formats/rows/collected.js'
import { ServiceError, badReply } from './errors.js'
import type { CallOptions, ClientOptions } from './options.js'
import { chunksWithin, startOf, type Incoming, type Outgoing } from './transport.js'
import { readReply } from './reply.js'
import type { Rereading } from './rereading.js'

/** How an operation's calls are written and its replies read. */
export interface Wire {
  /** A `ByteStream` is the request's body itself, so it need not be collected. */
  isStreaming?: boolean
  request(plain: Members, soapHeaders: Members, call?: CallOptions): Promise<Outgoing> | Outgoing
  reply(incoming: Incoming, call?: CallOptions): unknown
}

/** The formats that replies may come in. The last is the one that is sent. */
export function formatsOf(options: ClientOptions): ActiveFormat[] {
  const builtIn = [
    activated(jsonFormat, {
      singleAsList: true,
      ...options.json,
      ...(options.script && { ...scriptJsonOptions(options.script, options.json), markedTypes: undefined }),
    }),
    activated(xmlFormat, options.xml ?? {}),
    activated(ownFormFormat, options.form ?? {}),
  ]
  const given = options.script ? 'json' : (options.format ?? options.default ?? 'json')
  const name = typeof given === 'string' ? given : isBuiltIn(given) && given.name
  const known = builtIn.find(({ format }) => format.name === name)
  return [...builtIn, known ?? activated(given as Format, options.formatOptions ?? {})]
}

/** Reads a reply. It throws a reader's error, and the caller then makes that a `ServiceError`. */
export type ReplyReader = (incoming: Incoming, again?: Rereading) => Promise<unknown>

/** Reads a reply by its own Content-Type. `prepare` may change the plain value in place. */
export function replyReader(
  contract: Contract,
  formats: ActiveFormat[],
  options: ClientOptions,
  prepare?: (plain: unknown) => void,
): ReplyReader {
  const limits = { ...DEFAULT_LIMITS, ...options.limits }
  const readers = new Map<ActiveFormat, ReturnType<typeof bindReader>>()
  const decode = lazy(() => checkingDecoder(contract))
  return async ({ headers, body }, again) => {
    const finish = (plain: unknown): unknown => (
      prepare?.(plain),
      again ? again.salvage(contract, plain, 'body') : decode()(plain)
    )
    const type = headers.get('content-type') ?? ''
    const [mediaType, charset] = [essenceOf(type), charsetOf(type)]
    const active = readingFormatFor(formats, mediaType)
    if (body.length === 0 && active?.format !== ownFormFormat && mediaType !== 'text/plain')
      return allowsNull(contract) ? null : undefined
    const read = active && cached(readers, active, () => bindReader(active.format, contract, active.options))
    const readBody = (): unknown => read?.(platform.toBuffer(body), { mediaType, charset, limits })
    if (read) return finish(await (again ? again.read(readBody) : readBody()))
    if (nonNull(contract).kind === 'bytes') return finish(bytesSpelling(nonNull(contract)).write(body))
    if (mediaType === 'text/plain' && isTextual(contract))
      return finish(textReader(contract)(decodeText(body, charset)))
    throw new Fault('value', `no format reads its type, "${excerpt(type)}"`)
  }
}

/** Reads a reply that is a `Streamed` list, as it comes. */
function replyRowsReader(
  list: ListContract,
  formats: ActiveFormat[],
  options: ClientOptions,
): (incoming: Incoming, call?: CallOptions) => AsyncIterable<unknown> {
  const limits = { ...DEFAULT_LIMITS, ...options.limits }
  const readers = new Map<ActiveFormat, StreamReader | undefined>()
  const readerOf = ({ format, options }: ActiveFormat): StreamReader | undefined => {
    const read = bindReader(format, list, options)
    return read && streamReader(read, checkingDecoder(list), list, limits)
  }
  return (incoming, call) => {
    const type = incoming.headers.get('content-type') ?? ''
    const context = { mediaType: essenceOf(type), charset: charsetOf(type), limits }
    const active = readingFormatFor(formats, context.mediaType)
    const read = active && cached(readers, active, () => readerOf(active))
    if (read) return read(chunksWithin(incoming, options, call), context, (error) => badReply(incoming, error))
    incoming.stream?.cancel().catch(() => undefined)
    throw badReply(incoming, new Fault('value', `no format reads its type, "${excerpt(type)}"`))
  }
}

/** The error for a reply that is no success. */
export function failureReader(
  { faults }: Operation,
  formats: ActiveFormat[],
  options: ClientOptions,
): (incoming: Incoming) => Promise<ServiceError> {
  const readAnything = replyReader(NO_CONTRACT, formats, options)
  const declared = new Map(
    faults.map(({ name, status, detail }) => [status, { name, read: replyReader(detail, formats, options) }]),
  )
  return async (incoming) => {
    const { status } = incoming
    const read = await readAnything(incoming).catch(() => startOf(incoming, 2000))
    // A form's keys have the root's name in front.
    const entries = isObject(read)
      ? Object.entries(read).map(([key, value]) => [key.replace(/^(Error|problem)\./, ''), value])
      : undefined
    const members = Object.fromEntries(entries ?? []) as Members
    const isGeneric = ('statusCode' in members && 'error' in members) || members.type === 'about:blank'
    const fault = isGeneric ? undefined : declared.get(status)
    const detail = await fault?.read(incoming).catch(() => undefined)
    const [text, code] = [members.message ?? members.Message ?? members.detail, members.code].map((value) =>
      typeof value === 'string' ? value : undefined,
    )
    if (fault && detail !== undefined)
      return new ServiceError(text ?? fault.name, { status, fault: fault.name, detail })
    const message =
      text ?? `status ${status}${typeof read === 'string' && read !== '' ? `: ${excerpt(read, 200)}` : ''}`
    return new ServiceError(message, { status, code, detail: entries ? members : (read ?? undefined) })
  }
}

/** Reads the output from a reply, and from the wrapper that it may stand in. */
function outputReader(
  { template }: Operation,
  output: Contract,
  formats: ActiveFormat[],
  options: ClientOptions,
): ReplyReader {
  if (!template) return replyReader(output, formats, options)
  const { reply, resultKey } = template
  const contract = reply?.contract ?? output
  const fill = lazy(() => templates.defaultFiller?.(contract))
  const read = replyReader(contract, formats, options, (plain) => fill()?.(plain))
  if (resultKey === undefined) return read
  return async (incoming, again) => {
    const result = ((await read(incoming, again)) as Members | undefined)?.[resultKey]
    return result === undefined && allowsNull(output) ? null : result
  }
}

/** Writes an operation's web requests, and reads their replies. */
export function webWire(operation: Operation, baseUrl: string, formats: ActiveFormat[], options: ClientOptions): Wire {
  const { body, output, web, template } = operation
  if (!web) {
    const refuse = (): never => {
      throw new BadSetup(`${operation.name} has no web form; give createClient the option soap`)
    }
    return { request: refuse, reply: refuse }
  }
  const { format, options: formatOptions, mediaTypes } = formats.at(-1) as ActiveFormat
  const mediaType = mediaTypes[0] as string
  const address = (template && templates.templateWriter?.(template)) ?? addressWriter(operation)
  const write = body && bindWriter(format, body.contract, formatOptions, 'plain')
  if (body && !write) throw new BadSetup(`the format "${format.name}" cannot write the body of ${operation.name}`)
  const isStreaming = !!template && !!body && isByteStream(body.contract)
  const readRows =
    output && isStreamed(output) && !template?.reply && !operation.definition.queryable
      ? replyRowsReader(output, formats, options)
      : undefined
  const wantsStream = !!readRows || (!!template && !!output && isByteStream(output))
  const readOutput = output && outputReader(operation, output, formats, options)
  const readFailure = failureReader(operation, formats, options)

  return {
    isStreaming,
    async request(plain) {
      const value = bodyOf(operation, plain)
      const accept = format.reader === undefined ? 'application/json' : mediaType
      const head = { method: web.method === '*' ? 'POST' : web.method, url: baseUrl + address(plain), wantsStream }
      const usual = { accept, ...(web.override && { [METHOD_OVERRIDE]: web.override }) }
      if (isStreaming) return { ...head, headers: { ...usual, 'content-type': 'application/octet-stream' } }
      // ASMX answers in JSON only if the request names that type, even with no body.
      if (!write || value === undefined)
        return { ...head, headers: { ...usual, ...(template?.script && { 'content-type': withUtf8(mediaType) }) } }
      const payload = await write(value, { mediaType })
      const headers = { ...usual, 'content-type': typeof payload === 'string' ? withUtf8(mediaType) : mediaType }
      return {
        ...head,
        headers,
        body: typeof payload === 'string' || payload instanceof Uint8Array ? payload : await collect(payload),
      }
    },
    async reply(incoming, call) {
      if (incoming.status >= 300) throw await readFailure(incoming)
      if (readRows) return readRows(incoming, call)
      if (wantsStream) return platform.toStream(incoming.stream ?? new Blob([]).stream())
      return (
        readOutput &&
        readReply(incoming, (again) => readOutput(incoming, again), call?.onMismatch ?? options.onMismatch)
      )
    },
  }
}

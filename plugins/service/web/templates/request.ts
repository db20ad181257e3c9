// The parameters and the body of an operation with a template, as WCF reads them.
import { Readable, Transform } from 'node:stream'
import { errorCodes, type FastifyContentTypeParser, type FastifyInstance, type FastifyRequest } from 'fastify'
import type { onRequestHookHandler, preValidationHookHandler } from 'fastify'
import type { Member } from '../../../../schemas/contract/contract.js'
import type { Operation } from '../../../../schemas/contract/service/operation.js'
import type { WebOperation } from '../../../../schemas/contract/service/web-operation.js'
import { allowsNull, isByteStream, mayBeAbsent, nonNull } from '../../../../schemas/contract/traits.js'
import { mismatch, missing, withPathStep } from '../../../../schemas/values/fault.js'
import { DEFAULT_LIMITS } from '../../../../schemas/values/limits.js'
import { isObject, lazy, put, take, type Members } from '../../../../schemas/values/objects.js'
import { dotnetDefault, parameterParser } from '../../../../schemas/values/scalars/dotnet.js'
import { expectation } from '../../../../schemas/values/scalars/parse.js'
import { defaultFiller, omittedValue } from '../../../../schemas/values/walk/dotnet-defaults.js'
import { planFor, supplyBody, supplyQuery } from '../../../core/extension.js'
import { contentTypeParser } from '../../../core/request/body.js'
import { readError } from '../../../formats/errors.js'
import type { JsonOptions } from '../../../formats/json/options.js'
import { jsonTextReader } from '../../../formats/json/read.js'
import { callOf } from '../../call.js'
import { matchOf } from './router.js'

type ReadParameter = (text: string | null | undefined, request: FastifyRequest) => unknown

/** A script's parameter is JSON. A bare string or number is taken too. */
function scriptReader({ contract }: Member, json: JsonOptions): ReadParameter {
  const read = lazy(() => jsonTextReader(contract, json))
  const isText = nonNull(contract).kind === 'string'
  return (text, request) => {
    if (!text || !(isText ? /^(["']|null$)/ : /^\s*(["'[{]|null$)/).test(text)) return undefined
    return read()(text, { mediaType: '', limits: planFor(request)?.settings.limits ?? DEFAULT_LIMITS })
  }
}

function parameterReader(member: Member, key: string, json: JsonOptions | undefined): ReadParameter {
  const { contract } = member
  const { kind } = nonNull(contract)
  const parse = lazy(() => parameterParser(contract))
  const readJson = json && scriptReader(member, json)
  function read(text: string | null | undefined, request: FastifyRequest): unknown {
    if (text === undefined || text === null) {
      if (mayBeAbsent(member)) return undefined
      if (kind === 'bytes') return ''
      // Enum.Parse refuses null.
      const value = kind === 'enum' && !allowsNull(contract) ? undefined : omittedValue(member)
      if (value === undefined) throw missing()
      return value
    }
    const fromJson = readJson?.(text, request)
    const value = fromJson === undefined ? parse()(text) : fromJson
    if (value !== undefined || (text === '' && allowsNull(contract))) return value ?? null
    throw mismatch(expectation(contract), text)
  }
  return (text, request) => {
    try {
      return read(text, request)
    } catch (error) {
      throw withPathStep(error, key)
    }
  }
}

const isNonFinite = (value: unknown): boolean => typeof value === 'number' && !Number.isFinite(value)

/** Converts the variables of the path and the query. `json` has the options by which a script service reads them. */
export function readParametersHook({ path, query }: WebOperation, json?: JsonOptions): onRequestHookHandler {
  const inPath = path.map((member) => [member.wireName, parameterReader(member, member.wireName, undefined)] as const)
  const inQuery = [...query].map(
    ([key, member]) => [key, key.toUpperCase(), parameterReader(member, key, json)] as const,
  )
  return (request, _reply, done) => {
    if (callOf(request)) return done()
    const [match, params] = [matchOf(request), request.params as Members]
    let part = 'params'
    try {
      inPath.forEach(([name, read], at) => put(params, name, read(match.values[at], request)))
      part = 'querystring'
      const values = inQuery.map(([key, upper, read]): [string, unknown] => [
        key,
        read(match.query().get(upper), request),
      ])
      supplyQuery(
        request,
        values,
        values.some(([, value]) => isNonFinite(value)),
      )
    } catch (error) {
      return done(readError(error, part))
    }
    done()
  }
}

/** The body as it comes. It fails if it grows beyond the limit, or if the client leaves. */
function limited(payload: Readable, limit: number): Readable {
  let size = 0
  const counter = new Transform({
    transform(chunk: Buffer, _encoding, next) {
      size += chunk.length
      next(size > limit ? new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE() : null, chunk)
    },
  })
  payload.on('error', (error) => counter.destroy(error)).pipe(counter)
  // The rest of the body is dropped, so that the reply still reaches the client.
  return counter.on('error', () => {}).on('close', () => payload.unpipe(counter).resume())
}

/** The parser of every media type, for the routes of templates. */
export function bodyParser(instance: FastifyInstance): FastifyContentTypeParser {
  const parse = contentTypeParser(instance)
  return (request, payload, done) => {
    const body = matchOf(request)?.operation?.body
    const length = request.headers['content-length']
    if (
      !body ||
      length === '0' ||
      (length === undefined && !request.headers['transfer-encoding'] && request.raw.httpVersionMajor < 2)
    )
      return done(null)
    if (!isByteStream(body.contract)) return parse(request, payload, done)
    const { bodyLimit } = request.routeOptions
    if (Number(length) > bodyLimit) return done(new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE())
    const stream = limited(payload, bodyLimit)
    supplyBody(request, stream, false)
    done(null, stream)
  }
}

/** Gives what the body leaves out .NET's defaults. That includes a body that is empty. */
export function fillBodyHook({ body, template }: Operation): preValidationHookHandler | undefined {
  if (!body) return undefined
  const { contract } = body
  const fill = lazy(() => defaultFiller(contract))
  function empty(): unknown {
    if (isByteStream(contract)) return Readable.from([], { objectMode: false })
    return template?.request ? {} : body && mayBeAbsent(body) ? undefined : dotnetDefault(contract)
  }
  return (request, _reply, done) => {
    if (request.body === undefined) supplyBody(request, empty(), false)
    const given = request.body
    // ASMX needs every parameter, though not every member of one.
    const lacking =
      template?.script === 'asmx' &&
      template.request &&
      isObject(given) &&
      template.body.find((each) => !mayBeAbsent(each) && take(given, each.wireName) === undefined)
    if (lacking) return done(readError(withPathStep(missing(), lacking.wireName), 'body'))
    fill()(given)
    done()
  }
}

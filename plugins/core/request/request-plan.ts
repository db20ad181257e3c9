// How a route takes its input: which readers, and the steps before and after the validator.
import type { FastifyInstance, FastifyRequest, FastifySchema } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import { decoder } from '../../../schemas/values/decode.js'
import { DEFAULT_LIMITS, inspect } from '../../../schemas/values/limits.js'
import { LOOSE, normalizer } from '../../../schemas/values/normalize.js'
import { lazy, type Members } from '../../../schemas/values/objects.js'
import { needsShield, unionShield, type Restore, type Shield } from '../../../schemas/validation/preserve.js'
import { hasInteger, isRich } from '../../../schemas/contract/traits.js'
import type { Step } from '../../../schemas/values/walk.js'
import { formatFor, type ActiveFormat } from '../../formats/active.js'
import { bindReader } from '../../formats/bind.js'
import { readError } from '../../formats/errors.js'
import type { Format, ReadContext, Reader } from '../../formats/format.js'
import { essenceOf } from '../../formats/media-type.js'
import { contentOf, contractFor } from '../route-schemas.js'
import { listed, type Setup } from '../scope.js'

type PartName = 'body' | 'params' | 'query' | 'headers'

/** One part of a request, with its contract. */
export class RequestPart {
  readonly name: PartName
  readonly contract: Contract
  readonly rich: boolean
  readonly shield?: () => Shield
  readonly #normalize: () => Step
  readonly #decode: () => Step

  constructor(name: PartName, contract: Contract) {
    this.name = name
    this.contract = contract
    this.rich = isRich(contract)
    // A query's strings are there to be coerced, unless they have been converted here already.
    if (needsShield(contract) && (name === 'body' || this.rich)) this.shield = lazy(() => unionShield(contract))
    this.#normalize = lazy(() => normalizer(contract, this.rich ? LOOSE : {}))
    this.#decode = lazy(() => decoder(contract))
  }

  /** Makes the plain value of what Fastify or the app has parsed. */
  normalize(request: FastifyRequest): void {
    if (this.rich) this.apply(request, this.#normalize())
    else if (this.name !== 'body') this.apply(request, this.#refuseRounding)
  }

  decode(request: FastifyRequest): void {
    if (this.rich) this.apply(request, this.#decode())
  }

  protect(request: FastifyRequest, restores: Restore[]): void {
    const shield = this.shield?.()
    if (!shield) return
    this.apply(request, (value) => {
      shield(request as unknown as Members, this.name, restores)
      return value
    })
  }

  apply(request: FastifyRequest, step: Step): void {
    const before = request[this.name]
    if (before === undefined) return
    try {
      const after = step(before)
      if (after === before) return
      // Assigning request.headers would hide what the validator does to them.
      if (this.name === 'headers') Object.assign(before as Members, after)
      else request[this.name] = after
    } catch (error) {
      throw readError(error, this.name === 'query' ? 'querystring' : this.name)
    }
  }

  readonly #refuseRounding: Step = (value) => {
    if (inspect(value, DEFAULT_LIMITS)) this.#normalize()(value)
    return value
  }
}

/** A body in one format. */
export interface BodyParser {
  active: ActiveFormat
  part: RequestPart
  read: Reader
  fromParsed?: (parsed: unknown, context: ReadContext) => unknown
}

export class RequestPlan {
  /** What the route reads, by media type; without the types that only a suffix lets in. */
  readonly parsers = new Map<string, BodyParser>()
  /** The parts other than the body that need any work. */
  readonly parts: RequestPart[]
  readonly declared: Partial<Record<PartName, Contract>> = {}
  /** The body's part for any media type, unless there is a `content` map. */
  readonly #body?: RequestPart
  readonly #content?: Map<string, RequestPart>
  readonly #bySuffix: BodyParser[] = []
  readonly #known: Map<string, Format>

  constructor(
    instance: FastifyInstance,
    schema: FastifySchema & { query?: unknown },
    { active, known, settings }: Setup,
    hasBody: boolean,
  ) {
    const partOf = (name: PartName, given: unknown): RequestPart =>
      new RequestPart(name, (this.declared[name] = contractFor(instance, given)))
    this.parts = [
      partOf('params', schema.params),
      partOf('query', schema.querystring ?? schema.query),
      partOf('headers', schema.headers),
    ].filter((part) => part.rich || hasInteger(part.contract))
    this.#known = known

    const readable = hasBody ? listed(active, settings.request).filter(({ format }) => format.reader !== undefined) : []
    const content = contentOf(schema.body)
    if (content) {
      this.#content = new Map(content.map(([type, given]) => [essenceOf(type), partOf('body', given)]))
      for (const [type, part] of this.#content) {
        const parser = bodyParserOf(formatFor(readable, type), part)
        if (parser) this.parsers.set(type, parser)
      }
      return
    }
    this.#body = partOf('body', schema.body)
    for (const format of readable) {
      const parser = bodyParserOf(format, this.#body)
      if (!parser) continue
      for (const type of format.mediaTypes) this.parsers.set(essenceOf(type), parser)
      if (format.format.suffix) this.#bySuffix.unshift(parser)
    }
  }

  get mediaTypes(): string[] {
    if (!this.#content) return [...this.parsers.keys()]
    return [...this.#content.keys()].filter((type) => this.parsers.has(type) || this.foreign(type))
  }

  parserFor(essence: string): BodyParser | undefined {
    return (
      this.parsers.get(essence) ?? this.#bySuffix.find(({ active }) => essence.endsWith(active.format.suffix as string))
    )
  }

  /** The part for a body that is in none of our formats, as a multipart one is. Undefined if the route refuses it. */
  foreign(essence: string): RequestPart | undefined {
    const isOurs = [...this.#known.values()].some((format) => format.reader && format.mediaTypes.includes(essence))
    return isOurs ? undefined : (this.#body ?? this.#content?.get(essence))
  }
}

function bodyParserOf(active: ActiveFormat | undefined, part: RequestPart): BodyParser | undefined {
  const read = active && bindReader(active.format, part.contract, active.options)
  return read && { active, part, read, fromParsed: active.format.adopter?.(part.contract, active.options) }
}

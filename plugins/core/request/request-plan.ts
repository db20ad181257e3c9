// How a route takes its input: the contract of each part, and a parser for each media type.
import type { FastifySchema } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import { hasInteger } from '../../../schemas/contract/traits.js'
import { lazy } from '../../../schemas/values/objects.js'
import { readingFormatFor, type ActiveFormat } from '../../formats/active.js'
import { bindReader } from '../../formats/bind.js'
import { isBuiltIn } from '../../formats/built-in.js'
import type { TableReaders } from '../../formats/form/read/upload.js'
import type { Format, ReadContext, Reader } from '../../formats/format.js'
import { essenceOf } from '../../formats/media-type.js'
import { rowReaderOf, type RowReader } from '../../formats/rows/reader.js'
import { contentOf } from '../route-schemas.js'
import { listed, type Setup } from '../scope.js'
import { RequestPart, type PartName } from './part.js'

const WITHOUT_BODY = new Set(['GET', 'HEAD', 'TRACE'])

/** Whether a method has a body, unless `addHttpMethod` has said otherwise. */
export function mayHaveBody(method: string): boolean {
  return !WITHOUT_BODY.has(method)
}

/** Reads a body in one format. */
export interface BodyParser {
  active: ActiveFormat
  part: RequestPart
  read: Reader
  /** It is set for a `Streamed` list, in a format that can be read row by row. */
  rows?: () => RowReader
  /** Makes the plain value of a body that one of the app's own parsers has read. */
  fromParsed?: (parsed: unknown, context: ReadContext) => unknown
}

interface Parsers {
  byType: Map<string, BodyParser>
  others: BodyParser[]
}

/** What a route reads. */
export class RequestPlan {
  /** The parts other than the body that need any work. */
  readonly parts: RequestPart[]
  /** The contracts as they were declared. */
  readonly declared: Partial<Record<PartName, Contract>> = {}
  /** Whether the route is meant to be sent a body. */
  readonly hasBody: boolean
  /** The body's part for any media type, unless there is a `content` map. */
  readonly #body?: RequestPart
  readonly #content?: Map<string, RequestPart>
  readonly #parsers: () => Parsers
  /** A file in an upload is read as CSV if the route has that format. */
  readonly tableReaderOf: TableReaders
  readonly #known: Map<string, Format>
  readonly #validated: PartName[]

  constructor(
    schema: FastifySchema & { query?: unknown },
    contractOf: (schema: unknown) => Contract,
    { active, known, settings }: Setup,
    methods: string[],
  ) {
    const { params, body, querystring: query = schema.query, headers } = schema
    const schemas = { params, body, query, headers }
    this.#validated = (Object.keys(schemas) as PartName[]).filter((name) => schemas[name] !== undefined)
    const partOf = (name: PartName, given = schemas[name]): RequestPart =>
      new RequestPart(name, (this.declared[name] = contractOf(given)), settings)
    this.parts = [partOf('params'), partOf('query'), partOf('headers')].filter(
      (part) => part.rich || (part.readQuery ?? part.respell) !== undefined || hasInteger(part.contract),
    )
    this.#known = known
    const csv = active.find(({ format }) => format.name === 'csv' && isBuiltIn(format))
    this.tableReaderOf = (list) => csv?.format.reader?.(list, csv.options)

    const content = contentOf(body)
    if (content) this.#content = new Map(content.map(([type, given]) => [essenceOf(type), partOf('body', given)]))
    else this.#body = partOf('body')
    const readable = listed(active, settings.request).filter(({ format }) => format.reader !== undefined)
    this.#parsers = lazy(() => this.#makeParsers(readable))
    this.hasBody = body !== undefined || methods.some(mayHaveBody)
    // At once, so that a schema which a format cannot hold fails at start-up.
    if (this.hasBody) this.#parsers()
  }

  /** What the route reads, by media type; without the types that only `suffix` or `alsoReads` lets in. */
  get parsers(): Map<string, BodyParser> {
    return this.#parsers().byType
  }

  get mediaTypes(): string[] {
    if (!this.#content) return [...this.parsers.keys()]
    return [...this.#content.keys()].filter((type) => this.parsers.has(type) || this.foreign(type))
  }

  parserFor(essence: string): BodyParser | undefined {
    const { byType, others } = this.#parsers()
    return (
      byType.get(essence) ??
      others.find(
        ({ active: { format } }) =>
          (format.suffix !== undefined && essence.endsWith(format.suffix)) || format.alsoReads?.includes(essence),
      )
    )
  }

  /** The part for a body that is in none of our formats, as a multipart one is. Undefined if the route refuses it. */
  foreign(essence: string): RequestPart | undefined {
    const isOurs = [...this.#known.values()].some((format) => format.reader && format.mediaTypes.includes(essence))
    return isOurs ? undefined : this.partFor(essence)
  }

  /** The body's part under a media type, whoever reads it. */
  partFor(essence: string): RequestPart | undefined {
    return this.#body ?? this.#content?.get(essence)
  }

  /** The part that Fastify validates last. It passes over a `content` map if there is no body. */
  lastValidated(hasBody: boolean): PartName | undefined {
    const last = this.#validated.at(-1)
    return last === 'body' && this.#content && !hasBody ? this.#validated.at(-2) : last
  }

  #makeParsers(readable: ActiveFormat[]): Parsers {
    const parsers: Parsers = { byType: new Map(), others: [] }
    for (const [type, part] of this.#content ?? []) {
      const parser = bodyParserOf(readingFormatFor(readable, type), part)
      if (parser) parsers.byType.set(type, parser)
    }
    for (const format of readable) {
      const parser = this.#body && bodyParserOf(format, this.#body)
      if (!parser) continue
      for (const type of format.mediaTypes) parsers.byType.set(essenceOf(type), parser)
      if (format.format.suffix ?? format.format.alsoReads) parsers.others.unshift(parser)
    }
    return parsers
  }
}

function bodyParserOf(active: ActiveFormat | undefined, part: RequestPart): BodyParser | undefined {
  const read = active && bindReader(active.format, part.contract, active.options)
  return (
    read && {
      active,
      part,
      read,
      rows: rowReaderOf(read),
      fromParsed: active.format.adopter?.(part.contract, active.options),
    }
  )
}

// Answers one request under an entity set.
import type { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { TEXT, type Contract } from '../../schemas/contract/contract.js'
import { excerpt } from '../../schemas/values/fault.js'
import { cached, isAsyncIterable, type Members } from '../../schemas/values/objects.js'
import { RowStream, discard } from '../core/reply/rows.js'
import { bindWriter } from '../formats/bind.js'
import { NotAcceptable, Unwritable } from '../formats/errors.js'
import type { ListFrame } from '../formats/format.js'
import { jsonFormat } from '../formats/json/format.js'
import { RequestedQuery, TOTAL, linkNext } from '../query/asked.js'
import type { Page } from '../query/memory/page.js'
import type { Vocabulary } from '../query/parse/expressions.js'
import type { Query } from '../query/tree.js'
import { joined } from '../query/parse/typing.js'
import { annotated, around, send, type Control } from './documents.js'
import { NotFound } from './errors.js'
import { pageSizeOf, styleOf, type Style } from './preferences.js'
import { listQuery, narrow, project, wholeProjection, type Projection } from './projection.js'
import { propertyWriter } from './property.js'
import { resourceOf, type Resource } from './resource.js'
import { searchFilter } from './search.js'
import { countContract, selectList, selectionOf, shapedContract } from './shape.js'
import type { PreparedSet } from './source.js'
import { OF_LISTS, OF_OBJECTS, checkApplicable, systemOptions, type Options } from './system-options.js'

type Rows = unknown[] | AsyncIterable<unknown>
type Key = NonNullable<Resource['key']>

/** Writes a list of rows. `frame` lets it be streamed. */
interface ListWriter {
  write: (rows: unknown[]) => string
  frame?: ListFrame
}

/** The handler has replied by itself. */
const SENT = new Error('the reply has been sent')
const OF_TEXT: Style = { mediaType: 'text/plain', quotesNumbers: false, hasContext: false }

const isPaging = (name: string): boolean => /^\$?(skip|top)$/i.test(name)

/** The reply to one request for an entity set. */
export class Answer {
  readonly #source: PreparedSet
  readonly #reply: FastifyReply
  /** The service's address, with no slash at its end. */
  readonly #root: string
  readonly #vocabulary: Vocabulary
  readonly #options: Options
  readonly #resource: Resource
  readonly #style: Style

  /** `rest` is the path after the set's name. */
  constructor(source: PreparedSet, reply: FastifyReply, root: string, rest: string) {
    const parameters = reply.request.query as Members
    this.#source = source
    this.#reply = reply
    this.#root = root
    this.#vocabulary = { ...source.vocabulary, alias: (name) => parameters[name] }
    this.#resource = resourceOf(rest, source, this.#vocabulary)
    this.#options = systemOptions(Object.entries(parameters))
    const { key, suffix } = this.#resource
    this.#style = suffix ? OF_TEXT : styleOf(reply.request, this.#options.get('$format'), key ? [] : source.tables)
    this.#options.delete('$format')
  }

  async send(): Promise<FastifyReply> {
    const { key, property, suffix } = this.#resource
    try {
      const body = await (key && property
        ? this.#property(key, property)
        : key
          ? this.#entity(key)
          : suffix
            ? this.#count()
            : this.#list())
      if (body === undefined) return this.#reply.code(204).send()
      return Buffer.isBuffer(body) ? this.#reply.send(body) : send(this.#reply, this.#style.mediaType, body)
    } catch (error) {
      if (error === SENT) return this.#reply
      throw error
    }
  }

  /** Calls the set's `rows`, which may take the query. */
  async #rows(): Promise<Rows> {
    const reply = this.#reply
    const rows: unknown = await this.#source.options.rows(reply.request, reply)
    if (reply.sent) throw SENT
    if (Array.isArray(rows) || isAsyncIterable(rows)) return rows as Rows
    if (typeof rows === 'object' && rows !== null && Symbol.iterator in rows) return [...(rows as Iterable<unknown>)]
    throw new Unwritable(`the rows of ${this.#source.name} must be a list, or an iterable`)
  }

  async #page(asked: RequestedQuery, given?: Rows): Promise<Page> {
    const rows = given ?? (await this.#rows())
    const page = Array.isArray(rows) ? asked.pageOfArray(rows) : await asked.pageOfIterable(rows)
    if (!asked.query.count || page.total !== undefined) return page
    // The handler took the query and told no total, so it is asked for all the rows, to count them.
    const all = { filter: asked.query.filter, select: this.#source.key.map(({ name }) => [name]) }
    void new RequestedQuery(this.#reply, this.#source.row, { ...all, orderBy: [], skip: 0, count: false })
    const counted = await this.#rows()
    let total = 0
    if (Array.isArray(counted)) total = counted.length
    else for (const iterator = counted[Symbol.asyncIterator](); !(await iterator.next()).done;) total++
    return { ...page, total, hasMore: asked.query.skip + page.rows.length < total }
  }

  #query(): Query {
    checkApplicable(this.#options, OF_LISTS, 'a set')
    const query = listQuery(this.#options, this.#vocabulary)
    const search = searchFilter(this.#options.get('$search') ?? '', this.#source)
    return { ...query, filter: search && query.filter ? joined('and', query.filter, search) : (search ?? query.filter) }
  }

  #context(fragment: string): string {
    return `${this.#root}/$metadata#${this.#source.name}${fragment}`
  }

  #shaped(projection: Projection): Contract {
    const { quotesNumbers } = this.#style
    return this.#source.wire(quotesNumbers, shapedContract(this.#source.row, projection, countContract(quotesNumbers)))
  }

  #listWriter(projection: Projection): ListWriter {
    const [source, { table, mediaType }] = [this.#source, this.#style]
    const writer = source.writer([mediaType], projection, (own): ListWriter => {
      const { format, options } = table ?? { format: jsonFormat, options: {} }
      const item = table ? shapedContract(source.row, own) : this.#shaped(own)
      const list: Contract = { ...TEXT, kind: 'list', item }
      const write = bindWriter(format, list, options)
      if (!write) throw new NotAcceptable(`the rows of ${source.name} cannot be written as ${format.name}`)
      return { write: (rows) => write(rows, { mediaType }) as string, frame: format.listFrame?.(list, options) }
    })
    return { frame: writer().frame, write: (rows) => writer().write(rows) }
  }

  async #list(): Promise<string | Readable> {
    const [reply, source, style] = [this.#reply, this.#source, this.#style]
    const projection = project(wholeProjection(), this.#options, this.#vocabulary)
    const preferred = pageSizeOf(reply.request)
    const pageSize = Math.min(source.options.maxTop ?? Infinity, preferred?.size ?? Infinity)
    const asked = new RequestedQuery(reply, source.row, { ...this.#query(), select: selectionOf(projection) }, pageSize)
    const { write, frame } = this.#listWriter(projection)
    const control: Control = { context: this.#context(selectList(source.wire(false), projection)) }
    const rows = await this.#rows()
    if (preferred) reply.header('preference-applied', `${preferred.name}=${pageSize}`)

    if (frame && asked.canStream(rows)) {
      const [head, tail] = style.table ? ['', ''] : around(control, style)
      const whole = { ...frame, open: head + frame.open, close: frame.close + tail }
      if (reply.request.method !== 'HEAD')
        return new RowStream(asked.stream(rows), whole, (list) => head + write(list) + tail)
      return discard(rows, reply.log)
    }
    const page = await this.#page(asked, rows)
    const search = asked.nextQuery(page, isPaging)
    const next = search && `${this.#root}/${encodeURIComponent(source.name)}?${search}`
    const count = asked.query.count ? page.total : undefined
    if (!style.table) return around({ ...control, count, next }, style).join(write(page.rows))
    if (next) linkNext(reply, next)
    if (count !== undefined) reply.header(TOTAL, count)
    return write(page.rows)
  }

  async #count(): Promise<string> {
    const { filter } = this.#query()
    return String(
      (
        await this.#page(
          new RequestedQuery(this.#reply, this.#source.row, { filter, orderBy: [], skip: 0, top: 0, count: true }),
        )
      ).total,
    )
  }

  async #row({ filter, text }: Key, projection: Projection): Promise<unknown> {
    const query = { filter, select: selectionOf(projection), orderBy: [], skip: 0, top: 1, count: false }
    const { rows } = await this.#page(new RequestedQuery(this.#reply, this.#source.row, query))
    if (rows.length === 0) throw new NotFound(`${this.#source.name} has no row with the key ${excerpt(text, 100)}`)
    return rows[0]
  }

  async #entity(key: Key): Promise<string> {
    checkApplicable(this.#options, OF_OBJECTS, 'one row')
    const projection = project(wholeProjection(), this.#options, this.#vocabulary)
    const json = this.#listWriter(projection).write([await this.#row(key, projection)])
    const context = this.#context(`${selectList(this.#source.wire(false), projection)}/$entity`)
    return annotated(json.slice(1, -1), { context }, this.#style)
  }

  /** Undefined for null. */
  async #property(
    key: Key,
    { place, members }: NonNullable<Resource['property']>,
  ): Promise<string | Buffer | undefined> {
    const [source, style, { suffix }] = [this.#source, this.#style, this.#resource]
    const projection = wholeProjection(false)
    const part = members.reduce(
      (holder, { name }) => cached(holder.parts, name, () => wholeProjection(false)),
      projection,
    )
    part.isWhole = true
    if (suffix === '$count') this.#options.set('$count', 'true')
    narrow(part, this.#options, place, [source.row, ...members.map(({ contract }) => contract)], this.#vocabulary)
    const row = await this.#row(key, projection)

    const way = ['member', style.mediaType, members.length]
    const writer = source.writer(way, projection, (own) => propertyWriter(this.#shaped(own), members, part))
    const context = this.#context(encodeURI(key.text).replaceAll('#', '%23'))
    return writer()(row, context, style, suffix)
  }
}

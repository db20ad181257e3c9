// One request's query, and the page that it makes of a handler's rows.
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Contract } from '../../schemas/contract/contract.js'
import { isAsyncIterable } from '../../schemas/values/objects.js'
import { BadSetup } from '../formats/errors.js'
import type { Read } from './members.js'
import { pageOfArray, pageOfIterable, streamOf, type Page } from './memory/page.js'
import { neededPaths } from './shown.js'
import type { Query } from './tree.js'

/** The header with the number of all matching rows. */
export const TOTAL = 'x-total-count'
/** The key of `Asked` on the request. */
export const kRequestedQuery = Symbol('fastify-formats.query')

type Carrier = FastifyRequest & { [kRequestedQuery]?: RequestedQuery | null }

/** The query of one request. */
export class RequestedQuery {
  /** As the client sent it. */
  readonly wanted: Query
  readonly row: Contract
  /** For this page. */
  readonly query: Query
  /** The page is smaller than the client's `$top`, so another may follow. */
  readonly isCut: boolean
  /** The handler runs the query itself. */
  taken = false
  /** Set where the app's own serializer decides what a row shows. */
  show?: Read
  /** Throws if the query names a member that the app's own serializer hides. */
  checkTaken?: () => void
  readonly #reply: FastifyReply

  /** It becomes the request's query. `row` is the contract of a row. */
  constructor(reply: FastifyReply, row: Contract, wanted: Query, pageSize = Infinity) {
    this.row = row
    this.wanted = wanted
    this.isCut = pageSize < (wanted.top ?? Infinity)
    this.query = this.isCut ? { ...wanted, top: pageSize } : wanted
    this.#reply = reply
    ;(reply.request as Carrier)[kRequestedQuery] = this
  }

  /** Whether the rows can go out as they come. A link and a count come before them, and so need the page first. */
  canStream(rows: unknown): rows is AsyncIterable<unknown> {
    const { count, orderBy } = this.#left
    return isAsyncIterable(rows) && !this.isCut && !count && orderBy.length === 0
  }

  stream(rows: AsyncIterable<unknown>): AsyncIterable<unknown> {
    const { raw } = this.#reply
    return streamOf(rows, this.#left, () => raw.destroyed, this)
  }

  pageOfArray(rows: readonly unknown[]): Page {
    return this.#completed(pageOfArray(rows, this.#left, this.isCut, this))
  }

  async pageOfIterable(rows: AsyncIterable<unknown>): Promise<Page> {
    const { raw } = this.#reply
    return this.#completed(await pageOfIterable(rows, this.#left, this.isCut && !this.taken, () => raw.destroyed, this))
  }

  /** The query string for the rows after a page, if there are any. `isPaging` tells the parameters that it replaces. */
  nextQuery({ rows, hasMore }: Page, isPaging: (name: string) => boolean): string | undefined {
    if (!this.isCut || !hasMore) return undefined
    const { skip, top } = this.wanted
    const [, search = ''] = this.#reply.request.url.split(/\?(.*)/s)
    const kept = [...new URLSearchParams(search)].filter(([name]) => !isPaging(name))
    const pairs = [...kept, ['$skip', skip + rows.length], ...(top === undefined ? [] : [['$top', top - rows.length]])]
    return pairs
      .map((pair) => pair.map(encodeURIComponent).join('='))
      .join('&')
      .replaceAll('%24', '$')
  }

  /** What is left for us to do. */
  get #left(): Query {
    return this.taken ? { orderBy: [], skip: 0, top: this.query.top, count: false } : this.query
  }

  #completed(page: Page): Page {
    if (!this.taken) return page
    const { skip, top } = this.query
    const told = Number(this.#reply.getHeader(TOTAL))
    const total = Number.isSafeInteger(told) ? told : undefined
    // Without a total, a full page is taken to have a next one.
    return { rows: page.rows, total, hasMore: page.rows.length === top && skip + top < (total ?? Infinity) }
  }
}

/** Adds the next page to the reply's `Link`. */
export function linkNext(reply: FastifyReply, url: string): void {
  const safe = url.replace(/[^!-~]|[<>"]/gu, encodeURIComponent)
  reply.header('link', [reply.getHeader('link') ?? [], `<${safe}>; rel="next"`].flat().join(', '))
}

/** `request.takeQuery`. */
export function takeQuery(this: FastifyRequest): Query {
  const found = (this as Carrier)[kRequestedQuery]
  if (!found) throw new BadSetup('request.takeQuery() needs a route with config.queryable')
  found.checkTaken?.()
  found.taken = true
  const { query, row } = found
  if (!query.select || query.select.some((path) => path.length === 0)) return query
  const needed = neededPaths(row, query.select)
  return { ...query, select: needed[0]?.length === 0 ? undefined : needed }
}

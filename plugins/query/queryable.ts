// A queryable route: its settings, checked once, and what it does with each request and reply.
import type { FastifyReply } from 'fastify'
import type { Contract } from '../../schemas/contract/contract.js'
import { SchemaError } from '../../schemas/values/fault.js'
import { cached, isAsyncIterable, type Members } from '../../schemas/values/objects.js'
import { selected } from '../../schemas/contract/selection.js'
import type { QueryableOptions } from '../../schemas/vocabulary/service.js'
import { bare } from '../../schemas/contract/traits.js'
import { BOOLEAN, COUNT, NAMES, checkOptions } from '../formats/options.js'
import { jsonFormat } from '../formats/json/format.js'
import { extendReply, type ReplyExtension } from '../core/extension.js'
import type { Plan, Reshape } from '../core/plan.js'
import { queryOf } from './options.js'
import { pageOfArray, pageOfIterable, streamOf, type Page } from './page.js'
import { allowedBy } from './places.js'
import type { Query, QueryLimits } from './tree.js'

const CACHED_SELECTIONS = 32
const TOTAL = 'x-total-count'

/** The same request for the rows after this page. */
function nextLink(url: string, skip: number, top: number | undefined): string {
  const [path = '', search = ''] = url.split(/\?(.*)/s)
  const kept = [...new URLSearchParams(search)].filter(([name]) => !/^\$(skip|top)$/i.test(name))
  const pairs = [...kept, ['$skip', skip], ...(top === undefined ? [] : [['$top', top]])]
  const query = pairs
    .map((pair) => pair.map(encodeURIComponent).join('='))
    .join('&')
    .replaceAll('%24', '$')
  // Two slashes at the start would name a host.
  return `${path.replace(/^[/\\]+/, '/').replace(/[^!-~]|[<>"]/g, encodeURIComponent)}?${query}`
}

/** One request's query. */
export interface Asked {
  query: Query
  /** The handler runs it itself. */
  taken: boolean
}

export class Queryable {
  readonly options: QueryableOptions
  readonly #plan: Plan
  readonly #vocabulary: { row: Contract; allowed?: string[][]; limits: QueryLimits }
  readonly #reshapes = new Map<string, Reshape>()

  constructor(plan: Plan, given: true | QueryableOptions, limits: QueryLimits) {
    if (given !== true && typeof given !== 'object') throw new SchemaError('queryable must be true or an object')
    this.options = given === true ? {} : given
    checkOptions(this.options, { maxTop: COUNT, envelope: BOOLEAN, members: NAMES }, 'queryable')
    const contracts = plan.successReplies.flatMap(({ declared }) => declared.map(({ contract }) => bare(contract)))
    const list = contracts.find((contract) => contract.kind === 'list')
    if (!list || list.conversion) throw new SchemaError('a queryable route needs a list as its response contract')
    this.#plan = plan
    this.#vocabulary = {
      row: list.item,
      allowed: allowedBy(list.item, this.options.members, 'queryable.members'),
      limits,
    }
  }

  /** Checks the request's options, and arranges for the reply to follow them. */
  begin(reply: FastifyReply): Asked {
    const parameters = reply.request.query as Members
    const declared = this.#plan.request.declared.query
    const own = declared?.kind === 'object' ? declared.members.map(({ wireName }) => wireName) : []
    const wanted = queryOf(
      parameters,
      this.#vocabulary,
      (name) => own.includes(name) || name === this.#plan.settings.formatParam,
    )
    // They are ours; a schema that forbids other members must not refuse them.
    if (declared?.kind === 'object' && declared.closed) {
      for (const key of Object.keys(parameters)) if (/^[$@]/.test(key) && !own.includes(key)) delete parameters[key]
    }

    // A SOAP reply has no place for a next link, so it is not cut into pages.
    const extension: ReplyExtension = {}
    const { maxTop = Infinity } = extendReply(reply.request, extension) ? this.options : {}
    const isCut = maxTop < (wanted.top ?? Infinity)
    const asked = { query: isCut ? { ...wanted, top: maxTop } : wanted, taken: false }
    if (wanted.select) extension.reshape = this.#reshapeFor(wanted.select)
    extension.transform = (rows) =>
      this.#pick(rows, asked, isCut, reply, (page) => this.#finish(page, wanted, isCut, reply, extension))
    return asked
  }

  #reshapeFor(paths: string[][]): Reshape {
    // Each selection gets writers of its own, and clients choose the selections.
    if (this.#reshapes.size >= CACHED_SELECTIONS) this.#reshapes.clear()
    return cached(this.#reshapes, JSON.stringify(paths.toSorted()), () => (contract) => selected(contract, paths))
  }

  #pick(
    rows: unknown,
    { query, taken }: Asked,
    isCut: boolean,
    reply: FastifyReply,
    finish: (page: Page) => unknown[],
  ): unknown {
    const run = taken ? { orderBy: [], skip: 0, top: query.top, count: false } : query
    const done = (page: Page): unknown[] => {
      if (!taken) return finish(page)
      const total = reply.hasHeader(TOTAL) ? Number(reply.getHeader(TOTAL)) : undefined
      // Without a total, a full page is taken to have a next one.
      return finish({
        rows: page.rows,
        total,
        hasMore: page.rows.length === query.top && query.skip + query.top < (total ?? Infinity),
      })
    }
    if (Array.isArray(rows)) return done(pageOfArray(rows, run, isCut))
    if (!isAsyncIterable(rows)) return rows
    // Headers and an envelope come before the rows, so they need the page first.
    const needsPage = isCut || run.count || run.orderBy.length > 0 || this.options.envelope
    return needsPage
      ? pageOfIterable(rows, run, isCut && !taken, () => reply.raw.destroyed).then(done)
      : streamOf(rows, run)
  }

  #finish(
    { rows, total, hasMore }: Page,
    wanted: Query,
    isCut: boolean,
    reply: FastifyReply,
    extension: ReplyExtension,
  ): unknown[] {
    const count = wanted.count && Number.isSafeInteger(total) ? total : undefined
    const rest = wanted.top === undefined ? undefined : wanted.top - rows.length
    const next = isCut && hasMore ? nextLink(reply.request.url, wanted.skip + rows.length, rest) : undefined
    if (count !== undefined) reply.header(TOTAL, count)
    if (next) reply.header('link', [reply.getHeader('link') ?? [], `<${next}>; rel="next"`].flat().join(', '))
    if (this.options.envelope) {
      const head = count === undefined ? '' : `"@odata.count":${count},`
      const tail = next ? `,"@odata.nextLink":${JSON.stringify(next)}` : ''
      extension.wrap = (text, name) => (name === jsonFormat.name ? `{${head}"value":${text}${tail}}` : text)
    }
    return rows
  }
}

// A queryable route: its settings, checked once, and what it does with each request and reply.
import type { FastifyReply } from 'fastify'
import type { Contract } from '../../schemas/contract/contract.js'
import { SchemaError } from '../../schemas/values/fault.js'
import { cached, isAsyncIterable, type Members } from '../../schemas/values/objects.js'
import { selected } from '../../schemas/contract/selection.js'
import type { QueryableOptions } from '../../schemas/vocabulary/service.js'
import { nonNull } from '../../schemas/contract/traits.js'
import { BOOLEAN, COUNT, NAMES, checkOptions } from '../formats/options.js'
import { jsonFormat } from '../formats/json/format.js'
import { extendReply, jsonRulesOf, type ReplyExtension } from '../core/extension.js'
import type { Plan, Reshape } from '../core/plan.js'
import { refuseHiddenMembers, rowShower } from './app-serializer.js'
import { RequestedQuery, TOTAL, linkNext } from './asked.js'
import { queryOf } from './parse/options.js'
import type { Page } from './memory/page.js'
import { allowedBy } from './parse/places.js'
import type { QueryLimits } from './tree.js'

const CACHED_SELECTIONS = 32

const isPaging = (name: string): boolean => /^\$(skip|top)$/i.test(name)

/** The request's own path. Two slashes at its start would name a host. */
const pathOf = (url: string): string =>
  (url.split('?', 1)[0] as string).replace(/^[/\\]+/, '/').replace(/[^!-~]|[<>"]/g, encodeURIComponent)

function enveloping(count: number | undefined, next: string | undefined): ReplyExtension['wrap'] {
  const head = count === undefined ? '' : `"@odata.count":${count},`
  const tail = next ? `,"@odata.nextLink":${JSON.stringify(next)}` : ''
  return (text) => `{${head}"value":${text}${tail}}`
}

/** A queryable route. */
export class Queryable {
  readonly options: QueryableOptions
  readonly #plan: Plan
  readonly #list: Contract
  readonly #vocabulary: { row: Contract; allowed?: string[][]; limits: QueryLimits }
  readonly #reshapes = new Map<string, Reshape>()

  constructor(plan: Plan, given: true | QueryableOptions, limits: QueryLimits) {
    if (given !== true && typeof given !== 'object') throw new SchemaError('queryable must be true or an object')
    this.options = given === true ? {} : given
    checkOptions(this.options, { maxTop: COUNT, envelope: BOOLEAN, members: NAMES }, 'queryable')
    const contracts = plan.successReplies.flatMap(({ declared }) => declared.map(({ contract }) => nonNull(contract)))
    const list = contracts.find((contract) => contract.kind === 'list')
    if (!list || list.conversion) throw new SchemaError('a queryable route needs a list as its response contract')
    this.#plan = plan
    this.#list = list
    this.#vocabulary = {
      row: list.item,
      allowed: allowedBy(list.item, this.options.members, 'queryable.members'),
      limits,
    }
  }

  /** Checks the request's options, and arranges for the reply to follow them. */
  begin(reply: FastifyReply): void {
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
    const pageSize = extendReply(reply.request, extension) ? this.options.maxTop : undefined
    const asked = new RequestedQuery(reply, this.#vocabulary.row, wanted, pageSize)
    if (wanted.filter ?? wanted.orderBy[0]) this.#followSerializer(reply, asked)
    if (wanted.select) extension.reshape = this.#reshapeFor(wanted.select)
    // V8 puts a function that is written as a property's value in the old generation, and all that it holds follows.
    const transform = (rows: unknown, format: string): unknown => this.#pick(rows, format, asked, reply, extension)
    extension.transform = transform
  }

  #followSerializer(reply: FastifyReply, asked: RequestedQuery): void {
    const status = Number([...this.#plan.responses.keys()].find((key) => /^2\d\d$/.test(key)) ?? 200)
    const { show } = jsonRulesOf(reply, status, this.#list)
    if (!show) return
    const showRow = (asked.show = rowShower(this.#list, show))
    // With `members` the app has said itself what may be queried.
    if (!this.options.members) asked.checkTaken = () => refuseHiddenMembers(asked.query, asked.row, showRow)
  }

  #reshapeFor(paths: string[][]): Reshape {
    // Each selection gets writers of its own, and clients choose the selections.
    if (this.#reshapes.size >= CACHED_SELECTIONS) this.#reshapes.clear()
    return cached(this.#reshapes, JSON.stringify(paths.toSorted()), () => (contract) => selected(contract, paths))
  }

  #pick(rows: unknown, format: string, asked: RequestedQuery, reply: FastifyReply, extension: ReplyExtension): unknown {
    const hasEnvelope = this.options.envelope === true && format === jsonFormat.name
    const finish = (page: Page): unknown[] => {
      const count = asked.wanted.count ? page.total : undefined
      const search = asked.nextQuery(page, isPaging)
      const next = search && `${pathOf(reply.request.url)}?${search}`
      if (count !== undefined) reply.header(TOTAL, count)
      if (next) linkNext(reply, next)
      if (hasEnvelope) extension.wrap = enveloping(count, next)
      return page.rows
    }
    if (Array.isArray(rows)) return finish(asked.pageOfArray(rows))
    if (!hasEnvelope && asked.canStream(rows)) return asked.stream(rows)
    return isAsyncIterable(rows) ? asked.pageOfIterable(rows).then(finish) : rows
  }
}

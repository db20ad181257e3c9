// Filters, orders, counts and pages rows in memory.
import { evaluator, type Evaluate, type RowView } from './evaluate.js'
import { orderOf } from './operators.js'
import type { Ordering, Query, Value } from '../tree.js'

/** The rows of one reply, and what is known of the rest. */
export interface Page {
  rows: unknown[]
  /** Known only if every row was read. */
  total?: number
  /** Whether a row follows the page; known only if it was looked for. */
  hasMore: boolean
}

/** Stable. Null comes before every value. */
function sorted(rows: unknown[], orderBy: Ordering[], view?: RowView): unknown[] {
  const columns = orderBy.map(({ by, descending }) => ({
    keys: rows.map(evaluator(by, view)),
    order: orderOf(by.type),
    sign: descending ? -1 : 1,
  }))
  function compare(first: number, second: number): number {
    for (const { keys, order, sign } of columns) {
      const a = keys[first] as Value
      const b = keys[second] as Value
      const result = a === null || b === null ? Number(b === null) - Number(a === null) : order(a, b)
      if (result) return result * sign
    }
    return 0
  }
  return [...rows.keys()].sort(compare).map((index) => rows[index])
}

/** Takes rows one at a time, and keeps only those that may end up on the page. */
class Pager {
  readonly query: Query
  readonly view: RowView | undefined
  readonly test: Evaluate | undefined
  /** The number of matches after which no further row can matter. */
  readonly enough: number
  readonly end: number
  readonly isOrdered: boolean
  kept: unknown[] = []
  matches = 0

  constructor(query: Query, looksAhead: boolean, view?: RowView) {
    this.query = query
    this.view = view
    this.test = query.filter && evaluator(query.filter, view)
    this.isOrdered = query.orderBy.length > 0
    this.end = query.skip + (query.top ?? Infinity)
    this.enough = query.count || this.isOrdered ? Infinity : this.end + Number(looksAhead)
  }

  /** Returns whether more rows are wanted. */
  add(row: unknown): boolean {
    if (this.test !== undefined && this.test(row) !== true) return true
    const index = this.matches++
    if (!this.isOrdered) {
      if (index >= this.query.skip && index < this.end) this.kept.push(row)
    } else if (this.kept.push(row) > this.end * 2 + 1024) {
      this.kept = sorted(this.kept, this.query.orderBy, this.view).slice(0, this.end)
    }
    return this.matches < this.enough
  }

  get page(): Page {
    const rows = this.isOrdered
      ? sorted(this.kept, this.query.orderBy, this.view).slice(this.query.skip, this.end)
      : this.kept
    return { rows, total: this.enough === Infinity ? this.matches : undefined, hasMore: this.matches > this.end }
  }
}

/** `looksAhead` reads one match past the page, to learn whether there is a next one. */
export function pageOfArray(rows: readonly unknown[], query: Query, looksAhead = false, view?: RowView): Page {
  const pager = new Pager(query, looksAhead, view)
  for (let index = 0; index < rows.length && pager.add(rows[index]);) index++
  return pager.page
}

/** The page of rows that come one by one. */
export async function pageOfIterable(
  rows: AsyncIterable<unknown>,
  query: Query,
  looksAhead: boolean,
  isAbandoned: () => boolean,
  view?: RowView,
): Promise<Page> {
  const pager = new Pager(query, looksAhead, view)
  for await (const row of rows) if (isAbandoned() || !pager.add(row)) break
  return pager.page
}

/** The page's rows as they come, for a query with no order and no count. */
export function streamOf(
  rows: AsyncIterable<unknown>,
  query: Query,
  isAbandoned: () => boolean,
  view?: RowView,
): AsyncIterable<unknown> {
  const pager = new Pager(query, false, view)
  const source = rows[Symbol.asyncIterator]()
  let wanted = pager.enough > 0
  const close = async (): Promise<IteratorResult<unknown>> => {
    wanted = false
    await source.return?.()
    return { done: true, value: undefined }
  }
  async function next(): Promise<IteratorResult<unknown>> {
    while (wanted && !isAbandoned()) {
      const row = await source.next()
      if (row.done) return row
      wanted &&= pager.add(row.value)
      if (pager.kept.length > 0) return { done: false, value: pager.kept.pop() }
    }
    return close()
  }
  return { [Symbol.asyncIterator]: () => ({ next, return: close }) }
}

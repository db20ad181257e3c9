// The builder that a queryable operation returns. It sends nothing until it is awaited or iterated.
import type { Contract } from '../../schemas/contract/contract.js'
import { commonMembers } from '../../schemas/contract/members.js'
import { BadSetup } from '../formats/errors.js'
import { fieldOf, nameInQuery, type Condition, type Field } from './conditions.js'

/** One page of rows, with the total and the link to the next page if the server gave them. */
export interface RowPage {
  rows: unknown[]
  total?: number
  next?: string
}

/** Where a `QueryBuilder` gets its pages. */
export interface RowSource {
  row: Contract
  /** `select` is by handler names. `next` is a link from the page before. */
  page(options: [name: string, value: string][], select: string[] | undefined, next?: string): Promise<RowPage>
}

interface State {
  filter?: Condition
  orderBy: string[]
  skip?: number
  top?: number
  select?: string[]
}

type Scalar = string | number | bigint | boolean | Date | null | undefined
type ScalarKeys<Row> = { [Key in keyof Row & string]: Row[Key] extends Scalar ? Key : never }[keyof Row & string]

/**
 * A query on an operation's rows. Each step gives a new builder. Awaiting one gives the first page; iterating it gives
 * the rows of all pages.
 * @example
 * const recent = await client.ListBooks().where((book) => book.Year.ge(2020)).orderBy('Title').top(10)
 */
export class QueryBuilder<Row, Result = Row> implements PromiseLike<Result[]>, AsyncIterable<Result> {
  readonly #source: RowSource
  readonly #state: State
  #first?: Promise<Result[]>

  constructor(source: RowSource, state: State = { orderBy: [] }) {
    this.#source = source
    this.#state = state
  }

  /** A second `where` narrows the first. */
  where(test: (row: Field<Row>) => Condition): QueryBuilder<Row, Result> {
    const condition = test(fieldOf(this.#source.row, '') as Field<Row>)
    return this.#with({ filter: this.#state.filter?.and(condition) ?? condition })
  }

  /** A second `orderBy` breaks the first one's ties. */
  orderBy(member: ScalarKeys<Row>, direction: 'asc' | 'desc' = 'asc'): QueryBuilder<Row, Result> {
    return this.#with({
      orderBy: [...this.#state.orderBy, `${this.#nameOf(member)}${direction === 'desc' ? ' desc' : ''}`],
    })
  }

  skip(count: number): QueryBuilder<Row, Result> {
    return this.#with({ skip: count })
  }

  top(count: number): QueryBuilder<Row, Result> {
    return this.#with({ top: count })
  }

  select<Key extends keyof Row & string>(...members: [Key, ...Key[]]): QueryBuilder<Row, Pick<Row, Key>> {
    return this.#with({ select: members })
  }

  /** The number of rows that match, whatever `skip` and `top` say. */
  async count(): Promise<number> {
    const { total } = await this.#with({ top: 0, orderBy: [] }).#page(undefined, [['$count', 'true']])
    if (total === undefined) throw new BadSetup('the server gave no count')
    return total
  }

  then<Done = Result[], Failed = never>(
    onDone?: ((rows: Result[]) => Done | PromiseLike<Done>) | null,
    onFailed?: ((reason: unknown) => Failed | PromiseLike<Failed>) | null,
  ): Promise<Done | Failed> {
    return (this.#first ??= this.#page().then(({ rows }) => rows as Result[])).then(onDone, onFailed)
  }

  catch<Failed>(onFailed: (reason: unknown) => Failed | PromiseLike<Failed>): Promise<Result[] | Failed> {
    return this.then(undefined, onFailed)
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Result> {
    let next: string | undefined
    do {
      const page = await this.#page(next)
      yield* page.rows as Result[]
      next = page.next
    } while (next !== undefined)
  }

  #with<Next>(change: Partial<State>): QueryBuilder<Row, Next> {
    return new QueryBuilder(this.#source, { ...this.#state, ...change })
  }

  #nameOf(name: string): string {
    const member = commonMembers(this.#source.row).find((each) => each.name === name)
    if (!member) throw new BadSetup(`the rows have no member "${name}"`)
    return nameInQuery(member)
  }

  async #page(next?: string, more: [string, string][] = []): Promise<RowPage> {
    const { filter, orderBy, skip, top, select } = this.#state
    const $select = select?.map((name) => this.#nameOf(name)).join()
    const given = Object.entries({
      $filter: filter?.text,
      $orderby: orderBy.join() || undefined,
      $skip: skip,
      $top: top,
      $select,
    })
    const options = given.flatMap(([name, value]): [string, string][] =>
      value === undefined ? [] : [[name, String(value)]],
    )
    return this.#source.page([...options, ...more], select, next)
  }
}

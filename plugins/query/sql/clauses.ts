// A query as PostgreSQL, with the same meaning as in memory. Every value of the query is a parameter.
import { isObject } from '../../../schemas/values/objects.js'
import { QUOTIENT_SCALE } from '../decimals.js'
import { Untranslatable } from '../errors.js'
import type { Arithmetic, Expression, FunctionName, LiteralNode, MemberNode, Query, ValueType } from '../tree.js'

/** A column's name, perhaps after its table's and a dot; or SQL of your own. */
export type Column = string | { sql: string }

/** By the handler's member names, with `/` between those of a path. */
export type Columns = Record<string, Column>

/** The options of `toSql`. */
export interface SqlOptions {
  /** Columns that make the order total, such as the primary key. Without them, pages may overlap. */
  key?: Column[]
  /** The number of the first parameter, where the statement has others before these. */
  firstParameter?: number
}

/** A query as PostgreSQL clauses, with the values of their parameters. */
export interface Sql {
  /** `WHERE … ORDER BY … LIMIT … OFFSET …`, to follow a `FROM`. */
  text: string
  values: unknown[]
  /** The condition alone, `TRUE` if there is none, and its parameters: for a count, or a larger `WHERE`. */
  where: string
  whereValues: unknown[]
  /** The other clauses, with their keywords; empty where there is none. */
  orderBy: string
  paging: string
}

const LONGEST = 200_000
const COMPARISONS = { eq: '=', ne: '<>', gt: '>', ge: '>=', lt: '<', le: '<=' }
const SIGNS = { add: '+', sub: '-', mul: '*', div: '/', mod: '%' }
const CASTS: Partial<Record<ValueType, string>> = {
  boolean: 'boolean',
  decimal: 'numeric',
  number: 'float8',
  string: 'text',
  guid: 'uuid',
  date: 'timestamptz',
  duration: 'interval',
}
const WHITE_SPACE = String.raw`U&'\0009\000A\000B\000C\000D \00A0\1680\2000\2001\2002\2003\2004\2005\2006\2007\2008\2009\200A\2028\2029\202F\205F\3000\FEFF'`

const utc = (date: string): string => `(${date} AT TIME ZONE 'UTC')`
const part = (field: string) => (date: string) => `floor(extract(${field} FROM ${utc(date)}))`
// GREATEST and LEAST would pass over a null.
const position = (number: string): string => `numeric_smaller(numeric_larger(${number}, 0), 1000000000)::int`

const FUNCTIONS: Record<FunctionName, (a: string, b: string, c?: string) => string> = {
  concat: (a, b) => `(${a} || ${b})`,
  contains: (text, piece) => `(strpos(${text}, ${piece}) > 0)`,
  startswith: (text, piece) => `starts_with(${text}, ${piece})`,
  endswith: (text, piece) => `starts_with(reverse(${text}), reverse(${piece}))`,
  indexof: (text, piece) => `(strpos(${text}, ${piece}) - 1)`,
  length: (text) => `length(${text})`,
  substring: (text, start, length) => `substr(${text}, ${position(start)} + 1${length ? `, ${position(length)}` : ''})`,
  tolower: (text) => `lower(${text})`,
  toupper: (text) => `upper(${text})`,
  trim: (text) => `btrim(${text}, ${WHITE_SPACE})`,
  ...{
    year: part('year'),
    month: part('month'),
    day: part('day'),
    hour: part('hour'),
    minute: part('minute'),
    second: part('second'),
  },
  fractionalseconds: (date) => `(extract(milliseconds FROM ${utc(date)}) % 1000 / 1000)::float8`,
  totaloffsetminutes: (date) => `(extract(year FROM ${date}) * 0)`,
  totalseconds: (span) => `extract(epoch FROM ${span})`,
  date: (date) => `date_trunc('day', ${date}, 'UTC')`,
  time: (date) => `(extract(epoch FROM ${utc(date)}::time) * 1000)`,
  // PostgreSQL rounds a float's halves to even, and a numeric's away from zero, as OData does.
  round: (number) => `round(${number}::numeric)`,
  floor: (number) => `floor(${number}::numeric)`,
  ceiling: (number) => `ceil(${number}::numeric)`,
  count: (list) => `cardinality(${list})`,
}

function refuse(reason: string): never {
  throw new Untranslatable(`this query cannot run on the database: ${reason}`)
}

function columnSql(column: Column): string {
  return isObject(column)
    ? `(${column.sql})`
    : column
        .split('.')
        .map((name) => `"${name.replaceAll('"', '""')}"`)
        .join('.')
}

function arithmetic(operator: Arithmetic, type: ValueType, left: string, right: string): string {
  if (type === 'date') return `((${utc(left)} ${SIGNS[operator]} ${right}) AT TIME ZONE 'UTC')`
  if (type === 'number' && operator === 'mod') refuse('mod takes integers and decimals only')
  // As numeric, so that nothing overflows.
  const a = type === 'integer' ? `${left}::numeric` : left
  const b = operator === 'div' || operator === 'mod' ? `NULLIF(${right}, 0)` : right
  if (operator !== 'div' || type === 'number') return `(${a} ${SIGNS[operator]} ${b})`
  return type === 'integer' ? `div(${a}, ${b})` : `(div(${a} * 1e${QUOTIENT_SCALE}, ${b}) * 1e-${QUOTIENT_SCALE})`
}

const collated = (sql: string, type: ValueType): string => (type === 'string' ? `${sql} COLLATE "C"` : sql)

class Translation {
  readonly values: unknown[] = []
  readonly #columns: Columns
  readonly #first: number

  constructor(columns: Columns, first: number) {
    this.#columns = columns
    this.#first = first
  }

  parameter(value: unknown, cast: string): string {
    return `$${this.values.push(value) + this.#first - 1}::${cast}`
  }

  sql(node: Expression): string {
    const sql = node.type === 'null' ? 'NULL::boolean' : this.#node(node)
    return sql.length > LONGEST ? refuse('it is too large') : sql
  }

  #literal({ type, value }: LiteralNode): string {
    if (type === 'date') {
      const iso = new Date(value as number).toISOString()
      return /^(?!0000)\d{4}-/.test(iso) ? this.parameter(iso, 'timestamptz') : refuse('a date is out of range')
    }
    if (type === 'duration') return this.parameter(`${(value as number) / 1000} seconds`, 'interval')
    if (typeof value === 'string' && value.includes('\0')) refuse('a string holds a NUL')
    // A comparison with a bigint can use an integer column's index; one with a numeric cannot.
    const isBigint =
      (type === 'integer' || type === 'time') && BigInt.asIntN(64, BigInt(value as number)) === BigInt(value as number)
    return this.parameter(
      typeof value === 'boolean' ? value : String(value),
      CASTS[type] ?? (isBigint ? 'bigint' : 'numeric'),
    )
  }

  #member({ level, path, type }: MemberNode): string {
    const key = path.join('/')
    if (level > 0 && path.length > 0) refuse('any and all take lists of plain values only')
    if (level === 0 && !Object.hasOwn(this.#columns, key)) refuse(`${key} has no column`)
    const sql = level > 0 ? `item${level}.value` : columnSql(this.#columns[key] as Column)
    // So that a column of an enum type, or a uuid that is kept as text, works too.
    return type === 'string' || type === 'guid' ? `${sql}::${CASTS[type]}` : sql
  }

  /** In OData a comparison is never unknown: null equals null, and is on neither side of a value. */
  #comparison({ operator, left, right }: Extract<Expression, { kind: 'compare' }>): string {
    if (left.type === 'null' || right.type === 'null') {
      const isNull = `(${this.sql(left.type === 'null' ? right : left)} IS NULL)`
      return operator === 'ne'
        ? `(NOT ${isNull})`
        : operator === 'gt' || operator === 'lt'
          ? `(${isNull} AND FALSE)`
          : isNull
    }
    const [a, b] = [this.sql(left), this.sql(right)]
    if (operator === 'ne') return `(${a} IS DISTINCT FROM ${b})`
    const plain = `${operator === 'eq' ? a : collated(a, left.type)} ${COMPARISONS[operator]} ${b}`
    // This form can use an index.
    if (left.kind === 'member' && right.kind === 'literal') return `(${plain} AND ${a} IS NOT NULL)`
    if (operator === 'eq') return `(${a} IS NOT DISTINCT FROM ${b})`
    return `COALESCE(${plain}, ${operator === 'gt' || operator === 'lt' ? 'FALSE' : `${a} IS NULL AND ${b} IS NULL`})`
  }

  #node(node: Expression): string {
    switch (node.kind) {
      case 'literal':
        return this.#literal(node)
      case 'member':
        return this.#member(node)
      case 'compare':
        return this.#comparison(node)
      case 'logic':
        return `(${this.sql(node.left)} ${node.operator.toUpperCase()} ${this.sql(node.right)})`
      case 'not':
        return `(NOT ${this.sql(node.operand)})`
      case 'in': {
        const operand = this.sql(node.operand)
        const values = node.values.filter(({ value }) => value !== null).map((value) => this.sql(value))
        const listed = values.length > 0 ? `${operand} IN (${values.join(', ')})` : 'FALSE'
        return values.length < node.values.length
          ? `(${listed} OR ${operand} IS NULL)`
          : `(${listed} AND ${operand} IS NOT NULL)`
      }
      case 'arithmetic':
        return arithmetic(node.operator, node.type, this.sql(node.left), this.sql(node.right))
      case 'convert':
        return `${this.sql(node.operand)}::${CASTS[node.type]}`
      case 'call': {
        if (node.operands.some(({ type }) => type === 'null')) return `NULL::${CASTS[node.type] ?? 'numeric'}`
        const sql = FUNCTIONS[node.name](...(node.operands.map((operand) => this.sql(operand)) as [string, string]))
        return node.type === 'number' ? `${sql}::float8` : sql
      }
      case 'lambda': {
        const from = `SELECT FROM unnest(${this.#member(node.list)}) AS item${node.level}(value) WHERE ${this.sql(node.test)}`
        return node.operator === 'any' ? `EXISTS (${from})` : `(NOT EXISTS (${from} IS NOT TRUE))`
      }
    }
  }
}

/**
 * Translates a query into PostgreSQL. What has no column, or no equal in SQL, is refused with a 400.
 * @example
 * const { text, values } = toSql(request.takeQuery(), { Title: 'title' }, { key: ['id'] })
 * const { rows } = await pool.query(`SELECT title AS "Title" FROM books ${text}`, values)
 */
export function toSql(query: Query, columns: Columns, { key = [], firstParameter = 1 }: SqlOptions = {}): Sql {
  const translation = new Translation(columns, firstParameter)
  const where = query.filter ? translation.sql(query.filter) : 'TRUE'
  const whereValues = [...translation.values]
  const terms = query.orderBy.map(
    ({ by, descending }) =>
      `${collated(translation.sql(by), by.type)} ${descending ? 'DESC NULLS LAST' : 'ASC NULLS FIRST'}`,
  )
  const orderBy = terms.length + key.length > 0 ? `ORDER BY ${[...terms, ...key.map(columnSql)].join(', ')}` : ''
  const limit = query.top === undefined ? [] : [`LIMIT ${translation.parameter(query.top, 'bigint')}`]
  const paging = [...limit, ...(query.skip > 0 ? [`OFFSET ${translation.parameter(query.skip, 'bigint')}`] : [])].join(
    ' ',
  )
  return {
    text: [`WHERE ${where}`, orderBy, paging].filter(Boolean).join(' '),
    values: translation.values,
    where,
    whereValues,
    orderBy,
    paging,
  }
}

// An expression as PostgreSQL, with the same meaning as in memory.
import type { Contract, Member } from '../../../schemas/contract/contract.js'
import { enumOf, hasEnumItems } from '../parse/enums.js'
import { evaluator } from '../memory/evaluate.js'
import { contractOfNode, memberNode, origins } from '../members.js'
import { MIRRORED } from '../memory/operators.js'
import { isAlwaysPresent, isAlwaysShown, taggingOf } from '../shown.js'
import { DAY } from '../times.js'
import { literal } from '../parse/tokens.js'
import type { Comparison, Expression, LiteralNode, MemberNode, Ordering, ValueType } from '../tree.js'
import { constantIn, label, shownIf, columnSqlOf, type Column, type Columns, type ColumnSql } from './columns.js'
import { areLabels, overlaps, textAmong, within, type Parameter, type Span } from './indexes.js'
import { calculated, called, convertedSql, milliseconds, refuse } from './operations.js'

type Node<Kind> = Extract<Expression, { kind: Kind }>

const LONGEST = 200_000
/** Some drivers count them in 15 bits. */
const MOST_PARAMETERS = 30_000
/** A longer list is looked for between its least and its most. */
const MOST_SPANS = 20
const COMPARISONS = { eq: '=', ne: '<>', gt: '>', ge: '>=', lt: '<', le: '<=' }
const PATTERNS: Record<string, string> = { startswith: '_%', contains: '%_%', endswith: '%_' }
const CASTS: Partial<Record<ValueType, string>> = {
  boolean: 'boolean',
  decimal: 'numeric',
  number: 'float8',
  string: 'text',
  guid: 'uuid',
  bytes: 'bytea',
}

const isNull = (node: Expression): boolean => node.type === 'null' || (node.kind === 'literal' && node.value === null)
const isCased = (node: Expression): node is Node<'call'> => node.kind === 'call' && /^to(lower|upper)$/.test(node.name)
const allOf = (...tests: (string | undefined)[]): string => `(${tests.filter(Boolean).join(' AND ')})`

/** Arithmetic on constants, such as `now() sub duration'P1D'`, as its value. */
function folded(node: Expression): Expression {
  const isConstant = (each: Expression): boolean =>
    each.kind === 'literal' ||
    (each.kind === 'arithmetic' && isConstant(each.left) && isConstant(each.right)) ||
    (each.kind === 'convert' && isConstant(each.operand)) ||
    (each.kind === 'call' && each.name === 'date' && each.operands.every(isConstant))
  return node.kind !== 'literal' && isConstant(node) ? literal(node.type, evaluator(node)(undefined)) : node
}

/** The values of which a lambda's variable must have one for the test to hold, if the test is that simple. */
function soughtBy(test: Expression, level: number): LiteralNode[] | undefined {
  if (test.kind === 'logic') {
    const [left, right] = [soughtBy(test.left, level), soughtBy(test.right, level)]
    return test.operator === 'and' ? (left ?? right) : left && right && [...left, ...right]
  }
  const sides = test.kind === 'compare' && test.operator === 'eq' ? [test.left, test.right] : []
  const [item, ...values] =
    test.kind === 'in' ? [test.operand, ...test.values] : sides[0]?.kind === 'literal' ? sides.reverse() : sides
  const areKnown = values.every((value): value is LiteralNode => value.kind === 'literal' && !isNull(value))
  return item?.kind === 'member' && item.level === level && areKnown ? values : undefined
}

/** Translates the expressions of one query, and collects their parameters. */
export class Translation {
  readonly values: unknown[] = []
  readonly #columns: Columns
  readonly #first: number

  constructor(columns: Columns, first: number) {
    this.#columns = columns
    this.#first = first
  }

  readonly parameter: Parameter = (value, cast) =>
    this.values.length < MOST_PARAMETERS
      ? `$${this.values.push(value) + this.#first - 1}::${cast}`
      : refuse('it is too large')

  sql(node: Expression): string {
    const sql = node.type === 'null' ? 'NULL::boolean' : this.#node(node)
    return sql.length > LONGEST ? refuse('it is too large') : sql
  }

  /** A term of ORDER BY. An ordinary index has its nulls last, so they are placed only where there can be any. */
  ordering({ by, descending }: Ordering): string {
    const isRank = by.kind === 'convert' && by.type === 'integer'
    const member = isRank ? by.operand : by
    const column = member.kind === 'member' ? this.#source(member) : undefined
    const isBare = member.type === 'string' ? column?.nativeOrder || column?.type === 'uuid' : member.type !== 'guid'
    const rank = isRank ? column?.numbers : undefined
    const sql = rank ?? (column && isBare ? column.sql : this.#collated(by, this.sql(by)))
    const nulls = isAlwaysPresent(member) ? '' : descending ? ' NULLS LAST' : ' NULLS FIRST'
    return `${sql} ${descending ? 'DESC' : 'ASC'}${nulls}`
  }

  #collated(node: Expression, sql: string): string {
    const isNative = node.kind === 'member' && this.#source(node).nativeOrder
    return node.type === 'string' && !isNative ? `${sql} COLLATE "C"` : sql
  }

  #literal({ type, value }: LiteralNode): string {
    if (value === null) return `NULL::${CASTS[type] ?? 'numeric'}`
    if (typeof value === 'string' && value.includes('\0')) refuse('a string holds a NUL')
    if (type === 'bytes') return `decode(${this.parameter(String(value), 'text')}, 'hex')`
    // A comparison with a bigint can use an integer column's index; one with a numeric cannot.
    const isBigint = type === 'integer' && BigInt.asIntN(64, BigInt(value)) === BigInt(value)
    return this.parameter(
      typeof value === 'boolean' ? value : String(value),
      CASTS[type] ?? (isBigint ? 'bigint' : 'numeric'),
    )
  }

  #source(node: MemberNode): ColumnSql {
    const { level, path } = node
    const key = path.join('/')
    if (level > 0 && path.length > 0) refuse('any and all take lists of plain values only')
    const { start, members } = origins.get(node) as { start: Contract; members: Member[] }
    const contract = contractOfNode(node)
    if (level === 0 && !Object.hasOwn(this.#columns, key)) refuse(`${key} has no column`)
    const column = level > 0 ? { sql: `"item ${level}"` } : columnSqlOf(this.#columns[key] as Column, contract)
    const source = contract?.constant === undefined ? column : constantIn(column, contract.constant)
    if (isAlwaysShown(start, members)) return source

    const tagging = taggingOf(start, members) ?? refuse(`not every row shows ${key || 'its items'}`)
    const tag = `${this.#source(memberNode(0, start, tagging.members)).sql}::text`
    const tests = tagging.values.map((value) => `${tag} = ${label(String(value))}`)
    return shownIf([...tests, tagging.untagged ? `${tag} IS NULL` : 'FALSE'].join(' OR '), source)
  }

  /** The value that the member shows, which a driver reads from the column's text. */
  #shown(node: MemberNode): string {
    const { sql, type } = this.#source(node)
    if (node.type === 'date') return milliseconds(sql)
    if (node.type === 'string' || node.type === 'guid') return `${sql}::${CASTS[node.type]}`
    const isInexact =
      node.type === 'number' ? type !== 'double precision' : node.type === 'decimal' && /real|double/.test(type ?? '')
    return isInexact ? `${sql}::text::${CASTS[node.type]}` : sql
  }

  #converted({ type, operand }: Node<'convert'>): string {
    const numbers = type === 'integer' ? enumOf(operand)?.numbers : undefined
    if (numbers) {
      const cases = [...numbers].map(([name, number]) => `WHEN ${this.parameter(name, 'text')} THEN ${number}`)
      return `(CASE ${this.sql(operand)} ${cases.join(' ')} END)`
    }
    if (operand.kind === 'member' && (type === 'time' || type === 'duration'))
      return milliseconds(`${this.#source(operand).sql}::${type === 'time' ? type : 'interval'}`)
    return convertedSql(this.sql(operand), operand.type, type, operand.kind === 'member')
  }

  /** Where the operand is not its column as it stands, that the column is about within one of the spans. */
  #near(operand: Expression, spans: Span[]): string | undefined {
    const isDay = operand.kind === 'call' && operand.name === 'date'
    const member = isDay ? operand.operands[0] : operand.kind === 'convert' ? operand.operand : operand
    if (member?.kind !== 'member' || member.level > 0 || !/date|time|decimal|number/.test(operand.type))
      return undefined
    const column = this.#source(member)
    if (member === operand && this.#shown(member) === column.sql) return undefined
    const ends = spans.flat()
    const few = spans.length > MOST_SPANS ? [[Math.min(...ends), Math.max(...ends)] as Span] : spans
    const type = operand.type === 'time' ? operand.type : member.type
    const tests = few.map(
      ([least, most]) => within(column, type, [least, most + (isDay ? DAY : 0)], this.parameter) ?? 'TRUE',
    )
    return tests.length === 1 ? tests[0] : `(${tests.join(' OR ')})`
  }

  /** What to test for null: a member's bare column, which an index has, or else `sql`. */
  #nullable(node: Expression, sql: string): string {
    const column = node.kind === 'member' ? this.#source(node) : undefined
    return column?.numbers ?? column?.sql ?? sql
  }

  #among(operand: Expression, given: LiteralNode[]): string {
    const values = given.filter((value) => !isNull(value))
    const texts = values.map(({ value }) => String(value))
    const column = operand.kind === 'member' && operand.level === 0 ? this.#source(operand) : undefined
    const sql = this.sql(operand)
    let tests: (string | undefined)[] = ['FALSE']
    if (values.length > 0 && column?.numbers)
      tests = [`${column.numbers} IN (${texts.map((text) => enumOf(operand)?.numbers?.get(text)).join(', ')})`]
    else if (values.length > 0 && column && operand.type === 'string' && enumOf(operand) && areLabels(column, texts))
      tests = [`${column.sql} IN (${texts.map((text) => `'${text}'`).join(', ')})`]
    else if (values.length > 0) {
      const listed = values.map((value) => this.sql(value))
      const spans = values.map(({ value }): Span => [Number(value), Number(value)])
      tests = [
        column && operand.type === 'string'
          ? textAmong(column, texts, listed, this.parameter)
          : this.#near(operand, spans),
        listed.length === 1 ? `${sql} = ${listed.join()}` : `${sql} IN (${listed.join(', ')})`,
      ]
    }
    const bare = this.#nullable(operand, sql)
    return values.length < given.length
      ? `(${allOf(...tests)} OR ${bare} IS NULL)`
      : allOf(...tests, `${bare} IS NOT NULL`)
  }

  /** In OData a comparison is never unknown: null equals null, and is on neither side of a value. */
  #comparison(operator: Comparison, left: Expression, right: Expression): string {
    if (left.kind === 'literal' && right.kind !== 'literal') return this.#comparison(MIRRORED[operator], right, left)
    if (isNull(left) || isNull(right)) {
      const other = isNull(left) ? right : left
      const absent = `(${this.#nullable(other, this.sql(other))} IS NULL)`
      return operator === 'ne' ? `(NOT ${absent})` : /gt|lt/.test(operator) ? `(${absent} AND FALSE)` : absent
    }
    // The forms that an index can serve have the left side twice, so a chain of comparisons must not take them.
    const isSimple = left.type !== 'boolean' || left.kind === 'member' || left.kind === 'call'
    if (operator === 'eq' && right.kind === 'literal' && isSimple) return this.#among(left, [right])
    const [a, b] = [this.sql(left), this.sql(right)]
    if (operator === 'ne') return `(${a} IS DISTINCT FROM ${b})`
    const plain = `${operator === 'eq' ? a : this.#collated(left, a)} ${COMPARISONS[operator]} ${b}`
    const constant = isCased(right) ? right.operands[0] : right
    if (constant?.kind === 'literal' && !isNull(constant) && isSimple) {
      const value = Number(constant.value)
      const near = this.#near(left, [operator[0] === 'g' ? [value, Infinity] : [-Infinity, value]])
      return allOf(near, plain, `${this.#nullable(left, a)} IS NOT NULL`)
    }
    if (operator === 'eq') return `(${a} IS NOT DISTINCT FROM ${b})`
    return `COALESCE(${plain}, ${/gt|lt/.test(operator) ? 'FALSE' : `${a} IS NULL AND ${b} IS NULL`})`
  }

  #call({ name, type, operands }: Node<'call'>): string {
    if (operands.some(isNull)) return `NULL::${CASTS[type] ?? 'numeric'}`
    const [text, given] = operands as [Expression, Expression?]
    const piece = given && isCased(given) ? given.operands[0] : given
    const shape = PATTERNS[name]
    if (!shape || !given || piece?.kind !== 'literal' || piece.type !== 'string')
      return called(
        name,
        type,
        operands.map((operand) => this.sql(operand)),
      )
    // LIKE is what both a B-tree and a trigram index know.
    const escaped = String(piece.value).replace(/[\\%_]/g, '\\$&')
    const pattern = literal('string', shape.split('_').join(escaped))
    return `(${this.sql(text)} LIKE ${this.sql(isCased(given) ? { ...given, operands: [pattern] } : pattern)})`
  }

  #lambda({ operator, list, level, test }: Node<'lambda'>): string {
    const column = this.#source(list)
    const from = `SELECT FROM unnest(${column.sql}) AS "item ${level}" WHERE ${this.sql(test)}`
    if (operator === 'all') return `(NOT EXISTS (${from} IS NOT TRUE))`
    const sought = soughtBy(test, level)
    return allOf(sought && overlaps(column, sought, hasEnumItems(list), this.parameter), `EXISTS (${from})`)
  }

  #node(node: Expression): string {
    switch (node.kind) {
      case 'literal':
        return this.#literal(node)
      case 'member':
        return this.#shown(node)
      case 'compare':
        return this.#comparison(node.operator, folded(node.left), folded(node.right))
      case 'logic':
        return `(${this.sql(node.left)} ${node.operator.toUpperCase()} ${this.sql(node.right)})`
      case 'not':
        return `(NOT ${this.sql(node.operand)})`
      case 'in':
        return this.#among(node.operand, node.values)
      case 'arithmetic':
        return calculated(node.operator, node.type, this.sql(node.left), this.sql(node.right))
      case 'convert':
        return this.#converted(node)
      case 'call':
        return this.#call(node)
      case 'lambda':
        return this.#lambda(node)
    }
  }
}

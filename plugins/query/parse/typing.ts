// Builds the nodes of operators, and refuses operands of the wrong type.
import { parseDecimal } from '../../../schemas/values/scalars/digits.js'
import { enumOf, namesBeside, numbered, valuesFor } from './enums.js'
import { QueryFault } from '../errors.js'
import { contractOfNode } from '../members.js'
import { MIRRORED } from '../memory/operators.js'
import { isCalendarSpan, parseClock, parseDuration } from '../times.js'
import { literal, typedLiteral } from './tokens.js'
import type { Arithmetic, Comparison, Expression, LiteralNode, ValueType } from '../tree.js'

/** From the narrowest to the widest. */
const NUMERIC: ValueType[] = ['integer', 'decimal', 'number']
const FROM_STRING: ValueType[] = ['guid', 'date', 'time', 'duration']

/** Whether the type is one of the numbers. */
export const isNumeric = ({ type }: Expression): boolean => NUMERIC.includes(type)

/** A type as an error message names it. */
export function named(node: Expression): string {
  const article = /^[io]/.test(node.type) ? 'an' : 'a'
  return node.type === 'null' ? 'null' : `${article} ${node.type}`
}

/** The expression as a value of another type. */
export function converted(node: Expression, type: ValueType): Expression {
  if (node.type === type || node.type === 'null') return node
  if (node.kind !== 'literal') return { kind: 'convert', type, operand: node }
  if (type === 'number') return literal(type, Number(node.value))
  if (type === 'decimal') return literal(type, parseDecimal(String(node.value)) as string)
  return type === 'string' ? literal(type, node.value) : typedLiteral(type, node.value as string)
}

/** A member whose strings are times or durations, as those. Any other node stays as it is. */
export function timed(node: Expression): Expression {
  const contract = node.type === 'string' ? contractOfNode(node) : undefined
  const form = (contract?.facets.format ?? contract?.xml.type)?.replace(/^iso-/, '')
  return form === 'time' || form === 'duration' ? converted(node, form) : node
}

/** Such a member stays text where the other side is, and text gives the right answer or the only one. */
function beside(node: Expression, other: Expression, isEquality: boolean): Expression {
  const typed = timed(node)
  if (typed === node || other.type === typed.type) return typed
  if (other.kind !== 'literal') return typed.type === 'duration' && timed(other).type === 'duration' ? typed : node
  if (typeof other.value !== 'string') return node
  const [text, isTime] = [other.value, typed.type === 'time']
  if (Number.isNaN((isTime ? parseClock : parseDuration)(text))) return isEquality ? typed : node
  return (isTime ? text[5] === ':' : isCalendarSpan(text)) ? node : typed
}

function commonType(a: Expression, b: Expression): ValueType | undefined {
  if (a.type === 'null' || b.type === 'null') return a.type === 'null' ? b.type : a.type
  if (a.type === 'list' || a.type === 'object') return undefined
  if (a.type === b.type) return a.type
  if (isNumeric(a) && isNumeric(b)) return NUMERIC.findLast((type) => type === a.type || type === b.type)
  const [text, other] = a.type === 'string' ? [a, b] : [b, a]
  if (text.type !== 'string') return undefined
  if (text.kind === 'literal' && FROM_STRING.includes(other.type)) return other.type
  return other.type === 'guid' ? 'string' : undefined
}

/** Throws unless the expression has an expected type. */
export function expectType(given: Expression, type: ValueType, what: string): Expression {
  const node = type === 'string' ? given : timed(given)
  if (node.type === type || node.type === 'null' || (type === 'string' && node.type === 'guid'))
    return converted(node, type)
  throw new QueryFault(`${what} must be ${named(literal(type, null))}, found ${named(node)}`)
}

/** The node of `and` or `or`. */
export function joined(operator: 'and' | 'or', left: Expression, right: Expression): Expression {
  const side = (operand: Expression): Expression => expectType(operand, 'boolean', `each side of ${operator}`)
  return { kind: 'logic', type: 'boolean', operator, left: side(left), right: side(right) }
}

/** The node of `not`. */
export function inverted(operand: Expression): Expression {
  return { kind: 'not', type: 'boolean', operand: expectType(operand, 'boolean', 'what follows not') }
}

function comparison(operator: Comparison, first: Expression, second: Expression): Expression {
  const isEquality = operator === 'eq' || operator === 'ne'
  const [left, right] = [beside(first, second, isEquality), beside(second, first, isEquality)]
  const type = commonType(left, right)
  if (!type || (!isEquality && (type === 'list' || type === 'object')))
    throw new QueryFault(`cannot compare ${named(left)} with ${named(right)}`)
  return { kind: 'compare', type: 'boolean', operator, left: converted(left, type), right: converted(right, type) }
}

/** With `byNumber`, an `Enumeration`'s names are in the order of their numbers. */
export function compare(operator: Comparison, left: Expression, right: Expression, byNumber = false): Expression {
  if (left.kind === 'literal' && enumOf(right)) return compare(MIRRORED[operator], right, left, byNumber)
  const contract = enumOf(left)
  if (!contract) return comparison(operator, left, right)
  if (operator === 'eq' || operator === 'ne') {
    const [value = right, ...others] = right.kind === 'literal' ? valuesFor(contract, right) : []
    if (others.length === 0) return comparison(operator, left, value)
    const listed = among(left, [right as LiteralNode])
    return operator === 'eq' ? listed : inverted(listed)
  }
  const values = right.kind === 'literal' ? namesBeside(contract, operator, right, byNumber) : undefined
  if (values) return { kind: 'in', type: 'boolean', operand: left, values }
  const areRanked = byNumber && contract.numbers && enumOf(right)?.numbers
  return areRanked ? comparison(operator, numbered(left), numbered(right)) : comparison(operator, left, right)
}

/** The node of `in`. */
export function among(member: Expression, listed: LiteralNode[]): Expression {
  const contract = enumOf(member)
  const values = contract ? listed.flatMap((value) => valuesFor(contract, value)) : listed
  const given = values.some((value) => beside(member, value, true) !== member) ? timed(member) : member
  let operand = given
  for (const value of values) {
    const type = commonType(operand, value)
    if (!type || type === 'list' || type === 'object')
      throw new QueryFault(`cannot compare ${named(given)} with ${named(value)}`)
    operand = converted(given, type)
  }
  const hasNull = values.some(({ value }) => value === null)
  if (operand.type === 'null') return literal('boolean', hasNull)
  return {
    kind: 'in',
    type: 'boolean',
    operand,
    values: values.map((value) => converted(value, operand.type) as LiteralNode),
  }
}

const TEMPORAL: Record<string, ValueType> = {
  'date add duration': 'date',
  'date sub duration': 'date',
  'date sub date': 'duration',
  'duration add duration': 'duration',
  'duration sub duration': 'duration',
}

/** `divby` divides integers as decimals. */
export function calculate(word: Arithmetic | 'divby', first: Expression, second: Expression): Expression {
  const operator = word === 'divby' ? 'div' : word
  const [left, given] = [timed(first), timed(second)]
  // A duration's literal needs no prefix.
  const isSpan = given.kind === 'literal' && given.type === 'string' && `${left.type} ${word} duration` in TEMPORAL
  const right = isSpan ? converted(given, 'duration') : given
  const temporal = TEMPORAL[`${left.type} ${word} ${right.type}`]
  if (temporal) return { kind: 'arithmetic', type: temporal, operator, left, right }
  if (operator === 'mul' && right.type === 'duration' && isNumeric(left)) return calculate(word, right, left)
  const isScaled = left.type === 'duration' && /mul|div/.test(operator) && /integer|decimal/.test(right.type)
  const types = [left.type, right.type]
  if (types.includes('null') && types.every((type) => /null|date|duration/.test(type) || NUMERIC.includes(type)))
    return literal('null', null)
  if (!isScaled && ![left, right].every(isNumeric))
    throw new QueryFault(`cannot ${word} ${named(left)} and ${named(right)}`)
  if ((operator === 'div' || operator === 'mod') && right.kind === 'literal' && Number(right.value) === 0)
    throw new QueryFault('division by zero')
  if (isScaled) return { kind: 'arithmetic', type: 'duration', operator, left, right: converted(right, 'decimal') }
  const common = commonType(left, right) as ValueType
  const type = word === 'divby' && common === 'integer' ? 'decimal' : common
  return { kind: 'arithmetic', type, operator, left: converted(left, type), right: converted(right, type) }
}

/** The node of a minus sign. */
export function negate(operand: Expression): Expression {
  return calculate('sub', literal(timed(operand).type === 'duration' ? 'duration' : 'integer', 0), operand)
}

// Builds the tree's nodes, and refuses operands of the wrong type.
import { parseDecimal } from '../../schemas/values/digits.js'
import { quote } from '../../schemas/values/fault.js'
import { QueryFault } from './errors.js'
import { literal, typedLiteral } from './tokens.js'
import type { Arithmetic, Comparison, Expression, FunctionName, LiteralNode, ValueType } from './tree.js'

/** From the narrowest to the widest. */
const NUMERIC: ValueType[] = ['integer', 'decimal', 'number']
const FROM_STRING: ValueType[] = ['guid', 'date', 'duration']

const isNumeric = ({ type }: Expression): boolean => NUMERIC.includes(type)

function named(node: Expression): string {
  const article = /^[io]/.test(node.type) ? 'an' : 'a'
  return node.type === 'null' ? 'null' : `${article} ${node.type}`
}

function converted(node: Expression, type: ValueType): Expression {
  if (node.type === type || node.type === 'null') return node
  if (node.kind !== 'literal') return { kind: 'convert', type, operand: node }
  if (type === 'number') return literal(type, Number(node.value))
  if (type === 'decimal') return literal(type, parseDecimal(String(node.value)) as string)
  return type === 'string' ? literal(type, node.value) : typedLiteral(type, node.value as string)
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

export function expectType(node: Expression, type: ValueType, what: string): Expression {
  if (node.type === type || node.type === 'null' || (type === 'string' && node.type === 'guid'))
    return converted(node, type)
  throw new QueryFault(`${what} must be ${named(literal(type, null))}, found ${named(node)}`)
}

export function compare(operator: Comparison, left: Expression, right: Expression): Expression {
  const type = commonType(left, right)
  const isEquality = operator === 'eq' || operator === 'ne'
  if (!type || (!isEquality && (type === 'list' || type === 'object')))
    throw new QueryFault(`cannot compare ${named(left)} with ${named(right)}`)
  return { kind: 'compare', type: 'boolean', operator, left: converted(left, type), right: converted(right, type) }
}

export function among(given: Expression, values: LiteralNode[]): Expression {
  let operand = given
  for (const value of values) {
    const type = commonType(operand, value)
    if (!type || type === 'list' || type === 'object')
      throw new QueryFault(`cannot compare ${named(given)} with ${named(value)}`)
    operand = converted(given, type)
  }
  if (operand.type === 'null')
    return literal(
      'boolean',
      values.some(({ value }) => value === null),
    )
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
export function calculate(word: Arithmetic | 'divby', left: Expression, right: Expression): Expression {
  const operator = word === 'divby' ? 'div' : word
  const temporal = TEMPORAL[`${left.type} ${word} ${right.type}`]
  if (temporal) return { kind: 'arithmetic', type: temporal, operator, left, right }
  if (![left, right].every((node) => isNumeric(node) || node.type === 'null'))
    throw new QueryFault(`cannot ${word} ${named(left)} and ${named(right)}`)
  if (left.type === 'null' || right.type === 'null') return literal('null', null)
  if ((operator === 'div' || operator === 'mod') && right.kind === 'literal' && Number(right.value) === 0)
    throw new QueryFault('division by zero')
  const common = commonType(left, right) as ValueType
  const type = word === 'divby' && common === 'integer' ? 'decimal' : common
  return { kind: 'arithmetic', type, operator, left: converted(left, type), right: converted(right, type) }
}

export function negate(operand: Expression): Expression {
  return calculate('sub', literal(operand.type === 'duration' ? 'duration' : 'integer', 0), operand)
}

type Signature = [result: ValueType, ...operands: ValueType[]]

const each = (names: FunctionName[], signature: Signature): [string, Signature][] =>
  names.map((name) => [name, signature])
const SIGNATURES = new Map([
  ...each(['contains', 'startswith', 'endswith'], ['boolean', 'string', 'string']),
  ...each(['tolower', 'toupper', 'trim'], ['string', 'string']),
  ...each(['concat'], ['string', 'string', 'string']),
  ...each(['indexof'], ['integer', 'string', 'string']),
  ...each(['length'], ['integer', 'string']),
  ...each(['substring'], ['string', 'string', 'integer', 'integer']),
  ...each(['year', 'month', 'day', 'hour', 'minute', 'second', 'totaloffsetminutes'], ['integer', 'date']),
  ...each(['fractionalseconds'], ['number', 'date']),
  ...each(['date'], ['date', 'date']),
  ...each(['time'], ['time', 'date']),
  ...each(['round', 'floor', 'ceiling'], ['number', 'number']),
])

export function count(list: Expression): Expression {
  return { kind: 'call', type: 'integer', name: 'count', operands: [list] }
}

export function call(name: string, given: Expression[]): Expression {
  const [first] = given
  if (name === 'now' && !first) return literal('date', Date.now())
  if (name === 'substringof') return call('contains', given.toReversed())
  if (name === 'length' && given.length === 1 && first?.type === 'list') return count(first)
  const signature = SIGNATURES.get(name)
  if (!signature) throw new QueryFault(`the function ${quote(name)} is not supported`)
  // Rounding keeps its operand's type.
  const [type, ...types]: Signature =
    signature[1] === 'number' && first && isNumeric(first) ? [first.type, first.type] : signature
  if (given.length !== types.length && !(name === 'substring' && given.length === 2))
    throw new QueryFault(`${name} takes ${types.length} argument${types.length > 1 ? 's' : ''}`)
  const operands = given.map((operand, index) =>
    expectType(operand, types[index] as ValueType, `argument ${index + 1} of ${name}`),
  )
  return { kind: 'call', type, name: name as FunctionName, operands }
}

// Builds the nodes of OData's functions, and of `cast`.
import { quote } from '../../../schemas/values/fault.js'
import { numbered } from './enums.js'
import { QueryFault } from '../errors.js'
import { contractOfNode } from '../members.js'
import { RANGES } from '../times.js'
import { literal, typedLiteral } from './tokens.js'
import type { Expression, FunctionName, ValueType } from '../tree.js'
import { converted, expectType, isNumeric, named, timed } from './typing.js'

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
  ...each(['totalseconds'], ['decimal', 'duration']),
  ...each(['date'], ['date', 'date']),
  ...each(['time'], ['time', 'date']),
  ...each(['round', 'floor', 'ceiling'], ['number', 'number']),
])
const OF_CLOCKS = new Set(['hour', 'minute', 'second', 'fractionalseconds'])
const INSTANTS = new Map([
  ['now', Date.now],
  ['mindatetime', () => RANGES.date[0]],
  ['maxdatetime', () => RANGES.date[1]],
])

/** The node of a list's `$count`. */
export function count(list: Expression): Expression {
  return { kind: 'call', type: 'integer', name: 'count', operands: [list] }
}

/** The signature for this first argument. Rounding keeps its type. */
function signatureFor(name: string, first: Expression | undefined): Signature {
  const signature = SIGNATURES.get(name)
  if (!signature) throw new QueryFault(`the function ${quote(name)} is not supported`)
  if (first && signature[1] === 'number' && isNumeric(first)) return [first.type, first.type]
  return first && OF_CLOCKS.has(name) && timed(first).type === 'time' ? [signature[0], 'time'] : signature
}

/** The node of a function call. It throws for wrong arguments. */
export function call(name: string, given: Expression[]): Expression {
  const [first] = given
  const instant = INSTANTS.get(name)
  if (instant && first) throw new QueryFault(`${name} takes no arguments`)
  if (instant) return literal('date', instant())
  if (name === 'substringof') return call('contains', given.toReversed())
  if (name === 'length' && given.length === 1 && first?.type === 'list') return count(first)
  const [type, ...types] = signatureFor(name, first)
  if (given.length !== types.length && !(name === 'substring' && given.length === 2))
    throw new QueryFault(`${name} takes ${types.length} argument${types.length > 1 ? 's' : ''}`)
  const operands = given.map((operand, index) =>
    expectType(operand, types[index] as ValueType, `argument ${index + 1} of ${name}`),
  )
  return { kind: 'call', type, name: name as FunctionName, operands }
}

const EDM_TYPES = new Map<string, ValueType>(
  Object.entries({
    ...{ String: 'string', Boolean: 'boolean', Guid: 'guid', Decimal: 'decimal', Double: 'number', Single: 'number' },
    ...{ Byte: 'integer', SByte: 'integer', Int16: 'integer', Int32: 'integer', Int64: 'integer' },
    ...{ Date: 'date', DateTimeOffset: 'date', TimeOfDay: 'time', Duration: 'duration' },
  }) as [string, ValueType][],
)
const HAVE_TEXT: ValueType[] = ['boolean', 'integer', 'decimal', 'number', 'guid', 'date']

function asText(node: Expression): Expression {
  const text: Expression = { kind: 'convert', type: 'string', operand: node }
  const isDay = contractOfNode(node)?.facets.format === 'date'
  return isDay ? call('substring', [text, literal('integer', 0), literal('integer', 10)]) : text
}

/** `name` is that of a primitive type, such as `Edm.String`. */
export function cast(given: Expression, name: string): Expression {
  const edm = name.replace(/^Edm\./, '')
  const type = EDM_TYPES.get(edm)
  if (!type) throw new QueryFault(`a cast to ${quote(name)} is not supported`)
  const isSpelled = given.kind === 'literal' && given.type === 'string' && /^(guid|date|time|duration)$/.test(type)
  const node = isSpelled
    ? typedLiteral(type, given.value as string)
    : type === 'string'
      ? given
      : timed(numbered(given))
  if (node.type === 'date' && (edm === 'Date' || type === 'time')) return call(type, [node])
  if (node.type === type || node.type === 'null') return node
  if (type === 'string' && HAVE_TEXT.includes(node.type)) return asText(node)
  if (isNumeric(node) && type === 'integer') return { kind: 'convert', type, operand: call('round', [node]) }
  if (isNumeric(node) && (type === 'number' || (type === 'decimal' && node.type === 'integer')))
    return converted(node, type)
  throw new QueryFault(`cannot cast ${named(node)} to ${name}`)
}

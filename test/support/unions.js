// Unions, and bodies of a given size that are hard for them.
import { Type } from '@sinclair/typebox'
import { DateTime, Int64 } from 'fastify-formats/schemas'

const twenty = (option) => Type.Union(Array.from({ length: 20 }, (_, index) => Type.Object(option(index))))
const recursive = (...members) =>
  Type.Recursive((Self) => Type.Union(members.map((own) => Type.Object({ v: Type.Optional(Self), ...own }))))
const nest = (depth, wrap, core) => Array.from({ length: depth }).reduce(wrap, core)
const chain = (members, core = members) => nest(40, (v) => ({ v, ...members }), core)
const N = Type.Integer()
const AnyValue = Type.Recursive((Self) =>
  Type.Union([Type.String(), N, Type.Array(Self), Type.Record(Type.String(), Self)]),
)

/** Each is a union, one item, and whether the item is valid. */
export const hardUnions = {
  '20 options with a late tag': [twenty((n) => ({ a: N, tag: Type.Literal(`t${n}`) })), { a: 1, tag: 't19' }, true],
  '20 options with a late tag, rich': [
    twenty((n) => ({ a: Int64(), tag: Type.Literal(`t${n}`) })),
    { a: 1, tag: 't19' },
    true,
  ],
  '20 options, unknown tag': [twenty((n) => ({ a: N, tag: Type.Literal(`t${n}`) })), { a: 1, tag: 'none' }, false],
  '20 options by a required name': [twenty((n) => ({ [`m${n}`]: N })), { m19: 1 }, true],
  '20 options by an optional name': [twenty((n) => ({ [`m${n}`]: Type.Optional(N) })), { m19: 1 }, true],
  '20 options by an inner tag': [twenty((n) => ({ a: Type.Object({ t: Type.Literal(n) }) })), { a: { t: 19 } }, true],
  '20 options by a bound': [twenty((n) => ({ a: Type.Integer({ maximum: n }) })), { a: 19 }, true],
  'rich scalars': [Type.Union([DateTime(), Type.Boolean(), Int64()]), 12, true],
  'recursive, by name': [recursive({ x: N }, { y: N }), chain({ y: 1 }), true],
  'recursive, by a late tag': [recursive({ t: Type.Literal('a') }, { t: Type.Literal('b') }), chain({ t: 'b' }), true],
  'recursive, by a bound': [recursive({ x: Type.Integer({ maximum: 0 }) }, { x: N }), chain({ x: 1 }), true],
  'recursive, all optional': [recursive({}, { y: Type.Optional(N) }), chain({}, { y: 1 }), true],
  'recursive, wrong at the bottom': [
    recursive({ x: N }, { x: N, y: Type.Optional(N) }),
    chain({ x: 1 }, { x: 'no' }),
    false,
  ],
  'recursive, unknown members': [recursive({}, {}, {}), chain({ u: 1 }), true],
  'any value': [AnyValue, chain({}, { y: 'a' }), true],
}

const toXml = (value) =>
  typeof value === 'object'
    ? Object.entries(value)
        .map(([key, member]) => `<${key}>${toXml(member)}</${key}>`)
        .join('')
    : value
const toFields = (value, key) =>
  typeof value === 'object'
    ? Object.entries(value).flatMap(([name, member]) => toFields(member, `${key}.${name}`))
    : `${key}=${value}`

const FORMATS = {
  'application/json': (item) => ['[', () => JSON.stringify(item), ',', ']'],
  'application/xml': (item) => ['<r>', () => `<item>${toXml(item)}</item>`, '', '</r>'],
  'application/x-www-form-urlencoded': (item) => ['', (index) => [toFields(item, index)].flat().join('&'), '&', ''],
}
export const unionTypes = Object.keys(FORMATS)

/** A list of the item, of at most `size` bytes and within the limit on items, and how many it holds. */
export function listOf(item, type, size) {
  const [open, piece, separator, close] = FORMATS[type](item)
  const pieces = []
  for (let left = size - 10; pieces.length < 100_000;) {
    const next = piece(pieces.length)
    if ((left -= next.length + separator.length) < 0) break
    pieces.push(next)
  }
  return { payload: open + pieces.join(separator) + close, count: pieces.length }
}

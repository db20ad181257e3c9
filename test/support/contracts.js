// Generated schemas, each with a generator for its values.
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { Bytes, DateTime, Decimal, Enumeration, Extend, Int64, Nullable, Variants } from 'fastify-formats/schemas'

export const SEED = Number(process.env.SEED ?? 20261220)
export const runs = (usual) => Number(process.env.RUNS ?? usual)

const PIECES = [
  ...'ab7 \t\n\r&<>"\'=+%#.[]/\\:;,_-é€😀',
  ']]>',
  '&amp;',
  '007',
  '_x0041_',
  'true',
  '%41',
  '#2',
  '\r\n',
  '\u00a0',
  '\u0085',
  '\u2028',
]
const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(''))
const name = fc.oneof(fc.constantFrom('a', 'b', 'item', 'value', 'Box', 'a.b', '0', 'xmlns', 'Key'), text)
const shape = (schema, values, scalar = false) => ({ schema, values, scalar })

const scalars = fc.constantFrom(
  ...[
    [Type.String(), text],
    [Type.Integer(), fc.maxSafeInteger()],
    [Type.Number(), fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0)],
    [Type.Boolean(), fc.boolean()],
    [Type.Union([Type.Literal('x y'), Type.Literal('007')]), fc.constantFrom('x y', '007')],
    [DateTime(), fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })],
    [Int64(), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })],
    [Decimal(), fc.stringMatching(/^-?[1-9]\d{0,9}(\.\d{1,12})?$/)],
    [Bytes(), fc.uint8Array({ maxLength: 5 })],
    [Enumeration({ Off: 0, On: 5 }), fc.constantFrom('Off', 'On')],
  ].map(([schema, values]) => shape(schema, values, true)),
)

const typeOptions = fc.record(
  {
    title: fc.constantFrom('Box', 'item', 'a b'),
    xml: fc.record(
      { namespace: fc.constantFrom('urn:a', 'urn:b'), prefix: fc.constantFrom('p', 'xsi') },
      { requiredKeys: ['namespace'] },
    ),
  },
  { requiredKeys: [], noNullPrototype: true },
)

function objectOf(members, options) {
  const typeOf = ({ type, optional, attribute, unwrapped, wire }, index) => {
    const plain = type.schema.type !== undefined && !optional
    const xml =
      attribute && type.scalar ? { attribute: true } : unwrapped && plain && type.list ? { wrapped: false } : undefined
    const schema = { ...type.schema, ...(xml && { xml }), ...(wire && { wireName: `wire ${index}` }) }
    return optional ? Type.Optional(schema) : schema
  }
  const usable = members.filter(({ key, attribute }) => !(attribute && key === 'xmlns'))
  const properties = Object.fromEntries(usable.map((member, index) => [member.key, typeOf(member, index)]))
  const requiredKeys = usable.filter((member) => !member.optional).map((member) => member.key)
  const values = fc.record(Object.fromEntries(usable.map(({ key, type }) => [key, type.values])), {
    requiredKeys,
    noNullPrototype: true,
  })
  return shape(Type.Object(properties, options), values)
}

function variantsOf(base, extra) {
  const Base = { ...base.schema, title: 'Base' }
  const schema = Variants([Base, Extend(Base, { more: extra.schema }, { title: 'More' })], {
    discriminator: 'odata.type',
  })
  const first = base.values.map((value) => ({ 'odata.type': 'Base', ...value }))
  const second = fc.tuple(base.values, extra.values).map(([value, more]) => ({ 'odata.type': 'More', ...value, more }))
  return shape(schema, fc.oneof(first, second))
}

function unionOf(types) {
  const options = types.map(({ schema }, index) => Type.Object({ v: schema, tag: Type.Literal(`t${index}`) }))
  return shape(
    Type.Union(options),
    fc.oneof(...types.map(({ values }, index) => values.map((v) => ({ v, tag: `t${index}` })))),
  )
}

const { any } = fc.letrec((tie) => {
  const flag = fc.boolean()
  const member = fc.record({
    key: name,
    type: tie('any'),
    optional: flag,
    attribute: flag,
    unwrapped: flag,
    wire: flag,
  })
  return {
    object: fc
      .tuple(fc.uniqueArray(member, { maxLength: 4, selector: ({ key }) => key }), typeOptions)
      .map((parts) => objectOf(...parts)),
    any: fc.oneof(
      { maxDepth: 4, depthSize: 'small' },
      scalars,
      tie('object'),
      tie('object'),
      tie('any').map(({ schema, values }) => shape(Nullable(schema), fc.option(values))),
      tie('any').map(({ schema, values }) => ({
        ...shape(Type.Array(schema), fc.array(values, { maxLength: 3 })),
        list: true,
      })),
      tie('any').map(({ schema, values }) =>
        shape(Type.Record(Type.String(), schema), fc.dictionary(name, values, { maxKeys: 3, noNullPrototype: true })),
      ),
      fc
        .array(tie('any'), { minLength: 1, maxLength: 3 })
        .map((items) =>
          shape(Type.Tuple(items.map((item) => item.schema)), fc.tuple(...items.map((item) => item.values))),
        ),
      fc.array(tie('any'), { minLength: 2, maxLength: 2 }).map(unionOf),
      fc.tuple(tie('object'), scalars).map((parts) => variantsOf(...parts)),
    ),
  }
})

/** A schema with one of its values. */
export const samples = any.chain(({ schema, values }) => values.map((value) => ({ schema, value })))

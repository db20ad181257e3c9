// Generated schemas, each with a generator for its values.
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { AnyAttributes, Bytes, Choice, DateTime, DateTimeText, Decimal, Enumeration } from 'fastify-formats/schemas'
import { Extend, Flags, HexBytes, Int64, JsonText, Nullable, QName, RawXml, Variants } from 'fastify-formats/schemas'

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

/** The scalar types. */
export const scalars = fc.constantFrom(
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

const qName = fc.constantFrom('a', '{urn:a}b', '{urn:q}c', '{http://www.w3.org/XML/1998/namespace}lang')
const foreign = fc.constantFrom(
  '<x xmlns="urn:x"><y a="&lt;">]]&gt;</y></x>',
  '<a:x xmlns:a="urn:x"><!--c--><y/></a:x>',
)
const markup = fc.array(fc.oneof(foreign, fc.constantFrom('<p>a</p>', ' ', '&amp;', '<![CDATA[<]]>')), { maxLength: 3 })
const words = (item, values) => [Type.Array(item, { xml: { list: true } }), fc.array(values, { maxLength: 3 })]

const texts = fc.constantFrom(
  ...[
    [Flags({ Read: 1, Write: 2, Far: 2 ** 40 }), fc.subarray(['Read', 'Write', 'Far'])],
    [QName(), qName],
    [HexBytes(), fc.uint8Array({ maxLength: 3 })],
    [DateTimeText(), fc.constantFrom('2024-02-29T12:00:00', '0001-01-01T00:00:00.1234567-08:00')],
    words(Int64(), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })),
    words(QName(), qName),
  ].map(([schema, values]) => shape(schema, values, true)),
  shape(Type.String({ xml: { cdata: true } }), text),
  shape(
    RawXml(),
    markup.map((pieces) => pieces.join('')),
  ),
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
    const schema = {
      ...type.schema,
      ...(xml && { xml: { ...type.schema.xml, ...xml } }),
      ...(wire && { wireName: `wire ${index}` }),
    }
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

function variantsOf(base, extra, abstract) {
  const Base = { ...base.schema, title: 'Base' }
  const head = abstract ? Extend(Base, {}, { title: 'Less' }) : Base
  const schema = Variants([head, Extend(Base, { more: extra.schema }, { title: 'More' })], {
    discriminator: 'odata.type',
    abstract,
  })
  const first = base.values.map((value) => ({ 'odata.type': head.title, ...value }))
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

function choiceOf(types, prefix, options) {
  const schema = Choice(Object.fromEntries(types.map(({ schema }, index) => [prefix + index, schema])), options)
  return shape(schema, fc.oneof(...types.map(({ values }, index) => values.map((v) => ({ [prefix + index]: v })))))
}

/** An element with all the members that have no name in XML. */
function openObjectOf(types, options) {
  const [one, each] = [choiceOf(types, 'one'), choiceOf(types, 'each')]
  const members = {
    one: one.schema,
    each: Type.Array(each.schema, { xml: { wrapped: false } }),
    elements: RawXml({ xml: { any: true } }),
    attributes: AnyAttributes(),
  }
  const values = {
    one: one.values,
    each: fc.array(each.values, { maxLength: 3 }),
    elements: fc.array(foreign, { maxLength: 2 }).map((pieces) => pieces.join('')),
    attributes: fc.dictionary(fc.constantFrom('a', '{urn:x}a', 'a b', 'xmlns'), text, { noNullPrototype: true }),
  }
  return shape(Type.Object(members, options), fc.record(values, { noNullPrototype: true }))
}

function mixedOf({ schema, values }) {
  const parts = fc.tuple(text, values).map(([between, b]) => (between ? [{ '#text': between }, { b }] : [{ b }]))
  const lists = fc.array(parts, { maxLength: 3 }).map((each) => each.flat())
  return { ...shape(Type.Array(Choice({ '#text': Type.String(), b: schema })), lists) }
}

function priceOf({ schema, values }) {
  const members = {
    unit: Type.String({ xml: { attribute: true } }),
    value: Nullable(schema, { xml: { text: true, nil: true } }),
  }
  return shape(Type.Object(members), fc.record({ unit: text, value: fc.option(values) }, { noNullPrototype: true }))
}

const { any } = fc.letrec((tie) => {
  const flag = fc.boolean()
  const few = fc.array(tie('any'), { minLength: 1, maxLength: 3 })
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
      fc.tuple(tie('object'), scalars, flag).map((parts) => variantsOf(...parts)),
      texts,
      fc.oneof(
        tie('any').map(({ schema, values }) =>
          shape(
            JsonText(schema),
            values.filter((value) => value !== null),
          ),
        ),
        few.map((types) => choiceOf(types, 'c', { xml: { wrapped: true } })),
        few
          .map((types) => choiceOf(types, 'c'))
          .map(({ schema, values }) => shape(Type.Array(schema), fc.array(values, { maxLength: 3 }))),
        fc.tuple(few, typeOptions).map((parts) => openObjectOf(...parts)),
        tie('any').map(mixedOf),
        scalars.map(priceOf),
      ),
    ),
  }
})

/** A schema with one of its values. */
export const samples = any.chain(({ schema, values }) => values.map((value) => ({ schema, value })))

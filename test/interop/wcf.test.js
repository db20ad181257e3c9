import { Type } from '@sinclair/typebox'
import { codec, wcf } from 'fastify-formats'
import { jsonFormat } from 'fastify-formats/json'
import {
  Bytes,
  DateTime,
  DateTimeOffset,
  Decimal,
  Enumeration,
  Extend,
  Int64,
  Nullable,
  Variants,
} from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { buildApp } from '../../build/wcf-library/app.js'
import { compile, infoset, run, serve } from './tools.js'

t.test('a WCF web client calls the example in XML and JSON', async (t) => {
  const { stdout } = await run('mono', [await compile(t, 'WebClient'), await serve(t, await buildApp())])
  t.equal(stdout, '128 values checked\n')
})

const [Text, Whole, Guid] = [Type.String(), Type.Integer(), Type.String({ format: 'uuid' })]
const { Array: List, Record: Dictionary } = Type
const Size = Enumeration({ Small: 1, Large: 9 }, { title: 'Size' })
const Tag = Type.Object({ Name: Text }, { title: 'Tag' })
const Place = Type.Object({ Tag }, { title: 'Place', xml: { namespace: 'urn:geo' } })
const Animal = Type.Object({ Name: Text }, { title: 'Animal', xml: { namespace: 'urn:base' } })
const Dog = Extend(Animal, { Bark: Whole }, { title: 'Dog' })
const Cat = Extend(Animal, { Lives: Whole }, { title: 'Cat', xml: { namespace: 'urn:geo' } })
const Animals = Variants([Animal, Dog, Cat], { discriminator: 'kind' })
const Ordered = Type.Object(
  {
    Z: Type.Integer({ order: 2 }),
    Y: Type.Integer({ order: 2 }),
    X: Type.Integer({ order: 1 }),
    a: Whole,
    B: Type.Integer({ wireName: 'B c' }),
    Left: Type.Optional(Whole),
  },
  { title: 'Ordered' },
)
const date = new Date('2020-01-02T03:04:05.120Z')
const offset = { dateTime: new Date('2020-01-02T01:04:05Z'), offsetMinutes: 120 }
const guid = '00000000-0000-0000-0000-000000000000'
const tag = { Name: 't' }
const dog = { kind: 'Dog', Name: 'n', Bark: 1 }

const samples = {
  date: [DateTime(), date],
  offset: [DateTimeOffset(), offset],
  long: [Int64(), -(2n ** 63n)],
  decimal: [Decimal(), '-0.0100'],
  bytes: [Bytes(), Uint8Array.of(0, 200)],
  guid: [Guid, guid],
  uri: [Type.String({ format: 'uri' }), 'http://example.org/a'],
  short: [Type.Integer({ format: 'int16' }), -3],
  enum: [Size, 'Large'],
  'null string': [Nullable(Text), null],
  'null object': [Nullable(Tag), null],
  doubles: [List(Type.Number()), [1e21, 1e-7, 1e15, 1e14, 0.0001, 0.1 + 0.2, 1 / 3, 123456789012345680, -2.5]],
  'nested lists': [List(List(Whole)), [[1], []]],
  'nested objects': [List(List(Nullable(Tag))), [[tag, null]]],
  'nullable numbers': [List(Nullable(Whole)), [1, null]],
  'nullable enums': [List(Nullable(Size)), ['Small', null]],
  'nullable offsets': [List(Nullable(DateTimeOffset())), [offset, null]],
  'nullable strings': [List(Nullable(Text)), ['', null]],
  'foreign items': [List(Place), [{ Tag: tag }]],
  'named list': [List(Place, { title: 'Route', xml: { itemName: 'Stop' } }), [{ Tag: tag }]],
  'named list of strings': [List(Text, { title: 'Names' }), ['a']],
  'named dictionary': [
    Dictionary(Text, Text, { title: 'Capitals', xml: { itemName: 'Entry', keyName: 'Country', valueName: 'City' } }),
    { no: 'Oslo' },
  ],
  'objects by string': [Dictionary(Text, Tag), { k: tag }],
  'strings by number': [Dictionary(Whole, Nullable(Text)), { 1: null }],
  'dates by guid': [Dictionary(Text, DateTime(), { propertyNames: Guid }), { [guid]: date }],
  'numbers by enum': [Dictionary(Text, Nullable(Whole), { propertyNames: Size }), { Large: 1 }],
  'lists by string': [Dictionary(Text, List(Whole)), { k: [1] }],
  'dictionaries by string': [Dictionary(Text, Dictionary(Text, Whole)), { k: { j: 1 } }],
  'anything by string': [Dictionary(Text, Type.Unknown()), { a: 1, b: '1', c: 1.5, d: true, e: null }],
  'known types': [List(Animals), [{ kind: 'Animal', Name: 'n' }, dog, { kind: 'Cat', Name: 'n', Lives: 9 }]],
  'known type': [Animals, dog],
  derived: [Dog, { Name: 'n', Bark: 1 }],
  order: [Ordered, { Z: 1, Y: 2, X: 3, a: 4, B: 5 }],
  'not finite': [List(Type.Number()), [Infinity, -Infinity, NaN]],
}

t.test("we read and write what .NET's serializers write", async (t) => {
  const settings = wcf({ namespace: 'Shop' })
  const lines = (await run('mono', [await compile(t, 'Serializers')])).stdout.trim().split('\n')
  t.equal(lines.length, Object.keys(samples).length * 2)
  for (const [name, ...encoded] of lines.map((line) => line.split('\t'))) {
    const [xml, json] = encoded.map((text) => Buffer.from(text, 'base64').toString())
    const [type, inner] = samples[name.replace(' as a member', '')]
    const [schema, value] =
      name in samples ? [type, inner] : [Type.Object({ Value: type }, { title: 'Box' }), { Value: inner }]
    const [asXml, asJson] = [codec(xmlFormat, schema, settings.xml), codec(jsonFormat, schema, settings.json)]
    t.strictSame(asXml.decode(xml), value, `${name}: XML is read`)
    t.strictSame(infoset(asXml.encode(value)), infoset(xml), `${name}: XML is written`)
    // For these .NET writes bare words, which are not JSON.
    if (name.startsWith('not finite')) continue
    t.strictSame(asJson.decode(json), value, `${name}: JSON is read`)
    t.equal(asJson.encode(value), json, `${name}: JSON is written`)
  }
})

// The vocabulary that imported modules lean on, in both TypeBoxes.
import { Type as Type0 } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { jsonFormat } from 'fastify-formats/json'
import * as schemas from 'fastify-formats/schemas'
import * as typebox from 'fastify-formats/typebox'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { Type as Type1 } from 'typebox'
import { serveOne } from '../../support/soap.js'

const GUID = '0f8fad5b-d9cb-469f-a165-70867728950e'

function roundTrip(t, schema, document, value) {
  const { decode, encode } = codec(xmlFormat, schema)
  t.strictSame(decode(document), value)
  t.equal(String(encode(value)).replace(/^<\?xml[^>]*>\s*/, ''), document)
}

for (const [version, Type, { Annotated, Int64, Lazy, Literals }] of [
  ['0.34', Type0, schemas],
  ['1.x', Type1, typebox],
]) {
  const box = (members) => Type.Object(members, { title: 'Box' })

  t.test(`Literals, in ${version}`, async (t) => {
    const schema = box({ text: Literals(['007', 'a b']), number: Literals([1, 2]), flag: Literals([true]) })
    roundTrip(t, schema, '<Box><text>007</text><number>2</number><flag>true</flag></Box>', {
      text: '007',
      number: 2,
      flag: true,
    })
    t.throws(() => codec(jsonFormat, schema).decode('{"text":"7","number":2,"flag":true}'), /text/)
    t.strictSame(JSON.parse(JSON.stringify(Literals(['a'], { title: 'A' }))), {
      title: 'A',
      type: 'string',
      enum: ['a'],
    })
    t.strictSame(JSON.parse(JSON.stringify(Literals(['a', 1]))), { enum: ['a', 1] })
  })

  t.test(`Annotated adds to a copy, in ${version}`, async (t) => {
    const Id = Int64({ xml: { name: 'Id' } })
    const schema = box({
      id: Annotated(Id, { xml: { attribute: true } }),
      other: Annotated(Type.Optional(Id), { xml: { name: 'Other' } }),
    })
    roundTrip(t, schema, '<Box Id="1"><Other>2</Other></Box>', { id: 1n, other: 2n })
    t.strictSame(schema.required, ['id'])
    t.strictSame(Id.xml, { name: 'Id' })
  })

  t.test(`Lazy lets types contain each other, in ${version}`, async (t) => {
    const Box = box({ lid: Type.Optional(Lazy(() => Lid, { xml: { name: 'Lid' } })) })
    const Lid = Type.Object({ id: Int64(), box: Type.Optional(Box) })
    const value = { lid: { id: 1n, box: { lid: { id: 2n } } } }
    roundTrip(t, Box, '<Box><Lid><id>1</id><box><Lid><id>2</id></Lid></box></Lid></Box>', value)
    const json = codec(jsonFormat, Box)
    t.strictSame(json.decode(json.encode(value)), value)
    t.throws(() => json.decode('{"lid":{"id":1,"box":{"lid":{}}}}'), /\bid\b/)
  })
}

t.test("xml.type 'guid' is checked, and is .NET's type in a WSDL", async (t) => {
  const id = Type0.String({ format: 'uuid', xml: { type: 'guid' } })
  const { call, seen, wsdl } = await serveOne({ input: Type0.Object({ id }) })
  await call(`<id>${GUID}</id>`)
  t.match((await call('<id>0f8fad5b</id>')).body, /<s:Fault>.*uid/)
  t.strictSame(seen, [{ id: GUID }])
  const text = await wsdl()
  const [, prefix] = /name="id" type="(\w+):guid"/.exec(text)
  t.match(text, `xmlns:${prefix}="http://schemas.microsoft.com/2003/10/Serialization/"`)
})

// A fast path gives what the general reader gives, for right bodies and for damaged ones.
import { deepStrictEqual } from 'node:assert'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec } from 'fastify-formats'
import { bsonFormat } from 'fastify-formats/bson'
import { jsonFormat } from 'fastify-formats/json'
import { Nullable } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { bsonFastPath } from '../../../build/modules/plugins/formats/bson/fast-path.js'
import { generalBsonReader } from '../../../build/modules/plugins/formats/bson/read.js'
import { readAll } from '../../../build/modules/plugins/formats/json/fast-path.js'
import { jsonFastPathOf } from '../../../build/modules/plugins/formats/json/fast-path.js'
import { jsonTextReader } from '../../../build/modules/plugins/formats/json/read.js'
import { JsonScanner } from '../../../build/modules/plugins/formats/json/scanner.js'
import { rootOf } from '../../../build/modules/plugins/formats/xml/layout/arrange.js'
import { elementReader, readDocument } from '../../../build/modules/plugins/formats/xml/read/document.js'
import { BinaryMessage } from '../../../build/modules/plugins/soap/encodings/binary/read.js'
import { IncomingStrings, OutgoingStrings } from '../../../build/modules/plugins/soap/encodings/binary/session.js'
import { encodeBinary } from '../../../build/modules/plugins/soap/encodings/binary/write.js'
import { contractOf } from '../../../build/modules/schemas/contract/read/schema.js'
import { SEED, runs, scalars } from '../../support/contracts.js'

const limits = { depth: 4, items: 3 }
const member = fc.tuple(scalars, fc.constantFrom('required', 'optional', 'nullable', 'list'))
const tables = fc.array(member, { minLength: 1, maxLength: 6 }).chain((members) => {
  const key = (index) => ['a', 'Id', 'Long name', 'Größe', 'Identifier', 'b'][index]
  const schemaOf = ([{ schema }, kind]) =>
    ({ optional: Type.Optional, nullable: Nullable, list: Type.Array })[kind]?.(schema) ?? schema
  const valuesOf = ([{ values }, kind]) =>
    kind === 'list'
      ? fc.array(values, { maxLength: 3 })
      : kind === 'required'
        ? values
        : fc.option(values, { nil: kind === 'nullable' ? null : undefined, freq: 2 })
  const byKey = (make) => Object.fromEntries(members.map((each, index) => [key(index), make(each)]))
  const schema = Type.Array(Type.Object(byKey(schemaOf)))
  return fc.array(fc.record(byKey(valuesOf)), { maxLength: 3 }).map((value) => ({ schema, value }))
})
const edits = fc.array(
  fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.nat(19), fc.constantFrom(...Buffer.from('"\\,:{}[]-.e0 ')))),
  { minLength: 12, maxLength: 12 },
)
/** The body, and copies with one byte replaced or dropped. */
const damaged = (body, list) => [
  body,
  ...list.flatMap(([place, byte]) => {
    const at = place % body.length
    return [Buffer.from(body).fill(byte, at, at + 1), Buffer.concat([body.subarray(0, at), body.subarray(at + 1)])]
  }),
]

function compare(t, format, options, paths) {
  let taken = 0
  const property = fc.property(tables, edits, ({ schema, value }, list) => {
    const [fast, general] = paths(contractOf(schema))
    for (const body of damaged(Buffer.from(codec(format, schema, options).encode(value)), list)) {
      const result = fast(body)
      if (result === undefined) continue
      taken++
      deepStrictEqual(result, general(body))
    }
  })
  fc.assert(property, { seed: SEED, numRuns: runs(200) })
  t.ok(taken > runs(200), 'the fast path read many bodies')
  t.end()
}

for (const options of [{}, { dates: 'wcf', enums: 'number', omitted: 'null', numbers: 'dotnet' }])
  t.test(`JSON with ${JSON.stringify(options)}`, (t) =>
    compare(t, jsonFormat, options, (contract) => {
      const [fast, general] = [jsonFastPathOf(contract, options), jsonTextReader(contract, options)]
      const text = new TextDecoder('utf-8', { fatal: true })
      return [(body) => readAll(fast, new JsonScanner(body, limits)), (body) => general(text.decode(body), { limits })]
    }),
  )

t.test('BSON', (t) =>
  compare(t, bsonFormat, {}, (contract) => {
    const [fast, general] = [bsonFastPath(contract), generalBsonReader(contract)]
    return [(body) => fast(body, limits), (body) => general(body, { limits })]
  }),
)

t.test('XML: a space in each start tag leaves every element to the general reader', (t) => {
  const property = fc.property(tables, edits, ({ schema, value }, list) => {
    const { encode, decode } = codec(xmlFormat, schema)
    const outcome = (text) => {
      try {
        return decode(text)
      } catch (error) {
        return error.code
      }
    }
    for (const body of damaged(Buffer.from(encode(value)), list)) {
      let count = 0
      const text = body.toString()
      const spaced = text.replace(
        /(<\w+(?: xsi:nil="true")?)(\/?>)/g,
        (_, start, end) => start + ' '.repeat(++count) + end,
      )
      deepStrictEqual(outcome(text), outcome(spaced))
    }
  })
  t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: runs(150) }))
  t.end()
})

for (const options of [{}, { naming: 'datacontract', namespace: 'urn:a' }])
  t.test(`binary XML with ${JSON.stringify(options)}`, (t) => {
    let taken = 0
    const property = fc.property(tables, edits, fc.boolean(), ({ schema, value }, list, hasSession) => {
      const read = elementReader(rootOf(contractOf(schema), options), options)
      const xml = codec(xmlFormat, schema, options).encode(value)
      for (const body of damaged(
        Buffer.from(encodeBinary(xml, hasSession ? new OutgoingStrings() : undefined)),
        list,
      )) {
        let message, result
        try {
          message = new BinaryMessage(body, 2 ** 20, hasSession ? new IncomingStrings(2 ** 16) : undefined)
          const cursor = message.open(limits)
          cursor.root()
          result = read(cursor)
          cursor.finish()
        } catch {
          continue
        }
        taken++
        deepStrictEqual(result, readDocument(message.bytes, { limits, charset: 'utf-8' }, read, {}))
      }
    })
    fc.assert(property, { seed: SEED, numRuns: runs(150) })
    t.ok(taken > runs(150), 'the fast path read many bodies')
    t.end()
  })

// `Streamed` through `codec`: the rows and the error do not depend on where the chunks are cut.
import { deepStrictEqual } from 'node:assert'
import { Readable } from 'node:stream'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec } from 'fastify-formats'
import { bsonFormat } from 'fastify-formats/bson'
import { csvFormat } from 'fastify-formats/csv'
import { jsonFormat } from 'fastify-formats/json'
import { ndjsonFormat } from 'fastify-formats/ndjson'
import { DateTime, Decimal, Int64, Nullable, Streamed } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import iconv from 'iconv-lite'
import t from 'tap'
import { SEED, runs, samples } from '../../support/contracts.js'

const FORMATS = [jsonFormat, ndjsonFormat, xmlFormat, csvFormat]
const Row = Type.Object(
  { id: Int64(), name: Type.String(), fee: Nullable(Decimal()), tags: Type.Array(Type.Integer()) },
  { title: 'Row' },
)

async function outcome(format, row, chunks, options) {
  const rows = []
  try {
    for await (const each of codec(format, Streamed(row), options).decode(Readable.from(chunks))) rows.push(each)
    return { rows }
  } catch (error) {
    if (!(error.statusCode < 500)) throw error
    return { rows, code: error.code, message: error.message }
  }
}
const read = (format, row, text, options) => outcome(format, row, [Buffer.from(text)], options)

function cut(bytes, sizes) {
  const chunks = []
  for (let at = 0; at < bytes.length;) chunks.push(bytes.subarray(at, (at += sizes[chunks.length % sizes.length])))
  return chunks
}
const sizes = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1, maxLength: 5 })

/** With the letters that each charset has beyond ASCII. */
const CHARSETS = {
  'utf-8': 'ë日😀',
  'utf-16le': 'ë日😀',
  'utf-16be': 'ë日😀',
  'utf-32le': 'ë日😀',
  'utf-32be': 'ë日😀',
  'windows-1252': 'ë€',
  'windows-1251': 'яЖ',
  shift_jis: '表ソ日',
  gb18030: 'ë日😀',
  big5: '功蓋',
}
const documents = fc
  .tuple(fc.constantFrom(...FORMATS), fc.constantFrom(...Object.keys(CHARSETS)))
  .chain(([format, charset]) => {
    const name = fc.string({ unit: fc.constantFrom(...CHARSETS[charset], ...'ab ,;"\\\n\r<>&]}/'), maxLength: 6 })
    const row = fc.record(
      {
        id: fc.bigInt(-5n, 2n ** 60n),
        name,
        fee: fc.constantFrom(null, '1.5', '1.250'),
        tags: fc.array(fc.nat(9), { maxLength: 2 }),
      },
      { noNullPrototype: true },
    )
    return fc.array(row, { maxLength: 4 }).map((rows) => {
      const isUnicode = charset.startsWith('utf')
      const options = format === csvFormat ? { bom: false, charset: isUnicode ? undefined : charset } : {}
      const text = codec(format, Type.Array(Row), options)
        .encode(rows)
        .replace(/^<\?xml.*?>/, '')
      const declared = format === xmlFormat && !isUnicode ? `<?xml version="1.0" encoding="${charset}"?>\r\n` : ''
      const isNamed = isUnicode || format === xmlFormat || format === csvFormat
      return {
        format,
        rows,
        options,
        bytes: isNamed
          ? iconv.encode(declared + text, charset, { addBOM: isUnicode && rows.length % 2 === 0 })
          : Buffer.from(text),
      }
    })
  })

t.test('any chunks give the rows of the whole body, in every charset', (t) =>
  t.resolves(
    fc.assert(
      fc.asyncProperty(documents, sizes, async ({ format, rows, options, bytes }, list) => {
        deepStrictEqual(await outcome(format, Row, cut(bytes, list), options), {
          rows: codec(format, Type.Array(Row), options).decode(bytes),
        })
        deepStrictEqual((await outcome(format, Row, [bytes], options)).rows.length, rows.length)
      }),
      { seed: SEED, numRuns: runs(300) },
    ),
  ),
)

t.test('any chunks of a damaged body give the same rows and the same error', (t) => {
  const edit = fc.tuple(
    fc.nat(),
    fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('"\\,{}[]<>/&!-\n\r '))),
    fc.boolean(),
  )
  const rowSize = fc.constantFrom(undefined, undefined, 60, 200)
  const property = fc.asyncProperty(
    documents,
    sizes,
    edit,
    rowSize,
    async ({ format, options, bytes }, list, [place, byte, isCut], rowSize) => {
      const at = place % (bytes.length || 1)
      const body = isCut ? bytes.subarray(0, at) : Buffer.from(bytes).fill(byte, at, Math.min(at + 1, bytes.length))
      const all = { ...options, limits: rowSize && { rowSize } }
      const whole = await outcome(format, Row, [body], all)
      deepStrictEqual(await outcome(format, Row, cut(body, list), all), whole)
      if (rowSize) return
      let expected
      try {
        expected = codec(format, Type.Array(Row), all).decode(body)
      } catch {
        return deepStrictEqual(whole.code !== undefined, true)
      }
      deepStrictEqual(whole, { rows: expected })
    },
  )
  return t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(400) }))
})

t.test('rows of any type are read as in a list', (t) => {
  const property = fc.asyncProperty(
    samples,
    fc.constantFrom(jsonFormat, ndjsonFormat, xmlFormat),
    sizes,
    async ({ schema, value }, format, list) => {
      const { encode, decode } = codec(format, Type.Array(schema))
      const bytes = Buffer.from(encode([value, value]))
      deepStrictEqual(await outcome(format, schema, cut(bytes, list)), { rows: decode(bytes) })
    },
  )
  return t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(150) }))
})

const Small = Type.Object({ id: Type.Integer({ minimum: 1 }) }, { title: 'Row' })

t.test('an error names its row, and comes after the rows before it', async (t) => {
  for (const [format, text, message] of [
    [jsonFormat, '[{"id":1},{"id":0}]', /^body\/1\/id must be/],
    [jsonFormat, '[{"id":1},{"id":2', /after 1 rows: it ends before the list is closed/],
    [jsonFormat, '[{"id":1},]', /after 1 rows: expected a row/],
    [ndjsonFormat, '{"id":1}\n\n{"id":0}', /^body\/1\/id .*\(line 3\)/],
    [csvFormat, 'Title\nid\n1\n0', /^body\/1\/id .*\(row 4, column id\)/],
    [xmlFormat, '<r>\n<Row><id>1</id></Row>\n <Row><id>x</id></Row></r>', /^body\/1\/id .*\(line 3, column 7\)/],
    [xmlFormat, '<r><Row><id>1</id></Row>', /it ends before <\/r>/],
  ])
    t.match(await outcome(format, Small, cut(Buffer.from(text), [3])), { rows: { length: 1 }, message })
})

t.test('limits.rowSize bounds a row in bytes, and limits.items does not bound the list', async (t) => {
  const Named = Type.Object({ name: Type.String() })
  for (const format of FORMATS) {
    const bodyOf = (rows) => codec(format, Streamed(Named)).encode(rows)
    const many = Array(500).fill({ name: 'é'.repeat(100) })
    const limits = { rowSize: 500, items: 3 }
    t.same(await read(format, Named, bodyOf(many), { limits }), { rows: many })
    t.match(await read(format, Named, bodyOf([...many, { name: 'é'.repeat(300) }]), { limits }), {
      code: 'FST_FMT_ROW_TOO_LARGE',
      message: /^body\/500 /,
    })
  }
})

t.test('the length of the list is checked, and rules on all rows are refused', async (t) => {
  for (const format of [jsonFormat, bsonFormat]) {
    const count = async (length) => {
      const body = codec(format, Type.Array(Small)).encode(Array(length).fill({ id: 1 }))
      return (await Readable.from(codec(format, Streamed(Small, { minItems: 2, maxItems: 3 })).decode(body)).toArray())
        .length
    }
    t.equal(await count(3), 3)
    await t.rejects(count(1), /fewer than 2|at least 2/)
    await t.rejects(count(4), /more than 3|at most 3/)
  }
  t.throws(() => Streamed(Small, { uniqueItems: true }), /cannot check uniqueItems/)
})

t.test('a loop that stops early closes the source, and the rest cannot pass for the end', async (t) => {
  const source = Readable.from(['{"id":1}\n{"id":2}\n', '{"id":3}\n'])
  const rows = codec(ndjsonFormat, Streamed(Small)).decode(source)
  for await (const row of rows) if (row.id === 1) break
  await new Promise(setImmediate)
  t.ok(source.destroyed)
  await t.rejects(rows.next(), /only once/)
})

t.test('XML: items of another name, a wrapper, and namespaces of the root', async (t) => {
  const items = '<p:it><p:id>1</p:id></p:it>'.repeat(9000)
  const { rows, code } = await read(xmlFormat, Small, `<w xmlns:p="urn:p"><r><count>9000</count>${items}</r></w>`, {
    wrap: 'w',
  })
  t.same([rows.length, code], [9000, undefined])
  t.match(await read(xmlFormat, Small, `<r xmlns:p="urn:p">${items}<Row><id>1</id></Row></r>`), {
    message: /after rows of another name/,
  })
  t.same(await read(xmlFormat, Small, '<Row><id>4</id></Row>'), { rows: [{ id: 4 }] })
})

t.test('CSV: a later row must not contradict the first part', async (t) => {
  const Sale = Type.Object({ day: DateTime(), sum: Decimal() })
  const file = (first, filler, last) => `day;sum\n${first}\n${`${filler}\n`.repeat(45_000)}${last}\n`
  const good = await read(csvFormat, Sale, file('01/02/2024;1,250', '31/01/2024;2,5', '03/04/2024;7,125'))
  t.same([good.rows[0], good.rows.at(-1).sum], [{ day: new Date('2024-02-01'), sum: '1.250' }, '7.125'])
  for (const [text, message] of [
    [file('01/02/2024;1', '31/01/2024;2', '01/31/2024;3'), /has its month first.*row 45003/],
    [file('2024-01-01;1,250', '2024-01-01;2,5', '2024-01-01;2.5'), /decimal mark ".".*row 45003/],
    [file('2024-01-01;1', '2024-01-01;2', '2024-01-01,3'), /"," between its cells.*row 45003/],
    [file('01/02/2024;1', '2024-01-01;2', '31/01/2024;3'), /may have its day or its month first.*row 2/],
  ])
    t.match((await read(csvFormat, Sale, text)).message, message)
})

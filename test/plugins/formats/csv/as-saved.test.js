// Files as people save them: each is read rightly, or refused with its row.
import multipart from '@fastify/multipart'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats, { codec } from 'fastify-formats'
import csv, { csvFormat } from 'fastify-formats/csv'
import { DateTime, Decimal, Enumeration } from 'fastify-formats/schemas'
import iconv from 'iconv-lite'
import t from 'tap'

const [Text, Whole] = [Type.String(), Type.Integer()]
const listOf = (members, options) => Type.Array(Type.Object(members, options))
const read = (schema, text, options) => codec(csvFormat, schema, options).decode(text)
const column = (type, cells, options) =>
  read(listOf({ k: Text, v: type }), `k;v\n${cells.map((cell) => `a;${cell}`).join('\n')}`, options).map(({ v }) => v)
const Parts = listOf({ part: Text, shelf: Type.Optional(Text) })

t.test('spellings', async (t) => {
  t.same(column(Decimal(), ['12,50 €', '€3', '-€4,5', '(€7,25)', '€ -1']), ['12.50', '3', '-4.5', '-7.25', '-1'])
  t.same(column(Decimal(), ["CHF 1'200.50", '3.5 CHF']), ['1200.50', '3.5'])
  t.same(column(Whole, ['1,250', '7']), [1250, 7])
  t.same(column(Type.Boolean(), ['WAHR', 'Faux', 'Y', 'n', 't', 'off']), [true, false, true, false, true, false])
  t.same(column(Enumeration({ Open: 0, Shut: 1 }), [' shut', 'OPEN']), ['Shut', 'Open'])
  t.same(column(Enumeration({ mb: 0, MB: 1 }), ['MB', 'mb']), ['MB', 'mb'])
  for (const cell of [
    '2024. 03. 21.',
    '21.3.2024.',
    '20240321',
    '21st March 2024',
    'Thursday, March 21, 2024',
    '21/Mar/2024',
    '21MAR2024',
    '2024-Mar-21',
    '2024年3月21日',
    'Thu, 21 Mar 2024 00:00:00 GMT',
    '3/21/2024 12 a.m.',
    '2024-03-21 01:00 GMT+01:00',
  ])
    t.same(column(DateTime(), [cell]), [new Date('2024-03-21')], cell)
  t.same(column(DateTime(), ['03.21.2024', '03.22.2024', '03.04.2024']).at(-1), new Date('2024-03-04'))
  t.same(read(Parts, 'part,shelf\nbolt\nnut,2'), [{ part: 'bolt' }, { part: 'nut', shelf: '2' }])
})

t.test('cells in doubt', async (t) => {
  for (const [type, cells, message, options] of [
    [Decimal(), ['$5', '€5'], /another currency.*row 3/],
    [Decimal(), ['5 ABC'], /row 2/],
    [Decimal(), ['50¢'], /row 2/],
    [Whole, ['1,000'], /ambiguous/],
    [Enumeration({ mb: 0, MB: 1 }), ['Mb'], /row 2/],
    [DateTime(), ['02.03.2024', '04.15.2024', '06.07.2024'], /month first.*row 3/],
    [DateTime(), ['25/03/2024', '04/15/2024'], /month first.*row 3/],
  ])
    t.throws(() => column(type, cells, options), { statusCode: 400, message })
  t.throws(
    () => read(listOf({ a: Decimal(), b: Decimal() }), 'a|b\n2.125|0.5', { decimal: ',' }),
    /ambiguous.*row 2, column a/,
  )
})

t.test('rows in doubt', async (t) => {
  for (const [text, message] of [
    ['part,shelf\nbolt,1\n\uFEFFSHELF,Part\n2,nut', /header a second time \(row 3/],
    ['part\nbolt\nnut\n\npart,shelf\npin,3', /second header.*row 1 \(row 5/],
    ['part,shelf\n2" bolt,1\n"nut,2\npin 3",3', /quote may not be closed \(row 3/],
    ['part\nbolt;1', /";" under a header of one column.*row 2/],
    ['part,shelf\nbolt,1\nnut;2', /";" between its cells.*row 3/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /Excel workbook/],
    ['PK\x03\x04\x14\0', /workbook/],
  ])
    t.throws(() => read(Parts, text), { statusCode: 400, message })
  const { encode, decode } = codec(csvFormat, Parts)
  t.same(decode(encode([{ part: 'Part', shelf: 'shelf' }])), [{ part: 'Part', shelf: 'shelf' }])
})

t.test('code pages', async (t) => {
  const saved = (text, charset) => iconv.encode(`part\n${text}\n`, charset)
  for (const part of [
    'Größe 5 € – „neu“',
    'Conceição São João',
    'À côté d’Orléans',
    'Bjørn Ærø',
    'Niño 20 °C m²',
    'Hämeenlinna Jyväskylä',
  ])
    t.same(read(Parts, saved(part, 'windows-1252')), [{ part }])
  for (const [part, charset] of [
    ['Łódź', 'windows-1250'],
    ['Dvořák', 'windows-1250'],
    ['Győr', 'windows-1250'],
    ['Şişli', 'windows-1254'],
    ['Αθήνα', 'windows-1253'],
    ['東京都', 'shift_jis'],
    ['Müller', 'macintosh'],
    ['Köln', 'cp850'],
  ]) {
    t.throws(() => read(Parts, saved(part, charset)), { code: 'FST_FMT_INVALID_BYTES', message: /csv\.charset/ }, part)
    t.same(read(Parts, saved(part, charset), { charset }), [{ part }])
  }
})

t.test('on a route', async (t) => {
  const app = Fastify({ ajv: { customOptions: { allErrors: true, removeAdditional: false } } })
  await app.register(formats)
  await app.register(csv)
  await app.register(multipart, { attachFieldsToBody: 'keyValues' })
  const Stock = listOf({ part: Type.String({ maxLength: 5 }), count: Whole }, { additionalProperties: false })
  app.post('/list', { schema: { body: Stock } }, async ({ body }) => body)
  app.post('/upload', { schema: { body: Type.Object({ file: Stock }) } }, async ({ body }) => body.file)
  const post = async (url, payload, type) =>
    (
      await app.inject({
        method: 'POST',
        url,
        payload,
        headers: { accept: 'application/json', ...(type && { 'content-type': type }) },
      })
    ).json()
  const form = (text) => {
    const data = new FormData()
    data.set('file', new Blob([text]), 'stock.csv')
    return data
  }
  const rows = [{ part: 'a,b', count: 2 }]
  t.same(await post('/list', 'part\tcount\na,b\t2', 'text/tab-separated-values'), rows)
  t.same(await post('/upload', form('part;count\na,b;2')), rows)
  t.same(await post('/upload', form(JSON.stringify(rows))), rows)
  t.match(await post('/upload', form('part;count\n\nwasher;2')), {
    message: /^body\/file\/0\/part .*\(row 3, column part\)/,
  })
  t.match(await post('/upload', form('part;count\na;x')), {
    message: /^body\/file\/0\/count .*\(row 2, column count\)/,
  })
  t.match(await post('/list', form('part;count\na;2')), { statusCode: 400, message: /"file" is no item/ })
  t.match(await post('/list', 'part,count\na,2', 'application/x-www-form-urlencoded'), { statusCode: 400 })
  t.match(await post('/list', 'part,count,colour\na,2,red', 'text/csv'), { message: /additional properties \(row 2\)/ })
  t.match(await post('/list', 'part,count\na,x\nb\nc,1,2\nwasher,1', 'text/csv'), {
    message: /row 2.*row 3.*row 4.*row 5/,
  })
})

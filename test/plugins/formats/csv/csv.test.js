import assert from 'node:assert/strict'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec } from 'fastify-formats'
import csv, { csvFormat } from 'fastify-formats/csv'
import query from 'fastify-formats/query'
import { Bytes, Choice, DateTime, Decimal, Extend, Int64, Nullable, Variants } from 'fastify-formats/schemas'
import iconv from 'iconv-lite'
import t from 'tap'
import { JSON_TYPE, appWith, get, post } from '../../../support/app.js'
import { SEED, runs } from '../../../support/contracts.js'
import { mutated } from '../../../support/documents.js'

const listOf = (members) => Type.Array(Type.Object(members))
const Towns = listOf({
  Id: Type.Integer(),
  name: Type.String({ wireName: 'Name' }),
  Tax: Nullable(Decimal()),
  Land: Type.Optional(Type.Object({ Code: Type.String() })),
})
const towns = [
  { Id: 1, name: 'Zoë', Tax: '22.5', Land: { Code: '007' } },
  { Id: 2, name: 'Lyon', Tax: null },
]
const CLEAN = 'Id,Name,Tax,Land.Code\r\n1,Zoë,22.5,007\r\n2,Lyon,,\r\n'
const read = (schema, text, options) => codec(csvFormat, schema, options).decode(text)
const write = (schema, rows, options) => codec(csvFormat, schema, { bom: false, ...options }).encode(rows)

t.test('writing', async (t) => {
  t.equal(codec(csvFormat, Towns).encode(towns), `\uFEFF${CLEAN}`, 'Excel knows UTF-8 by the mark')
  t.equal(write(Towns, towns, { delimiter: ';', decimal: ',' }), CLEAN.replaceAll(',', ';').replace('22.5', '22,5'))
  t.match(write(Towns, towns, { decimal: ',' }), '1,Zoë,"22,5",007')
  t.equal(
    write(
      listOf({ '=a': Type.String(), n: Type.Number() }),
      ['=1+1', "'@a", ' -b', "'c", 'a;=b', ''].map((text) => ({ '=a': text, n: -1 })),
    ),
    `'=a,n\r\n'=1+1,-1\r\n''@a,-1\r\n' -b,-1\r\n'c,-1\r\n"a;=b",-1\r\n"",-1\r\n`,
  )
  t.equal(write(listOf({ tags: Type.Array(Int64()) }), [{ tags: [1n, 2n] }]), 'tags\r\n"[1,2]"\r\n')
  t.equal(write(Type.Array(Nullable(Type.Integer())), [1, null]), 'value\r\n1\r\n""\r\n')
})

for (const [name, file, options] of [
  ['a byte-order mark', `\uFEFF${CLEAN}`],
  ["Excel's Unicode text", Buffer.from(`\uFEFF${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
  ['UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le').swap16(), { charset: 'windows-1252' }],
  ['a code page', iconv.encode(CLEAN, 'windows-1252'), { charset: 'windows-1252' }],
  ['UTF-8 where a code page is expected', Buffer.from(CLEAN), { charset: 'windows-1252' }],
  ['semicolons and decimal commas', 'sep=;\nId;Name;Tax;Land.Code\r1;Zoë;22,5;007\n2;Lyon;;'],
  ['another order and case', 'land code|TAX|Remark| name |id\n007|22.5|x|Zoë|1\n||y|Lyon|2'],
  ['a title and empty rows', `"Towns, as of May\nName,,,\n,,,\n${CLEAN.replace('\n2', '\n,,,\n\n , \n2')}\n`],
  ['quotes on every cell', '"Id","Name","Tax","Land.Code"\n"1","Zoë","22.5","007"\n"2","Lyon","",""\n"","","",""'],
  ['a space after each comma', 'Id, Name, Tax, Land.Code\n1, "Zoë", 22.5, 007\n2, Lyon, , '],
  ['a delimiter after every row', CLEAN.replaceAll('\r', ',\r').replace('Code,', 'Code')],
])
  t.test(`reads ${name}`, async (t) => t.strictSame(read(Towns, file, options), towns))

const Day = Type.String({ format: 'date' })
const column = (type, cells, options) =>
  read(listOf({ a: Type.Integer(), v: type }), `a;v\n${cells.map((cell) => `1;${cell}\n`).join('')}`, options).map(
    ({ v }) => v,
  )

for (const [type, cells, values, options] of [
  [
    Decimal(),
    ['1.234,50', '1 234,5', "1'234.5", '(7,5)', '7-', '−1'],
    ['1234.50', '1234.5', '1234.5', '-7.5', '-7', '-1'],
  ],
  [Decimal(), ['1,234', '0,5'], ['1.234', '0.5']],
  [Decimal(), ['1,234', '12,34,567.5'], ['1234', '1234567.5']],
  [Decimal(), ['1.234', '1,234'], ['1234', '1.234'], { decimal: ',' }],
  [Type.Integer(), ['1.000', '2.000.000', '3,00'], [1000, 2e6, 3]],
  [Type.Number(), ['1,5E+3', "'-INF"], [1500, -Infinity], { nonFinite: true }],
  [Type.Boolean(), ['TRUE', ' no', '1'], [true, false, true]],
  [
    Day,
    ['2/1/2024', '13/01/2024 00:00', '5-Mar-2024', 'March 5, 2024'],
    ['2024-01-02', '2024-01-13', '2024-03-05', '2024-03-05'],
  ],
  [Day, ['01.02.2024', '2024/2/1', '3/3/2024'], ['2024-02-01', '2024-02-01', '2024-03-03']],
  [Day, ['01/02/2024'], ['2024-01-02'], { dateOrder: 'mdy' }],
  [
    DateTime(),
    ['1/31/2024 12:05 AM', '2024-01-31 8:00:00,5+01:00'],
    [new Date('2024-01-31T00:05Z'), new Date('2024-01-31T07:00:00.5Z')],
  ],
  [Type.String(), ['5" nail', ' a ', ''], ['5" nail', ' a ', '']],
  [Type.Array(Int64()), ['[9007199254740993]', ''], [[9007199254740993n], []]],
])
  t.test(`reads ${cells.join(' and ')}`, async (t) => t.strictSame(column(type, cells, options), values))

for (const [type, cells, message] of [
  [Decimal(), ['1', '1.234'], /^body\/1\/v is ambiguous: in "1.234", .* \(row 3, column v\)$/],
  [Decimal(), ['0,5', '1.234'], /ambiguous.*row 3, column v/],
  [Decimal(), ['0,5', '0.5', '1,234'], /ambiguous.*row 4/],
  [Type.Integer(), ['1,000'], /ambiguous/],
  [Decimal(), ['1.23457E+17'], /written in full/],
  [Type.Number(), ['NaN'], /must be a number/],
  [Int64(), ['1.23457E+15'], /64-bit integer.*row 2/],
  [Type.Integer(), [''], /v is required \(row 2, column v\)/],
  [Day, ['01/02/2024'], /ambiguous: "01\/02\/2024" may have its day or its month first.*\(row 2, column v\)/],
  [Day, ['13/1/2024', '1/13/2024', '1/2/2024'], /ambiguous.*row 3/],
  [Day, ['31/01/24'], /century/],
  [Day, ['31.02.2024'], /must be a date/],
  [Day, ['31.01.2024 08:00'], /must be a date/],
  [Type.Array(Type.String()), ['a, b'], /must be a list, as JSON/],
])
  t.test(`refuses ${cells.join(' and ')}`, async (t) =>
    t.throws(() => column(type, cells), { statusCode: 400, code: 'FST_FMT_INVALID_VALUE', message }),
  )

t.test('a setting does not outweigh what a file shows', async (t) => {
  const [Prices, european] = [listOf({ a: Type.String(), v: Decimal() }), { delimiter: ';', decimal: ',' }]
  t.equal(read(Prices, 'a,v\nx,1.250', european)[0].v, '1.250')
  t.throws(() => read(Prices, 'a;v\nx;1.250\ny;2.5', european), /does not keep to the decimal mark "," \(row 2/)
})

t.test('refuses what is no whole table', async (t) => {
  for (const [text, message, options] of [
    ['1,Zoë,22.5,007', /no header that names its columns, which are Id, Name, Tax, Land.Code/],
    ['Id,Tax\n1,2', /no column for Name \(row 1\)/],
    ['Id,Name,Tax,ID\n', /a column twice \(row 1, column Id\)/],
    ['Towns\n\nId,Name,Tax,Land.Code\n\n1,a,2,\n1,a,22,5,', /5 cells under a header of 4.*\(row 6\)/],
    ['Id,Tax,Name\n1,2,a\n1,2', /2 cells under a header of 3 \(row 3\)/],
    ['Id,Name,Tax\n1,"a\nb",2\n1,"a,2\n', /not closed \(row 3, column Name\)/],
    ['Id,Name,Tax\n1,"a"b,2', /after a closing quote \(row 2, column Name\)/],
    [CLEAN, /more items than the limit of 1/, { limits: { items: 1 } }],
    [iconv.encode(CLEAN.replace('Zoë', 'Зоя'), 'windows-1251'), /not UTF-8.*csv.charset/],
  ])
    t.throws(() => read(Towns, text, options), { statusCode: 400, message })
})

t.test('many rows may end with a delimiter, but not differ in their lengths', async (t) => {
  const file = `Id,Name,Tax\n${'1,a,2,\n'.repeat(3000)}`
  t.equal(read(Towns, file).length, 3000)
  t.throws(() => read(Towns, `${file}x,a,2,`), /row 3002, column Id/)
  t.throws(() => read(Towns, `${file}1,a,2`), /3 cells, but row 2 has 4 \(row 3002/)
})

t.test('variants share a table, and a type within itself is JSON', async (t) => {
  const Shape = Type.Object({ id: Type.Integer() }, { title: 'Shape' })
  const options = [
    Extend(Shape, { size: Type.Integer() }, { title: 'Box' }),
    Extend(Shape, { size: Type.String(), ink: Nullable(Type.String()) }, { title: 'Label' }),
  ]
  const Shapes = Type.Array(Variants(options, { discriminator: 'is' }))
  const shapes = [
    { is: 'Box', id: 1, size: 7 },
    { is: 'Label', id: 2, size: '7', ink: null },
  ]
  t.equal(write(Shapes, shapes), 'is,id,size,ink\r\nBox,1,7,\r\nLabel,2,7,\r\n')
  t.strictSame(read(Shapes, write(Shapes, shapes)), shapes)
  t.throws(() => read(Shapes, 'is,id,size,ink\nBox,1,7,red'), /ink must be empty.*row 2, column ink/)
  t.throws(() => read(Shapes, 'is,id,size\nBall,1,7'), /body\/0\/is must be one of "Box", "Label".*row 2, column is/)
  const Chain = Type.Array(Type.Recursive((Self) => Type.Object({ n: Type.Integer(), next: Type.Optional(Self) })))
  const chain = [{ n: 1, next: { n: 2, next: { n: 3 } } }]
  t.strictSame(read(Chain, write(Chain, chain)), chain)
})

t.test('a union is read by the option that a row fits, and a choice has one member', async (t) => {
  const Pay = Type.Union([
    Type.Object({ by: Type.Literal('card'), no: Type.String() }),
    Type.Object({ by: Type.Literal('bill'), no: Type.Integer(), due: Nullable(Day) }),
  ])
  const Sales = listOf({ Pay, To: Choice({ mail: Type.String(), desk: Nullable(Type.Integer()) }) })
  const sales = [
    { Pay: { by: 'card', no: '7' }, To: { mail: 'a' } },
    { Pay: { by: 'bill', no: 7, due: null }, To: { desk: null } },
  ]
  t.strictSame(read(Sales, write(Sales, sales)), sales)
  t.throws(() => read(Sales, 'Pay.by,Pay.no,Pay.due,To.mail\nbill,x,,a'), /must be an integer.*row 2, column Pay.no/)
})

const text = fc.string({ unit: fc.constantFrom(...'aé😀=+-@\'",;|\t\r\n 0.'), maxLength: 5 })
const Wide = listOf({
  ...{ text: Nullable(Type.String()), n: Nullable(Type.Number()), price: Nullable(Decimal()), id: Nullable(Int64()) },
  ...{ at: Nullable(DateTime()), 'a "b",\nc': Type.Optional(Type.String()), bytes: Nullable(Bytes()) },
  inner: Nullable(Type.Object({ ok: Type.Boolean(), tags: Type.Array(Type.String()) })),
})
const record = (members, options) => fc.record(members, { noNullPrototype: true, ...options })
const members = {
  text: fc.option(text),
  n: fc.option(fc.oneof(fc.double(), fc.constant(1.234))),
  price: fc.constantFrom(null, '1.234', '-0.50', '1000'),
  id: fc.option(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
  at: fc.option(fc.date({ noInvalidDate: true })),
  bytes: fc.option(fc.uint8Array({ maxLength: 3 })),
  inner: fc.option(record({ ok: fc.boolean(), tags: fc.array(text, { maxLength: 2 }) })),
}
const tables = fc.array(record({ ...members, 'a "b",\nc': text }, { requiredKeys: Object.keys(members) }), {
  maxLength: 4,
})

t.test('what is written is read back, and no cell is a formula', async (t) => {
  const options = fc.constantFrom({}, { delimiter: ';', decimal: ',' }, { delimiter: '\t' }, { decimal: ',' })
  const property = fc.property(tables, options, (rows, options) => {
    const file = write(Wide, rows, options)
    assert.deepEqual(read(Wide, file, { ...options, nonFinite: true }), rows)
    const cells = file.match(new RegExp(`"(?:[^"]|"")*"|[^"\\r\\n${options.delimiter ?? ','}]+`, 'g'))
    for (const cell of cells) assert.doesNotMatch(cell, /^"?(?:[\t\r]|\s*[=+@]|\s*-(?![\d.,]+(e[+-]\d+)?"?$))/)
  })
  t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: runs(400), includeErrorInReport: true }))
})

t.test('a mutated file is read, or refused on purpose', async (t) => {
  const wide = codec(csvFormat, Wide)
  const files = mutated(tables.map(wide.encode), [...'",;\t\r\n\'/.0', '""', '1,234', '1/2/2024', '{"__proto__":1}'])
  const property = fc.property(files, (file) => {
    try {
      wide.decode(file)
    } catch (error) {
      assert.deepEqual([error.statusCode, error.cause], [400, undefined])
    }
  })
  t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: runs(1000), includeErrorInReport: true }))
})

t.test('on routes', async (t) => {
  async function* rows() {
    yield* towns
  }
  const app = await appWith({}, async (scope) => {
    await scope.register(csv, { bom: false }).register(query)
    scope.post('/', { schema: { body: Towns, response: { 200: Towns } } }, async ({ body }) => body)
    scope.post(
      '/checked',
      { schema: { body: listOf({ To: Type.Object({ 'a/b': Type.String({ format: 'email' }) }) }) } },
      async () => [],
    )
    scope.post('/one', { schema: { body: Towns.items, response: { 200: Towns.items } } }, async ({ body }) => body)
    scope.get('/', { schema: { response: { 200: Towns } }, config: { queryable: { envelope: true } } }, async () =>
      rows(),
    )
  })
  t.match(await post(app, '/', 'text/csv', CLEAN), {
    body: CLEAN,
    headers: { 'content-type': 'text/csv; charset=utf-8' },
  })
  t.equal((await post(app, '/', 'text/csv; charset=latin1', Buffer.from(CLEAN, 'latin1'))).body, CLEAN)
  t.match((await post(app, '/', 'text/csv', 'Id,Name,Tax\nx,a,')).json(), {
    statusCode: 400,
    message: /row 2, column Id/,
  })
  t.match((await post(app, '/checked', 'text/csv', 'Title\n\nTo.a/b\na@b.example\nnone')).json(), {
    code: 'FST_ERR_VALIDATION',
    message: /must match format "email" \(row 5, column To.a\/b\)$/,
  })
  t.equal((await post(app, '/one', 'text/csv', CLEAN)).statusCode, 415, 'only lists are read')
  t.equal((await post(app, '/one', JSON_TYPE, '{"Id":1,"Name":"a","Tax":null}', 'text/csv')).json().Id, 1)

  const streamed = await get(app, '/?$select=Land/Code,Name', 'text/csv')
  t.same([streamed.body, streamed.headers['content-length']], ['Name,Land.Code\r\nZoë,007\r\nLyon,\r\n', undefined])
  t.equal((await get(app, '/?$select=Id&$top=0', 'text/csv')).body, 'Id\r\n')
  await t.rejects(
    appWith({}, (scope) => scope.register(csv, { delimiter: ':' })),
    /"csv.delimiter" must be/,
  )
})

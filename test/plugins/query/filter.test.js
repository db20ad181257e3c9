import assert from 'node:assert/strict'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { Enumeration, Extend, Variants } from 'fastify-formats/schemas'
import odata from 'odata-query'
import t from 'tap'
import { SEED, runs } from '../../support/contracts.js'
import { mutated } from '../../support/documents.js'
import { GUID, QUERY_NOISE, Row, expressions, queryApp, unset } from '../../support/queries.js'

const Line = Type.Object({ count: Type.Integer(), marks: Type.Array(Type.Integer()) })
const Wide = Extend(Row, {
  lines: Type.Array(Line, { default: [] }),
  state: Enumeration({ Off: 0, On: 1 }, { default: 'Off' }),
  notes: Type.Optional(Type.Integer({ wireName: 'Card-No' })),
})
const nulls = { n: null, big: null, price: null, ratio: null, name: null, ok: null, at: null, key: null, tags: null }
const data = [
  {
    Id: 1,
    n: 7,
    big: 2n ** 53n,
    price: '0.10',
    ratio: 2.5,
    name: "L'Aquila",
    ok: true,
    at: new Date('2020-02-29T23:30:00Z'),
    key: GUID.toUpperCase(),
    tags: ['a', 'b'],
    home: { town: 'Oslo' },
    lines: [{ count: 2, marks: [7] }],
    state: 'On',
    ...{ size: 'Small', may: ['Read', 'Write'], opens: '07:30:00', wait: 'PT30M', day: new Date(2020, 1, 29) },
  },
  {
    Id: 2,
    n: -7,
    big: 2n ** 53n + 1n,
    price: '0.30',
    ratio: -2.5,
    name: 'Rome & 😀, and',
    ok: false,
    at: new Date('1999-01-01T00:00:00Z'),
    key: null,
    tags: [],
    lines: [
      { count: 1, marks: [] },
      { count: 5, marks: [1] },
    ],
    notes: 1,
    ...{ size: 'Large', may: ['Read'], opens: '08:00:00+01:00', wait: 'PT2H' },
  },
  { Id: 3, ...nulls, secret: 'hush' },
].map((row) => ({ ...unset, ...row }))
const app = await queryApp(Wide, async () => data)
const ask = (query, target = app) => target.inject({ url: '/', query })
const idsOf = (response) => (response.statusCode === 200 ? response.json().map((row) => row.Id) : response.body)

for (const [$filter, ...ids] of [
  ['Id eq 1 or Id eq 2 and n eq 0', 1],
  ['(Id eq 1 or Id eq 2) and n lt 0', 2],
  ['Id add 2 mul 3 eq 7', 1],
  ['10 sub Id sub 6 eq 1', 3],
  ['Id gt 1 eq false', 1],
  ['not ok eq true', 2],
  ['n div 2 eq -3 and n mod 2 eq -1 and -n eq 7', 2],
  ['n divby 2 eq 3.5', 1],
  ['Id div (Id sub 1) eq null', 1],
  ['Id EQ 1 AND TRUE', 1],
  ['n eq null', 3],
  ['n ne 7', 2, 3],
  ['n lt 100', 1, 2],
  ['not (n lt 100)', 3],
  ['n ge null', 3],
  ['n add 1 eq null', 3],
  ['not ok', 2],
  ['ok or Id eq 3', 1, 3],
  ['not (ok and Id eq 1)', 2, 3],
  ["not contains(Name,'Rome')", 1],
  ['n in (7, null)', 1, 3],
  ['big eq 9007199254740993', 2],
  ['big in (9007199254740992L)', 1],
  ['big add 1 eq 9007199254740993', 1],
  ['price add 0.2 eq 0.3', 1],
  ['price eq 0.3M', 2],
  ['price lt 0.100000000000000000001', 1],
  ['round(ratio) eq -3 and floor(ratio) eq -3 and ceiling(ratio) eq -2 and ratio gt -INF', 2],
  ["Name eq 'L''Aquila'", 1],
  ["endswith(Name,', and') and length(Name) eq 13 and indexof(Name,',') eq 8", 2],
  ["substring(Name,-2) eq substring(Name,length(Name) sub 2) and contains(Name,'Aq')", 1],
  ["substringof('Aq',Name) eq true and substring(Name,2,2) eq 'Aq'", 1],
  ["toupper(trim(concat(' ',home/town))) eq 'OSLO'", 1],
  ['home/town eq null and home eq null', 2, 3],
  [`key eq ${GUID} and key eq guid'${GUID.toUpperCase()}' and key eq '${GUID}'`, 1],
  ['at eq 2020-03-01T01:30:00+02:00 and at eq 2020-03-01T01:30:00 02:00', 1],
  ["at lt datetime'2000-01-01T00:00' and at eq datetimeoffset'1998-12-31T19:00:00-05:00'", 2],
  [
    'year(at) eq 2020 and month(at) eq 2 and day(at) eq 29 and hour(at) eq 23 and date(at) eq 2020-02-29 and time(at) eq 23:30:00',
    1,
  ],
  ["at add duration'PT30M' eq 2020-03-01 and at lt now()", 1],
  ["state eq Shop.State'Off'", 2, 3],
  ["size eq '6' and size eq 6 and Shop.Size'6' eq size and size in (6, 'Huge')", 2],
  ['size gt 1', 2],
  ["size gt 'Large'", 1],
  ["size has '2'", 2],
  ["may has Shop.May'Read,Write' and may eq 3", 1],
  ["may eq 'Read' and may ne 'Write'", 2],
  ['Name in ["L\'Aquila", "\\u0061\\"", null]', 1, 3],
  ['Id in [2,3] and not (Id in [])', 2, 3],
  ['n eq @none and not (Id in @none)', 3],
  ["opens ge 08:00 and opens eq 08:00:00 and hour(opens) eq 8 and startswith(opens,'08')", 2],
  ["opens eq '07:30' and opens eq '07:30:00' and opens in (07:30) and opens lt '08'", 1],
  ["wait gt duration'PT1H' and wait gt 'PT45M' and wait eq 'PT120M'", 2],
  ["totalseconds(wait mul 2) eq 3600 and at add wait eq 2020-03-01 and at add 'PT30M' eq 2020-03-01", 1],
  ['at lt maxdatetime() and at gt mindatetime()', 1, 2],
  ["at add duration'P9999999D' eq null and ratio mul INF sub ratio mul INF eq null", 1, 2, 3],
  ["contains(cast(big,'Edm.String'),'993') and cast(price,Edm.String) eq '0.30' and cast(size,Edm.Int32) eq 6", 2],
  ["cast(at,Edm.Date) eq 2020-02-29 and day eq 2020-02-29 and cast(day,Edm.String) eq '2020-02-29'", 1],
  ['$this/Id eq 3', 3],
  ['Card-No eq 1', 2],
  ['tags/any()', 1],
  ["'b' in tags and tags/$count eq 2", 1],
  ['lines/all(l: l/count gt 1)', 1, 3],
  ['lines/any(l: l/marks/any(m: m eq $it/n and l/count eq 2))', 1],
]) {
  t.test($filter, async (t) => t.same(idsOf(await ask({ $filter })), ids))
}

t.test('an alias holds a value, a list or an expression', async (t) => {
  const aliases = { '@ids': '[1,@two]', '@two': '2', '@test': 'n lt 0 or Id eq 3', '@empty': '' }
  t.same(idsOf(await ask({ $filter: 'Id in @ids and @test and @empty eq null', ...aliases })), [2])
})

t.test('durations are ordered by their length', async (t) => t.same(idsOf(await ask({ $orderby: 'wait' })), [3, 1, 2]))

const buildQuery = odata.default ?? odata
for (const [options, ...ids] of [
  [{ filter: { Name: { contains: '& 😀' }, not: { ok: true } } }, 2],
  [{ filter: { or: [{ Name: "L'Aquila" }, { n: null }] }, orderBy: ['Id desc'] }, 3, 1],
  [{ filter: { at: { ge: new Date('2000-01-01') }, key: { type: 'guid', value: GUID }, home: { town: 'Oslo' } } }, 1],
  [{ filter: { lines: { any: { count: { in: [5, 6] } } }, 'length(Name)': { gt: 3 } } }, 2],
  [{ filter: { price: { eq: { type: 'decimal', value: '0.1' } }, tags: { any: {} } }, select: ['Id', 'home/town'] }, 1],
  [
    {
      filter: { Id: { eq: { type: 'alias', name: 'id', value: 2 } } },
      aliases: [{ type: 'alias', name: 'id', value: 2 }],
    },
    2,
  ],
  [{ orderBy: [['price', 'asc']], skip: 1, top: 1, count: true }, 1],
]) {
  t.test(`odata-query: ${buildQuery(options)}`, async (t) =>
    t.same(idsOf(await app.inject(`/${buildQuery(options)}`)), ids),
  )
}

for (const [query, message, code = 'BAD_QUERY'] of [
  [{ $filter: "secret eq 'hush'" }, /"secret" is no member.*position 1\)/],
  [{ $filter: "name eq 'a'" }, /"name" is no member that can be queried; there is "Name"/],
  [{ $filter: 'home.town eq null' }, /a path has \/ between/],
  [{ $filter: "Name = 'a'" }, /compared with eq \(position 6\)/],
  [{ $filter: 'constructor/name eq 1' }, /"constructor" is no member/],
  [{ $filter: "Id eq 'x'" }, /cannot compare an integer with a string \(position 4\)/],
  [{ $filter: 'Id eq' }, /found the end \(position 6\)/],
  [{ $filter: "Name eq 'a" }, /not closed \(position 9\)/],
  [{ $filter: '(Id eq 1' }, /expected "\)"/],
  [{ $filter: 'Id eq 1; process.exit()' }, /unexpected ";.*position 8/],
  [{ $filter: 'Id' }, /must be a boolean/],
  [{ $filter: '' }, /found the end/],
  [{ $filter: 'Id div 0 eq 1' }, /division by zero/],
  [{ $filter: 'at eq 2021-02-29' }, /is no date/],
  [{ $filter: 'at eq 2031-01-01T24:00:00Z' }, /is no date/],
  [{ $filter: "at eq '2031-01-01T24:00:00Z'" }, /is no date/],
  [{ $filter: 'opens eq 24:00' }, /is no time/],
  [{ $filter: "opens eq 'noon'" }, /is no time/],
  [{ $filter: "wait in ('soon')" }, /is no duration/],
  [{ $filter: "size eq 'small'" }, /one of "Small", "Large", "Huge", and never small \(position 6\)/],
  [{ $filter: "size in ('Small','2')" }, /never 2/],
  [{ $filter: "may has 'Delete'" }, /never Delete/],
  [{ $filter: "'Delete' in may" }, /never Delete/],
  [{ $filter: 'Name in ["\\ud800"]' }, /is no string/],
  [{ $filter: 'cast(Name,Edm.Int32) eq 1' }, /cannot cast a string/],
  [{ $filter: 'Id eq @a', '@a': ['1', '2'] }, /@a must appear once \(position 7\)/],
  [{ $filter: 'Id eq @a', '@a': '@a' }, /limit of 32/, 'QUERY_TOO_LARGE'],
  [
    { $filter: Array(30).fill('Id in @a').join(' or '), '@a': `[${Array(2000).fill(1)}]` },
    /aliases/,
    'QUERY_TOO_LARGE',
  ],
  [{ $filter: 'contains(Id,Name)' }, /argument 1 of contains must be a string/],
  [{ $filter: "matchesPattern(Name,'a')" }, /not supported/],
  [{ $orderby: 'tags' }, /^\$orderby: cannot order/],
  [{ $select: 'Id,secret' }, /^\$select: "secret"/],
  [{ $top: '-1' }, /\$top must be/],
  [{ $skip: '1e3' }, /\$skip must be/],
  [{ $count: 'yes' }, /\$count must be/],
  [{ $top: ['1', '2'] }, /once/],
  [{ $expand: 'home' }, /\$expand is not supported/],
  [{ $filter: `Name eq '${'a'.repeat(5000)}'` }, /4096/, 'QUERY_TOO_LARGE'],
  [{ $filter: `${'('.repeat(40)}ok${')'.repeat(40)}` }, /limit of 32/, 'QUERY_TOO_LARGE'],
  [{ $filter: Array(300).fill('ok').join(' or ') }, /limit of 400/, 'QUERY_TOO_LARGE'],
  [{ $filter: 'tags/any(a: tags/any(b: tags/any(c: true)))' }, /limit of 2/, 'QUERY_TOO_LARGE'],
]) {
  t.test(`refuses ${JSON.stringify(query).slice(0, 60)}`, async (t) =>
    t.match((await ask(query)).json(), { statusCode: 400, code: `FST_FMT_${code}`, message }),
  )
}

t.test('members narrows what may be named', async (t) => {
  const narrow = await queryApp(Wide, async () => data, { members: ['Name', 'lines/count'] })
  t.same(idsOf(await ask({ $filter: 'lines/any(l: l/count eq 5)', $orderby: 'Name' }, narrow)), [2])
  for (const query of [
    { $filter: 'Id eq 1' },
    { $filter: 'lines/any(l: l/marks/any())' },
    { $orderby: 'n' },
    { $select: 'lines' },
  ]) {
    t.equal((await ask(query, narrow)).statusCode, 400)
  }
})

t.test('a member that only some variants declare is hidden', async (t) => {
  const Base = Type.Object({ Id: Type.Integer() }, { title: 'Base' })
  const mixed = await queryApp(
    Variants([Base, Extend(Base, { pin: Type.Integer() }, { title: 'More' })], { discriminator: 'is' }),
    async () => [
      { Id: 1, pin: 1 },
      { Id: 2, is: 'More', pin: 2 },
    ],
  )
  t.same(idsOf(await ask({ $filter: "is eq 'Base'", $select: 'Id' }, mixed)), [1])
  for (const $filter of ['pin eq 1', "is eq 'Less'"]) t.equal((await ask({ $filter }, mixed)).statusCode, 400)
})

t.test('rows are queried as the reply shows them', async (t) => {
  const Point = Type.Transform(Type.String())
    .Decode(String)
    .Encode(({ x }) => `x${x}`)
  const Loose = Type.Object({ Id: Type.Integer(), at: Type.String({ format: 'date-time' }), point: Point })
  const loose = await queryApp(Loose, async () => [{ toJSON: () => ({ Id: '10', at: new Date(0), point: { x: 1 } }) }])
  t.same(idsOf(await ask({ $filter: "Id gt 9 and at lt 1970-01-02 and point eq 'x1'" }, loose)), [10])
  t.same(
    (
      await ask({ $filter: '$it gt 1', $orderby: '$it desc' }, await queryApp(Type.Integer(), async () => [1, 2, 3]))
    ).json(),
    [3, 2],
  )
})

t.test('a mutated filter is run or refused, never a 500', async (t) => {
  const property = fc.asyncProperty(mutated(expressions.test, QUERY_NOISE), async ($filter) => {
    const { statusCode, body } = await ask({ $filter })
    assert.ok(statusCode === 200 || (statusCode === 400 && /position \d+/.test(body)), body)
  })
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(1500), includeErrorInReport: true }))
})

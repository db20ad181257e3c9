// Rows to query, and generated queries over them.
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import query from 'fastify-formats/query'
import { DateTime, Decimal, Enumeration, Flags, Int64, Nullable } from 'fastify-formats/schemas'
import { appWith } from './app.js'

export const Row = Type.Object(
  {
    Id: Type.Integer(),
    n: Nullable(Type.Integer()),
    big: Nullable(Int64()),
    price: Nullable(Decimal()),
    ratio: Nullable(Type.Number()),
    name: Nullable(Type.String(), { wireName: 'Name' }),
    ok: Nullable(Type.Boolean()),
    at: Nullable(DateTime()),
    key: Nullable(Type.String({ format: 'uuid' })),
    tags: Nullable(Type.Array(Nullable(Type.String()))),
    home: Type.Optional(Type.Object({ town: Nullable(Type.String()) })),
    size: Nullable(Enumeration({ Small: 1, Large: 6, Huge: 7 })),
    may: Flags({ Read: 1, Write: 2 }),
    weight: Nullable(Type.Number()),
    day: Nullable(Type.String({ format: 'date' })),
    seen: Nullable(DateTime()),
    opens: Nullable(Type.String({ format: 'time' })),
    wait: Nullable(Type.String({ format: 'duration' })),
    marks: Type.Array(Type.Integer()),
    value: Nullable(Type.String()),
  },
  { title: 'Row' },
)

/** The members of a row that most tests have no use for. */
export const unset = {
  size: null,
  may: [],
  weight: null,
  day: null,
  seen: null,
  opens: null,
  wait: null,
  marks: [],
  value: null,
}

export const listOf = (row) => ({ response: { 200: Type.Array(row) } })

/** An app whose route `/` is queryable. */
export function queryApp(row, handler, queryable = true, settings = {}) {
  return appWith(settings, async (scope) =>
    (await scope.register(query)).get('/', { schema: listOf(row), config: { queryable } }, handler),
  )
}

const one = (...choices) => fc.constantFrom(...choices)
const orNull = (...choices) => one(null, ...choices)
export const GUID = '0f8fad5b-d9cb-469f-a165-70867728950e'
const TEXTS = ['', 'a', 'B', 'ab', " L'a ", '%_\\', '😀x', '\uFFFDa', '\ta']
const DATES = ['1969-12-31T23:59:59.250Z', '2020-02-29T00:00:00Z', '2020-02-29T23:30:15.5Z']

export const rows = fc.record(
  {
    n: orNull(-7, 0, 1, 2, 2147483647),
    big: orNull(1n, -(2n ** 63n), 2n ** 53n, 2n ** 53n + 1n),
    price: orNull('0.00', '1.50', '-2.5', '2', '0.10000000000000000001'),
    ratio: orNull(0, 0.1, 2.5, -1.5, 2, 1e300, -1e-300),
    name: orNull(...TEXTS),
    ok: orNull(true, false),
    at: orNull(...DATES.map((text) => new Date(text))),
    key: orNull(GUID, GUID.replace('0f', 'ff')),
    tags: fc.option(fc.array(orNull('a', 'B'), { maxLength: 2 })),
    home: fc.record({ town: orNull('a', 'ab') }),
    size: orNull('Small', 'Large', 'Huge'),
    may: fc.subarray(['Read', 'Write']),
    weight: orNull(0.1, 2.5, -1.5, 16777216),
    day: orNull('2020-02-29', '2020-03-01', '1969-12-31'),
    seen: orNull(...DATES.map((text) => new Date(text))),
    opens: orNull('00:00:00', '08:00:00', '23:30:15.5'),
    wait: orNull('PT30M', 'PT1H', 'P1DT0.5S'),
    marks: fc.array(one(1, 7, 70000), { maxLength: 2 }),
    value: orNull('a', 'A', 'ab'),
  },
  { noNullPrototype: true },
)

/** Fills a template's places from generators. */
const filled = (template, ...parts) => fc.tuple(...parts).map((values) => String.raw(template, ...values))

export const expressions = fc.letrec((tie) => {
  const [whole, exact, number, text, date, span, test] = 'whole exact number text date span test'.split(' ').map(tie)
  const either = (...choices) => fc.oneof({ maxDepth: 3, depthIdentifier: 'query' }, ...choices)
  const comparison = one('eq', 'ne', 'gt', 'ge', 'lt', 'le')
  const compared = (operand) => filled`(${operand} ${comparison} ${fc.oneof(operand, operand, operand, one('null'))})`
  return {
    whole: either(
      one('n', 'Id', 'big', '1', '-2', '9007199254740993L'),
      filled`(${whole} ${one('add', 'sub', 'mul', 'div', 'mod')} ${whole})`,
      filled`${one('year', 'month', 'day', 'hour', 'minute', 'second')}(${date})`,
      filled`length(${text})`,
      filled`indexof(${text},${text})`,
      one('tags/$count', '(-n)', 'hour(opens)', 'cast(size,Edm.Int32)'),
      filled`cast(${fc.oneof(exact, one('ratio', 'INF'))},Edm.Int64)`,
    ),
    exact: either(
      one('price', '1.5', '0.1M', 'n'),
      whole,
      filled`(${exact} ${one('add', 'sub', 'mul', 'div', 'divby', 'mod')} ${exact})`,
      filled`${one('round', 'floor', 'ceiling')}(${exact})`,
      filled`totalseconds(${span})`,
    ),
    number: either(
      one('ratio', 'weight', '25e-1', '0.1', '1e308', '5e-324', 'INF', 'n', 'price'),
      filled`(ratio ${one('add', 'sub', 'mul', 'div')} ${number})`,
      filled`${one('round', 'floor', 'ceiling')}(ratio)`,
      filled`fractionalseconds(${date})`,
    ),
    text: either(
      one('Name', 'Name', 'home/town', 'value', ...TEXTS.map((each) => `'${each.replaceAll("'", "''")}'`)),
      filled`${one('tolower', 'toupper', 'trim')}(${text})`,
      filled`cast(${fc.oneof(whole, date, one('price', 'ratio', 'weight', 'ok', 'key', 'day'))},'Edm.String')`,
      filled`concat(${text},${text})`,
      filled`substring(${text},${whole}${fc.oneof(one(''), filled`,${whole}`)})`,
    ),
    date: either(
      one('at', 'at', 'seen', 'day', '2020-02-29', '2020-03-01T01:30:15.5+02:00', 'maxdatetime()', 'mindatetime()'),
      filled`date(${date})`,
      filled`(${date} ${one('add', 'sub')} ${span})`,
    ),
    span: either(
      one('wait', "duration'P1DT0.5S'", "duration'PT1H'", "duration'P9999999D'"),
      filled`(${date} sub ${date})`,
      filled`(${span} ${one('mul', 'div')} ${one('2', '1.5', 'n', '9007199254740993')})`,
    ),
    test: either(
      fc.oneof(
        ...[whole, exact, number, text, date, span].map(compared),
        filled`(size ${comparison} ${one("'Large'", "'7'", '1', 'null')})`,
        filled`(${one('size has', 'may has', 'may eq')} ${one("'1'", '2', "'3'")})`,
        filled`(opens ${comparison} ${one('08:00', "'08:00:00'", '23:30:15.500', 'time(at)')})`,
        filled`marks/any(m: m ${one('eq 7', 'in (1,70000)', 'eq 9007199254740993', 'eq 7 or m eq n')})`,
        filled`${one('weight in (0.1,2.5)', 'day in (2020-02-29,null)', 'size in ["Small",7]', "'a' in tags", 'value in tags')}`,
        one('ok', `(key eq ${GUID})`, `(key gt guid'${GUID}')`, '(time(at) ge 23:30:15)'),
      ),
      compared(test),
      filled`(${test} ${one('and', 'or')} ${test})`,
      filled`(not (${test}))`,
      filled`${one('contains', 'startswith', 'endswith')}(${text},${text})`,
      filled`${exact} in (${one('', '1', '2,null', '1.5,9007199254740993')})`,
      filled`${text} in ('a',${one('null', "'ab'")})`,
      filled`tags/${one('any', 'all')}(t: ${one('t eq Name', "contains(t,'a')", 'tags/any(u: u gt t)')} ${one('and', 'or')} ${test})`,
    ),
  }
})

export const queries = fc.record(
  {
    $filter: expressions.test,
    $orderby: fc
      .array(
        filled`${fc.oneof(one('ok', 'key', 'size', 'wait', 'opens', 'weight'), expressions.exact, expressions.text, expressions.date)} ${one('asc', 'desc')}`,
        { minLength: 1, maxLength: 2 },
      )
      .map(String),
    $skip: one('0', '3'),
    $top: one('0', '20'),
  },
  { requiredKeys: ['$filter'], noNullPrototype: true },
)

export const QUERY_NOISE = [
  ...'()[]"\',/:-@$*. 09eé\0',
  ' eq ',
  ' in ',
  'not ',
  'null',
  '$it',
  'tags',
  'home',
  '/any(',
  '/$count',
  ' div ',
  '1e999',
  '9'.repeat(30),
  "duration'P9999999D'",
  'INF',
  '__proto__',
]

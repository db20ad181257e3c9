// Rows to query, and generated queries over them.
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import query from 'fastify-formats/query'
import { DateTime, Decimal, Int64, Nullable } from 'fastify-formats/schemas'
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
  },
  { title: 'Row' },
)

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
    ratio: orNull(0, 0.1, 2.5, -1.5, 2),
    name: orNull(...TEXTS),
    ok: orNull(true, false),
    at: orNull(...DATES.map((text) => new Date(text))),
    key: orNull(GUID, GUID.replace('0f', 'ff')),
    tags: fc.option(fc.array(orNull('a', 'B'), { maxLength: 2 })),
    home: fc.record({ town: orNull('a', 'ab') }),
  },
  { noNullPrototype: true },
)

/** Fills a template's places from generators. */
const filled = (template, ...parts) => fc.tuple(...parts).map((values) => String.raw(template, ...values))

export const expressions = fc.letrec((tie) => {
  const [whole, exact, number, text, date, test] = ['whole', 'exact', 'number', 'text', 'date', 'test'].map(tie)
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
      one('tags/$count', '(-n)'),
    ),
    exact: either(
      one('price', '1.5', '0.1M', 'n'),
      whole,
      filled`(${exact} ${one('add', 'sub', 'mul', 'div', 'divby', 'mod')} ${exact})`,
      filled`${one('round', 'floor', 'ceiling')}(${exact})`,
    ),
    number: either(
      one('ratio', '25e-1', 'n', 'price'),
      filled`(ratio ${one('add', 'sub', 'mul', 'div')} ${number})`,
      filled`${one('round', 'floor', 'ceiling')}(ratio)`,
      filled`fractionalseconds(${date})`,
    ),
    text: either(
      one('Name', 'Name', 'home/town', ...TEXTS.map((each) => `'${each.replaceAll("'", "''")}'`)),
      filled`${one('tolower', 'toupper', 'trim')}(${text})`,
      filled`concat(${text},${text})`,
      filled`substring(${text},${whole}${fc.oneof(one(''), filled`,${whole}`)})`,
    ),
    date: either(
      one('at', 'at', '2020-02-29', '2020-03-01T01:30:15.5+02:00'),
      filled`date(${date})`,
      filled`(${date} ${one('add', 'sub')} duration'P1DT0.5S')`,
    ),
    test: either(
      fc.oneof(
        ...[whole, exact, number, text, date].map(compared),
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
        filled`${fc.oneof(one('ok', 'key'), expressions.exact, expressions.text, expressions.date)} ${one('asc', 'desc')}`,
        { minLength: 1, maxLength: 2 },
      )
      .map(String),
    $skip: one('0', '3'),
    $top: one('0', '20'),
  },
  { requiredKeys: ['$filter'], noNullPrototype: true },
)

export const QUERY_NOISE = [
  ..."()',/:-@$*. 09eé\0",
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

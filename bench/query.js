// Filtering 100,000 rows, from the option's text to the matching rows, beside the same filter written by hand.
import assert from 'node:assert/strict'
import { Type } from '@sinclair/typebox'
import { DateTime, Nullable, contractOf } from 'fastify-formats/schemas'
import { queryOf } from '../build/modules/plugins/query/parse/options.js'
import { pageOfArray } from '../build/modules/plugins/query/memory/page.js'
import { DEFAULT_QUERY_LIMITS } from '../build/modules/plugins/query/tree.js'
import { median, printTable, ratio, timesInTurn } from './measure.js'

const Row = Type.Object({
  ...{
    Id: Type.Integer(),
    Name: Type.String(),
    Price: Type.Number(),
    Town: Nullable(Type.String()),
    Added: DateTime(),
  },
  ...{ Maker: Type.Object({ Country: Type.String() }), Tags: Type.Array(Type.String()) },
})
const rows = Array.from({ length: 100_000 }, (_, Id) => ({
  Id,
  Name: `Bracket ${(Id * 7919) % 10_000}`,
  Price: ((Id * 104_729) % 10_000) / 100,
  Town: ['Oslo', 'Lyon', null, 'Kyoto', 'Perth'][Id % 5],
  Added: new Date(1.6e12 + Id * 1e6),
  Maker: { Country: ['NO', 'FR', 'JP'][Id % 3] },
  Tags: Id % 7 ? ['steel'] : ['steel', 'sale'],
}))

const since = Date.parse('2022-01-01')
const filters = {
  'Price lt 10': (row) => row.Price < 10,
  "Price gt 50 and Town eq 'Oslo' or Id lt 100": (row) => (row.Price > 50 && row.Town === 'Oslo') || row.Id < 100,
  "contains(tolower(Name),'t 12')": (row) => row.Name.toLowerCase().includes('t 12'),
  "Maker/Country in ('NO','JP') and Added ge 2022-01-01": (row) =>
    ['NO', 'JP'].includes(row.Maker.Country) && row.Added.getTime() >= since,
  "Tags/any(t: t eq 'sale')": (row) => row.Tags.some((tag) => tag === 'sale'),
  'Id mod 10 eq 3': (row) => row.Id % 10 === 3,
}

const vocabulary = { row: contractOf(Row), limits: DEFAULT_QUERY_LIMITS }
const contendersOf = ([$filter, byHand]) => ({
  ours: () =>
    pageOfArray(
      rows,
      queryOf({ $filter }, vocabulary, () => false),
    ).rows,
  byHand: () => rows.filter(byHand),
})

// All of them run before any is timed, as on a server that has seen many kinds of query.
for (const { ours, byHand } of Object.entries(filters).map(contendersOf)) assert.deepEqual(ours(), byHand())
const results = []
for (const entry of Object.entries(filters)) {
  const { ours, byHand } = await timesInTurn(contendersOf(entry))
  results.push([entry[0], (median(ours) / 1000).toFixed(1), ratio(ours, byHand)])
}
printTable(['$filter', 'Ours, ms', 'Time × Array.filter'], results)

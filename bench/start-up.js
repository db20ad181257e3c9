// The time from loading the packages to `ready()` with 500 routes, each with schemas of its own. Every start is a new process.
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { Type } from '@sinclair/typebox'
import { inTurn, median, printTable, ratio } from './measure.js'

const KINDS = {
  plain: () => ({ Sku: Type.String(), Quantity: Type.Integer(), Gift: Type.Optional(Type.Boolean()) }),
  rich: ({ DateTime, Decimal, Int64, Nullable }) => ({
    Id: Int64(),
    Price: Decimal(),
    Placed: DateTime(),
    Note: Nullable(Type.String()),
  }),
  // The same as plain Fastify would declare it.
  nearest: () => ({
    Id: Type.Integer(),
    Price: Type.Number(),
    Placed: Type.String({ format: 'date-time' }),
    Note: Type.Union([Type.String(), Type.Null()]),
  }),
}

async function start(withSuite, kind) {
  const begin = performance.now()
  const vocabulary = kind === 'rich' ? await import('fastify-formats/schemas') : undefined
  const schemas = Array.from({ length: 500 }, (_, index) => {
    const Line = Type.Object(KINDS[kind](vocabulary), { title: 'Line' })
    return Type.Object(
      { [`Id${index}`]: Type.Integer(), Customer: Type.String(), Lines: Type.Array(Line) },
      { title: `Order${index}` },
    )
  })
  const { default: Fastify } = await import('fastify')
  const app = Fastify()
  if (withSuite) await app.register(await import('fastify-formats'))
  schemas.forEach((schema, index) => {
    const response = { 200: schema }
    if (index % 2 === 0) app.post(`/orders${index}`, { schema: { body: schema, response } }, async () => ({}))
    else
      app.get(
        `/orders${index}/:id`,
        { schema: { params: Type.Object({ id: Type.Integer() }), response } },
        async () => ({}),
      )
  })
  await app.ready()
  return performance.now() - begin
}

if (process.argv[2]) console.log(await start(process.argv[2] === 'suite', process.argv[3]))
else {
  const run = (given) => Number(execFileSync(process.execPath, [fileURLToPath(import.meta.url), ...given]))
  const rows = []
  for (const [kind, peer] of Object.entries({ plain: 'plain', rich: 'nearest' })) {
    const { plain, suite } = await inTurn({ plain: ['plain', peer], suite: ['suite', kind] }, 7, run)
    rows.push([`500 routes, ${kind} types`, median(plain).toFixed(0), ratio(suite, plain)])
  }
  printTable(['Start-up', 'Plain, ms', 'Time with the suite × plain'], rows)
}

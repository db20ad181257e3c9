// The time from loading the packages to `ready()` with 500 routes, each with schemas of its own. Every start is a new process.
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { Type } from '@sinclair/typebox'
import { inTurn, median, printTable, ratio } from './measure.js'

async function start(withSuite) {
  const schemas = Array.from({ length: 500 }, (_, index) => {
    const Line = Type.Object(
      { Sku: Type.String(), Quantity: Type.Integer(), Gift: Type.Optional(Type.Boolean()) },
      { title: 'Line' },
    )
    return Type.Object(
      { [`Id${index}`]: Type.Integer(), Customer: Type.String(), Lines: Type.Array(Line) },
      { title: `Order${index}` },
    )
  })
  const begin = performance.now()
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

if (process.argv[2]) console.log(await start(process.argv[2] === 'suite'))
else {
  const run = (name) => Number(execFileSync(process.execPath, [fileURLToPath(import.meta.url), name]))
  const { plain, suite } = await inTurn({ plain: 'plain', suite: 'suite' }, 9, run)
  printTable(
    ['Start-up', 'Plain, ms', 'Time with the suite × plain'],
    [['500 routes', median(plain).toFixed(0), ratio(suite, plain)]],
  )
}

import { PGlite } from '@electric-sql/pglite'
import t from 'tap'
import { buildApp } from '../../../build/postgres-import/app.js'

t.test('a file is loaded whole, or not at all', async (t) => {
  const database = await PGlite.create()
  t.teardown(() => database.close())
  const app = await buildApp(database)
  const file = `id;payer;amount;paid\n${'9007199254740993;Zoë;0,10;31.01.2024\n'.repeat(2500)}`
  const post = async (payload) =>
    (
      await app.inject({
        method: 'POST',
        url: '/payments',
        headers: { 'content-type': 'text/csv', accept: 'application/json' },
        payload,
      })
    ).json()
  const stored = async () =>
    (await database.query('SELECT count(*)::int, sum(amount), max(id)::text FROM payments')).rows

  t.match(await post(`${file}1;Ann;-1;31.01.2024`), {
    statusCode: 400,
    message: /^body\/2500\/amount .*\(row 2502, column amount\)/,
  })
  t.same(await stored(), [{ count: 0, sum: null, max: null }])
  t.same(await post(file), { loaded: 2500 })
  t.same(await stored(), [{ count: 2500, sum: '250.00', max: '9007199254740993' }])
})

// Callbacks and a state for each session, with Mono's WCF at the other end. The contract is imported from the C#.
import { readFileSync } from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import { createClient } from 'fastify-formats/client'
import service from 'fastify-formats/service'
import t from 'tap'
import { appWith } from '../support/app.js'
import { imported } from '../support/importing.js'
import { compile, monoHost, run } from './tools.js'

const program = await compile(t, 'Duplex')
const { module, errors } = await imported({ 'Duplex.cs': readFileSync('test/interop/dotnet/Duplex.cs') })
const { services, hosts, settings } = module
t.strictSame([errors, hosts.ITill.session], [[], {}])

t.test("WCF's client calls us", async (t) => {
  let port
  const ended = []
  const app = await appWith(settings, (app) =>
    app.register(service, {
      contract: services.ITill,
      tcp: { port: 0, path: '/till', onListen: (address) => (port = address.port) },
      session: { open: () => ({ total: 0, receipt: 'unpaid' }), close: ({ total }) => ended.push(total) },
      handlers: {
        Add: ({ amount }, { soap }) => (soap.session.total += amount),
        async Pay({ by }, { soap: { session, callback } }) {
          await callback.Changed({ total: session.total })
          session.receipt = await callback.Confirm({ question: `${session.total} by ${by}?` })
        },
        Receipt: (_input, { soap }) => soap.session.receipt,
      },
    }),
  )
  const { stdout } = await run('mono', [program, 'client', `net.tcp://127.0.0.1:${port}/till`]).finally(() =>
    app.close(),
  )
  t.strictSame(stdout.trim().split('\n'), ['2|5|10', '5|yes: 5 by card?|unpaid'])
  t.strictSame(ended.sort(), [10, 5])
})

t.test("our client calls WCF's host", async (t) => {
  const baseUrl = await monoHost(t, (origin) => [program, 'host', `${origin}/till`], 'net.tcp')
  const totals = []
  let onAsked
  const asked = new Promise((resolve) => (onAsked = resolve))
  const callbacks = {
    Changed: ({ total }) => totals.push(total),
    Confirm: ({ question }) => (onAsked(), `yes: ${question}`),
  }
  const [first, second] = [0, 1].map(() =>
    createClient(services.ITill, { baseUrl, soap: '/till', timeout: 20_000, ...settings, callbacks }),
  )
  t.teardown(() => Promise.all([first.close(), second.close()]))
  t.strictSame(
    [await first.Add({ amount: 2 }), await first.Add({ amount: 3 }), await second.Add({ amount: 10 })],
    [2, 5, 10],
  )
  await first.Pay({ by: 'card' })
  // Mono takes the next message for the callback's answer, whatever that message is.
  await asked
  await setImmediate()
  t.strictSame([totals, await first.Receipt(), await second.Receipt()], [[5], 'yes: 5 by card?', 'unpaid'])
})

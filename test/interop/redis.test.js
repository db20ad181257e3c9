// Two processes of the Redis example share security contexts and nonces.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { Type } from '@sinclair/typebox'
import { createClient } from 'fastify-formats/client'
import { defineService } from 'fastify-formats/schemas'
import t from 'tap'

const probe = createServer().listen(0, '127.0.0.1')
await once(probe, 'listening')
const { port } = probe.address()
await once(probe.close(), 'close')

/** Starts a program, and gives the first output that matches. */
function start(command, args, ready, env) {
  const child = spawn(command, args, {
    env: { ...process.env, NODE_OPTIONS: '', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  t.teardown(() => child.kill('SIGKILL'))
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', () => reject(new Error(`${command} has ended`)))
    child.stdout.on('data', (data) => ready.test(data) && resolve(String(data).trim()))
  })
}

await start('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', ''], /Ready to accept/)
const env = { REDIS_URL: `redis://127.0.0.1:${port}`, PASSWORD: 'sesame', PORT: '0' }
const origins = await Promise.all(
  [0, 1].map(() => start(process.execPath, ['build/redis-sessions/server.js'], /http/, env)),
)
const Desk = defineService({ name: 'Desk', namespace: 'urn:desk', operations: { WhoAmI: { output: Type.String() } } })

/** A client whose requests go to the processes in turn. `again` sends a request once more, to the next process. */
function alternating(options) {
  const sent = []
  const again = (init) => fetch(`${origins[sent.push(init) % 2]}/desk`, init)
  const client = createClient(Desk, {
    baseUrl: origins[0],
    soap: '/desk',
    fetch: (_url, init) => again(init),
    ...options,
  })
  return { client, sent, again }
}

t.test('a context that one process issues holds in the other, until either cancels it', async (t) => {
  const { client, sent, again } = alternating({
    usernameToken: { username: 'clerk', password: 'sesame' },
    secureConversation: true,
  })
  const answers = [await client.WhoAmI(), await client.WhoAmI()]
  t.match(answers, [/^clerk at/, /^clerk at/])
  t.not(answers[0], answers[1])
  await client.close()
  t.equal(sent.length, 4, 'one Issue, two calls and one Cancel')
  for (let count = 0; count < 2; count++) t.match(await (await again(sent[1])).text(), /BadContextToken/)
})

t.test('a nonce that one process has seen is refused by the other', async (t) => {
  const { client, sent, again } = alternating({
    usernameToken: { username: 'clerk', password: 'sesame', digest: true },
  })
  t.match(await client.WhoAmI(), /^clerk at/)
  t.match(await (await again(sent[0])).text(), /Nonce has been used before/)
})

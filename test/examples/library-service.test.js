import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createClient } from 'fastify-formats/client'
import t from 'tap'
import { Library } from '../../build/library-service/contract.js'

t.test('one store is behind the web routes, SOAP and net.tcp, and one hook guards them all', async (t) => {
  const env = { ...process.env, PORT: '0', TCP_PORT: '0', TOKEN: 'sesame' }
  const server = spawn(process.execPath, ['build/library-service/server.js'], { env })
  t.teardown(() => server.kill())
  const printed = String(await once(server.stdout, 'data'))
  const [http, tcp] = [/http:\/\/[\d.:]+/, /net\.tcp:\/\/[\d.:]+/].map((pattern) => pattern.exec(printed)[0])

  const doors = [{ baseUrl: http }, { baseUrl: http, soap: '/soap' }, { baseUrl: tcp, soap: '/soap' }]
  const clients = doors.map((options) => createClient(Library, options))
  const book = { Title: 'Emma', Price: '9.90', Added: new Date(0), InPrint: null, Tags: ['old'] }
  for (const [at, client] of clients.entries()) {
    const id = await client.AddBook({ book })
    t.strictSame(await clients.at(at - 1).GetBook({ id }), book)
    await t.rejects(client.RemoveBook({ id }), { message: 'only librarians may remove books' })
    await client.RemoveBook({ id }, at ? { soapHeaders: { Token: 'sesame' } } : { headers: { 'x-token': 'sesame' } })
    await t.rejects(client.GetBook({ id }), { fault: 'NotFound', detail: { Id: id } })
    await client.close()
  }
  await clients[2].close()
})

// Serves a million rows to itself over loopback, and prints how many arrived in each format.
import { get } from 'node:http'
import { once } from 'node:events'
import { Type } from '@sinclair/typebox'
import csv from 'fastify-formats/csv'
import ndjson from 'fastify-formats/ndjson'
import { JSON_TYPE, XML, appWith } from './app.js'
import { Note } from './samples.js'

async function* rows() {
  for (let Id = 0; Id < 1e6; Id++) yield { Id, Text: `§ ${'padding '.repeat(15)}${Id}` }
}

const app = await appWith({}, async (scope) =>
  (await scope.register(csv).register(ndjson)).get('/', { schema: { response: { 200: Type.Array(Note) } } }, async () =>
    rows(),
  ),
)
const url = await app.listen({ host: '127.0.0.1', port: 0 })
for (const accept of [JSON_TYPE, XML, 'text/csv', 'application/x-ndjson']) {
  const [response] = await once(get(url, { headers: { accept } }), 'response')
  let count = 0
  for await (const chunk of response.setEncoding('utf8')) count += chunk.split('§').length - 1
  console.log(response.headers['content-type'].split(';')[0], count)
}
await app.close()

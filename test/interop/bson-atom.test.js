import { Type } from '@sinclair/typebox'
import bson from 'fastify-formats/bson'
import { Bytes, DateTime, Decimal, Int64, Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { buildApp } from '../../build/recipes/directory.js'
import { appWith } from '../support/app.js'
import { compile, python, run, serve } from './tools.js'

const Row = Type.Object({
  Id: Int64(),
  Name: Type.String(),
  At: DateTime(),
  Raw: Bytes(),
  Ratio: Type.Number(),
  Count: Nullable(Type.Integer()),
  Sum: Type.Optional(Decimal()),
})
const row = {
  Id: 2n ** 63n - 1n,
  Name: 'Zoë 007',
  At: new Date('2020-02-29T01:02:03.004Z'),
  Raw: Uint8Array.of(0, 255),
  Ratio: 0.1,
  Count: null,
}

async function echoServer(t, seen) {
  const schema = { body: Type.Array(Row), response: { 200: Type.Array(Row) } }
  return serve(
    t,
    await appWith({}, async (scope) =>
      (await scope.register(bson)).post('/', { schema }, async ({ body }) => (seen.push(...body), body)),
    ),
  )
}

t.test("Python's bson", async (t) => {
  const seen = []
  const program = `
import bson, datetime, sys, urllib.request
sent = {'0': {'Id': 2**63 - 1, 'Name': 'Zo\\u00eb 007', 'At': datetime.datetime(2020, 2, 29, 1, 2, 3, 4000), 'Raw': b'\\x00\\xff',
              'Ratio': 0.1, 'Count': None, 'Sum': bson.Decimal128('19.90')}}
request = urllib.request.Request(sys.argv[1], bson.encode(sent), {'Content-Type': 'application/bson'})
print(urllib.request.urlopen(request).read() == bson.encode(sent))`
  t.equal(await python(program, await echoServer(t, seen)), 'True')
  t.strictSame(seen, [{ ...row, Sum: '19.90' }])
})

t.test('Json.NET', async (t) => {
  const seen = []
  const folder = '/usr/lib/cli/Newtonsoft.Json-5.0'
  const program = await compile(t, 'BsonClient', [`${folder}/Newtonsoft.Json.dll`])
  t.equal((await run('mono', [program, await echoServer(t, seen)])).stdout, 'same\n')
  t.strictSame(seen, [row])
})

t.test('feedparser reads the feed and an entry without complaint', async (t) => {
  const url = await serve(t, await buildApp())
  const program = `
import feedparser, json, sys
for path in ['/files', '/files/r%C3%A9sum%C3%A9.pdf']:
    feed = feedparser.parse(sys.argv[1] + path)
    print(json.dumps([bool(feed.bozo), feed.version, [[e.title, e.author, e.updated_parsed[:3], e.link] for e in feed.entries]]))`
  const [feed, entry] = (await python(program, url)).split('\n').map((line) => JSON.parse(line))
  const second = ['résumé.pdf', 'Archive', [2024, 2, 1], `${url}/files/r%C3%A9sum%C3%A9.pdf`]
  t.same(feed, [
    false,
    'atom10',
    [['Q&A <draft>.txt', 'Archive', [2024, 3, 1], `${url}/files/Q%26A%20%3Cdraft%3E.txt`], second],
  ])
  t.same(entry, [false, 'atom10', [second]])
})

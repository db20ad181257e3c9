import assert from 'node:assert/strict'
import { get } from 'node:http'
import { once } from 'node:events'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { createClient } from 'fastify-formats/client'
import t from 'tap'
import { SEED, runs } from '../../../support/contracts.js'
import { Text, contractOf, dotnet, telling, webApp } from '../../../support/web.js'

const TEMPLATES = [
  ...[
    '',
    'a/{x}',
    'a/new',
    'a/{x}/b',
    'a/new/c',
    'a/{x}.{y}',
    'a/v{x}',
    'a/{x}.json',
    'list/',
    'w/{*rest}',
    'w/one',
    'any/*',
  ],
  ...[
    'd/{x=1}/{y=null}',
    'q',
    'q?k={x}&l={y}',
    'm?do=a',
    'm?do=b&n={x}',
    'é t/{x}'.replace(' ', '%20'),
    'PUT a/{x}',
    '* star',
    'POST star',
  ],
  'TEST odd',
]

t.test('a URL finds its template', async (t) => {
  const app = await webApp(telling(TEMPLATES))
  for (const [request, expected, headers] of [
    ['/', ''],
    ['/A/Xy', 'a/{x}|Xy'],
    ['/a/NEW', 'a/new'],
    ['/a/new/b', 'a/{x}/b|new'],
    ['/a/p.q.r', 'a/{x}.{y}|p|q.r'],
    ['/a/p.json', 'a/{x}.json|p'],
    ['/a/v2.json', 'a/v{x}|2.json'],
    ['/a/.q', 'a/{x}|.q'],
    ['/a/a%2Fb+%zz%C3%A9', 'a/{x}|a/b+%zzé'],
    ['/w/', 'w/{*rest}|'],
    ['/w/one/two', 'w/{*rest}|one/two'],
    ['/w/ONE', 'w/one'],
    ['/any/x/y', 'any/*'],
    ['/d', 'd/{x=1}/{y=null}|1|null'],
    ['/d/5/', 'd/{x=1}/{y=null}|5|null'],
    ['/d/5/6', 'd/{x=1}/{y=null}|5|6'],
    ['/q?k=1', 'q'],
    ['/q?L=2&k=1&k=a+b', 'q?k={x}&l={y}|1,a b|2'],
    ['/m?DO=b', 'm?do=b&n={x}|null'],
    ['/%C3%89%20T/1', 'é%20t/{x}|1'],
    ['PUT /a/new', 'PUT a/{x}|new'],
    ['DELETE /star', '* star'],
    ['POST /star', 'POST star'],
    ['POST /odd', 'TEST odd', { 'x-http-method-override': 'TEST' }],
  ]) {
    const [path, method] = request.split(' ').reverse()
    t.equal((await app.inject({ method, url: `/s.svc${path}`, headers })).json(), expected, request)
  }
  for (const [request, statusCode, headers = {}] of [
    ['/a/', 404, { 'content-type': /html/ }],
    ['/a/x/', 404],
    ['/m?do=A', 404],
    ['/list?a=1', 307, { location: '/s.svc/list/?a=1' }],
    ['/w', 307],
    ['', 307, { location: '/s.svc/' }],
    ['DELETE /a/x', 405, { allow: /^GET, PUT$/ }],
    ['HEAD /q', 405],
    ['/~refused', 404],
  ]) {
    const [path, method] = request.split(' ').reverse()
    t.match(await app.inject({ method, url: `/s.svc${path}` }), { statusCode, headers }, request)
  }
})

t.test('what WCF does not start with fails at start-up', async (t) => {
  for (const [templates, message] of [
    [['a/{x}', 'A/{y}'], /Op1 cannot be told from "a\/\{x\}" of IStore.Op0/],
    [['a?k={x}', 'a?l={y}'], /cannot be told/],
    [['a?m=1', 'a?n=1'], /cannot be told/],
    [['{x}{y}'], /IStore.Op0: .*needs a literal between/],
    [['*/a'], /wildcard must be the last/],
    [['{x}?k={X}'], /variable "X" twice/],
    [['a?{x}=1'], /must be key=/],
  ])
    await t.rejects(webApp(telling(templates)), { code: 'FST_FMT_BAD_SETUP', message }, String(templates))
  const input = Type.Object({ a: Text, b: Text })
  await t.rejects(webApp({ Op: { uriTemplate: '{a}', input, run() {} } }), /GET has no body/)
  await t.rejects(webApp({ Op: { method: 'POST', uriTemplate: 'x', input, run() {} } }), /a and b for the body/)
})

t.test("the app's own routes stay, and a prefix may be absent or have a parameter", async (t) => {
  const before = (app) => app.get('/health', async () => 'up').get('/*', async () => 'page')
  const app = await webApp(telling(['{x}', 'a/{x}']), { prefix: '', before })
  t.same(await Promise.all(['/health', '/other', '/b/c'].map(async (url) => (await app.inject(url)).body)), [
    'up',
    '"{x}|other"',
    'page',
  ])
  const Op = {
    uriTemplate: 'a/{x}',
    input: Type.Object({ x: Text }),
    output: Text,
    run: ({ x }, { params, url }) => params.tenant + x + url,
  }
  t.equal((await (await webApp({ Op }, { prefix: '/:tenant/s' })).inject('/Acme/S/A/1')).json(), 'Acme1/Acme/s/a/1')
})

t.test('a guard sees one spelling of a URL, however it was sent', async (t) => {
  let seen
  const before = (app) =>
    app.addHook('onRequest', async ({ url, params, query }) => void (seen = [url, { ...params }, query.mode]))
  const app = await webApp(telling(['Admin/{x=keys}?mode=all']), { before })
  t.teardown(() => app.close())
  const { port } = new URL(await app.listen({ host: '127.0.0.1', port: 0 }))
  const escaped = (character) => `%${character.charCodeAt(0).toString(16)}`
  const spelled = (text, ...more) =>
    fc
      .tuple(...[...text].map((each) => fc.constantFrom(each, escaped(each), ...more.map((change) => change(each)))))
      .map((all) => all.join(''))
  const anyCase = (text) =>
    spelled(
      text,
      (each) => each.toUpperCase(),
      (each) => each.toLowerCase(),
    )
  const slash = fc.constantFrom('/', '\\', '/./', '/z/../', '/%2e/')
  const parts = [
    fc.constantFrom('/', 'http://host/'),
    anyCase('s.svc'),
    slash,
    anyCase('Admin'),
    slash,
    fc.oneof(spelled('keys'), fc.constant('')),
  ]
  const property = fc.asyncProperty(fc.tuple(...parts), anyCase('mode'), spelled('all'), async (path, key, value) => {
    const [response] = await once(
      get({ host: '127.0.0.1', port, path: `${path.join('')}?z=1&${key}=${value}` }),
      'response',
    )
    assert.equal(response.resume().statusCode, 200)
    assert.deepEqual(seen, ['/s.svc/Admin/keys?mode=all&z=1', { x: 'keys' }, 'all'])
  })
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(150), includeErrorInReport: true }))
})

t.test('any text reaches the handler through the client, on the web and by SOAP', async (t) => {
  const operations = telling(['p/{a}/x-{b}/{*c}?k={d}&m=1', 'p/fixed/x-y/z'])
  let url
  const app = await webApp(operations, {
    soap: '/soap',
    before: (app) => app.addHook('preHandler', async (request) => void (url = request.url)),
  })
  t.teardown(() => app.close())
  const baseUrl = `${await app.listen({ host: '127.0.0.1', port: 0 })}/s.svc`
  const [web, soap] = [{}, { soap: '/soap' }].map((more) =>
    createClient(contractOf(operations), { baseUrl, ...dotnet, ...more }),
  )
  const text = fc
    .string({ unit: fc.constantFrom(...'aZ /?#%&=+\\é😀:.'), minLength: 1 })
    .filter((each) => !/(^|\/)\.\.?(\/|$)/.test(each))
  const property = fc.asyncProperty(fc.record({ a: text, b: text, c: text, d: text }), async (input) => {
    for (const client of [web, soap])
      assert.equal(await client.Op0(input), ['p/{a}/x-{b}/{*c}?k={d}&m=1', ...Object.values(input)].join('|'))
  })
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(60), includeErrorInReport: true }))
  await soap.Op0({ a: 'a', b: 'b', c: 'c', d: 'secret' })
  t.equal(url, '/s.svc/p/a/x-b/c')
  await t.rejects(soap.Op0({ a: 'fixed', b: 'y', c: 'z', d: null }), /uriTemplate does not take/)
})

// What an import asks of the network. Every server here is the test's own, on loopback.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { attempt, element, folderWith, imported, r, schema, simple } from '../../support/importing.js'

const OTHER = schema(simple('N', 'xs:int', ''), 'urn:o')
const importing = (location) =>
  schema(`<xs:import namespace="urn:o" schemaLocation="${location}"/>${element('r', 'o:N', 'xmlns:o="urn:o"')}`)
const redirect = (location) => (response) => response.writeHead(302, { location }).end()

/** Each route is a document, or a function that answers. */
async function serve(t, routes) {
  const asked = []
  const server = createServer(({ url }, response) => {
    asked.push(url)
    const route = routes[url] ?? (() => response.writeHead(404).end())
    return typeof route === 'string' ? response.end(route) : route(response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close().closeAllConnections())
  const origin = `http://127.0.0.1:${server.address().port}`
  return { origin, asked, at: (path) => new URL(path, origin) }
}

async function refuses(t, given, message) {
  const { status, errors } = await attempt(given)
  t.equal(status, 1)
  t.match(errors[0], message)
}

t.test('imports come from the same origin, relative to where a redirect led', async (t) => {
  const { at, asked } = await serve(t, {
    '/s?key=k1': redirect('/v2/s'),
    '/v2/s': importing('s?xsd=1'),
    '/v2/s?xsd=1': OTHER,
  })
  const { xml, text } = await imported(at('/s?key=k1'))
  t.equal(xml().decode(r('5')), 5)
  t.strictSame(asked, ['/s?key=k1', '/v2/s', '/v2/s?xsd=1'])
  t.notMatch(text, /k1/, "the URL's key is not in the module")
})

const elsewhere = {
  'an import': (home) => home.at('/imports'),
  'a redirect': (home) => home.at('/redirects'),
  'a local file': (home, away) => importing(away.at('/o')),
}
for (const [name, entryOf] of Object.entries(elsewhere)) {
  t.test(`${name} reaches another origin only with --allow-origin`, async (t) => {
    const away = await serve(t, { '/o': OTHER, '/s': importing('o') })
    const home = await serve(t, { '/imports': importing(away.at('/o')), '/redirects': redirect(away.at('/s').href) })
    await refuses(t, entryOf(home, away), /see --allow-origin/)
    t.strictSame(away.asked, [])
    const { xml } = await imported(entryOf(home, away), ['--allow-origin', away.origin])
    t.equal(xml().decode(r('5')), 5)
  })
}

t.test('a local file that names a URL gets the file beside it', async (t) => {
  const { at, asked } = await serve(t, { '/s?xsd=1': OTHER })
  const { xml } = await imported({ 'main.xsd': importing(at('/s?xsd=1')), 'saved.xsd': OTHER })
  t.strictSame([xml().decode(r('5')), asked], [5, []])
})

t.test('a remote document cannot name a local file', async (t) => {
  const file = pathToFileURL(join(folderWith({ 'o.xsd': OTHER }), 'o.xsd')).href
  const { at } = await serve(t, { '/imports': importing(file), '/redirects': redirect(file) })
  await refuses(t, at('/imports'), /cannot find "file:/)
  await refuses(t, at('/redirects'), /redirects to file:.*not allowed/)
})

t.test('a DTD is not fetched', async (t) => {
  const { at, asked } = await serve(t, { '/s': `<!DOCTYPE s SYSTEM "s.dtd">${OTHER}` })
  t.strictSame([(await attempt(at('/s'))).status, asked], [0, ['/s']])
})

t.test("the reply's charset is used", async (t) => {
  const bytes = Buffer.from(schema(element('é')), 'latin1')
  const { at } = await serve(t, {
    '/s': (response) => response.setHeader('content-type', 'text/xml; charset=iso-8859-1').end(bytes),
  })
  t.strictSame(Object.keys((await imported(at('/s'))).module.elements), ['é'])
})

t.test('a password in a URL is not shown', async (t) => {
  const { at } = await serve(t, {})
  const { status, errors } = await attempt(Object.assign(at('/s'), { username: 'ann', password: 'sesame' }))
  t.equal(status, 1)
  t.match(errors[0], /cannot have a password/)
  t.notMatch(errors[0], /sesame/)
})

t.test('a status, endless redirects and a large reply are errors', async (t) => {
  const { at, asked } = await serve(t, {
    '/loop': redirect('/loop'),
    '/large': (response) => response.end(Buffer.alloc(65 * 2 ** 20)),
  })
  await refuses(t, at('/loop'), /redirects too often/)
  t.equal(asked.length, 6)
  await refuses(t, at('/none'), /cannot fetch http:.*\/none: the status is 404/)
  await refuses(t, at('/large'), /larger than 64 MiB/)
})

t.test('the documents are counted', async (t) => {
  // A file that is not there counts too, and is much quicker than a request.
  const imports = Array.from({ length: 2000 }, (_, n) => `<xs:import namespace="urn:${n}" schemaLocation="${n}.xsd"/>`)
  await refuses(t, schema(imports.join('')), /more than 2000 documents/)
})

import { codec } from 'fastify-formats'
import atom, { atomFormat } from 'fastify-formats/atom'
import t from 'tap'
import { JSON_TYPE, XML, appWith, get, typeOf } from '../../../support/app.js'
import { note, returnsNote } from '../../../support/samples.js'

const ATOM = 'application/atom+xml'
const written = (kind, value) =>
  codec(atomFormat, undefined, { [kind]: () => value })
    .encode({})
    .replace(/^<\?xml.*?>/, '')
const head = { id: 'urn:a', title: 'a & b', updated: new Date(0) }
const headXml = '<id>urn:a</id><title>a &amp; b</title><updated>1970-01-01T00:00:00.000Z</updated>'
const entry = { ...head, author: 'A', content: 'c' }

t.test('documents', (t) => {
  t.equal(
    written('feed', {
      ...head,
      author: { name: 'A', email: 'a@example.org' },
      link: { rel: 'self', href: '/?a&b' },
      entries: [{ ...head, categories: ['"'], content: { html: '<b>' } }],
    }),
    `<feed xmlns="http://www.w3.org/2005/Atom">${headXml}<author><name>A</name><email>a@example.org</email></author><link href="/?a&amp;b" rel="self"/>` +
      `<entry>${headXml}<category term="&quot;"/><content type="html">&lt;b&gt;</content></entry></feed>`,
  )
  t.match(
    written('entry', { ...entry, published: '2001-02-03T04:05:06+07:00' }),
    /^<entry xmlns=.*<published>2001-02-03T04:05:06\+07:00</,
  )
  t.equal(
    written('service', {
      workspaces: [{ title: 'w', collections: [{ href: '/c', title: 'c', accept: ['image/*'] }] }],
    }),
    '<service xmlns="http://www.w3.org/2007/app" xmlns:atom="http://www.w3.org/2005/Atom"><workspace><atom:title>w</atom:title>' +
      '<collection href="/c"><atom:title>c</atom:title><accept>image/*</accept></collection></workspace></service>',
  )
  t.end()
})

for (const [kind, value, message] of [
  ['feed', { ...head, id: undefined }, /reply\/id is required/],
  ['feed', { ...head, id: '7' }, /id must be an absolute IRI/],
  ['feed', { ...head, updated: '2001-02-03T04:05:06' }, /updated must be .* zone/],
  ['feed', { ...head, entires: [] }, /entires is none of/],
  ['feed', { ...head, entries: [{ ...entry, author: undefined }] }, /entries\/0\/author is required/],
  ['entry', { ...entry, content: undefined, link: { rel: 'edit', href: '/' } }, /content is required/],
  ['entry', { ...entry, content: { src: '/a', type: 'image/png' } }, /summary is required/],
  ['entry', { ...entry, links: ['/a', '/b'] }, /two alternates/],
  ['service', { workspaces: [] }, /at least one/],
  ['service', { workspaces: [{ title: 'w', collections: [{ title: 'c' }] }] }, /collections\/0\/href is required/],
]) {
  t.test(`refuses ${message}`, async (t) =>
    t.throws(() => written(kind, value), { code: 'FST_FMT_UNWRITABLE', message }),
  )
}

const linking = (link) => ({ ...entry, link })
const elsewhere = (type) => ({ ...entry, summary: 's', content: { src: '/a', type } })
const accepting = (accept) => ({ workspaces: [{ title: 'w', collections: [{ href: '/', title: 'c', accept }] }] })

// Each row is a member, a document that has the text there, the texts that it may have, and those that it may not.
for (const [path, make, allowed, forbidden, kind = 'entry'] of [
  [
    'link/href',
    linking,
    ['/50%25', 'é/😀?\uE000#a/?', '//u:p@[::1]:80/a', 'http://[v1.a]', './a:b', '?a=1', '#top', 'mailto:a@b'],
    ['', '/50%off', '/%', 'a\tb', '/\x7F', '/\x85', '/\u202E', '/\uE000', '/\uFFFD', '?a[]=1', '#a#b', '1:b'],
  ],
  ['link/href', linking, [], ['http://a:b/', 'http://[1::2::3]/', 'http://[::1', 'http://a@b@c/', '/a b']],
  ['id', (id) => ({ ...entry, id }), ['tag:a.org,2031:b#c'], ['/a', 'urn:100%', 'urn:\x7F']],
  ['author/uri', (uri) => ({ ...entry, author: { name: 'A', uri } }), ['/~a'], ['/%a']],
  ['categories/scheme', (scheme) => ({ ...entry, categories: { term: 't', scheme } }), ['urn:a'], ['a', 'urn:%']],
  ['icon', (icon) => ({ ...head, icon }), ['i.png'], ['%.png'], 'feed'],
  ['link/rel', (rel) => linking({ href: '/', rel }), ['edit-media', 'http://a.org/r'], ['', 'a/b', '#a', 'a b']],
  ['link/type', (type) => linking({ href: '/', type }), ['multipart/mixed'], ['text/*', 'a/b c', 'a/b/c', 'a/b;']],
  [
    'content/type',
    elsewhere,
    ['image/svg+xml', 'text/plain; charset=utf-8'],
    ['multipart/mixed', 'Message/RFC822', 'html', 'image/*'],
  ],
  [
    'author/email',
    (email) => ({ ...entry, author: { name: 'A', email } }),
    ['a.b+c@d.org', '"a b"@[10.0.0.1]'],
    ['<a@b.org>', 'a..b@c', 'mailto:a@b', 'a@b,c', 'é@b'],
  ],
  [
    'updated',
    (updated) => ({ ...entry, updated }),
    ['2032-02-29T23:59:59.5-23:59'],
    ['2031-01-01T24:00:00Z', '2031-02-29T00:00:00Z', '2031-01-01T00:00:61Z', '2031-01-01T00:00:00+24:00'],
  ],
  ['accept', accepting, ['*/*', 'application/atom+xml;type=entry'], ['*/png', 'a/b, c/d'], 'service'],
]) {
  t.test(`the syntax of ${path}`, async (t) => {
    for (const text of allowed) t.match(written(kind, make(text)), text, text)
    for (const text of forbidden) {
      const refusal = { code: 'FST_FMT_UNWRITABLE', message: `/${path} must be` }
      t.throws(() => written(kind, make(text)), refusal, JSON.stringify(text))
    }
  })
}

t.test('alternates are compared by meaning', async (t) => {
  const byIri = { href: '/b', rel: 'http://www.iana.org/assignments/relation/alternate' }
  const inLanguages = ['en', 'EN'].map((hreflang) => ({ href: '/', hreflang }))
  for (const links of [['/a', byIri], inLanguages]) t.throws(() => written('entry', { ...entry, links }), /two alt/)
  t.match(written('entry', { ...head, author: 'A', link: byIri }), '<link href="/b"', 'it stands for content')
})

t.test('on routes', async (t) => {
  const mapped = (mapping) => ({ ...returnsNote, config: { formats: { atom: mapping } } })
  const app = await appWith({}, async (scope) => {
    await scope.register(atom)
    scope.get('/', mapped({ entry: (value) => ({ ...entry, content: JSON.stringify(value) }) }), async () => ({
      ...note,
      secret: 1,
    }))
    scope.get('/lacking', mapped({ feed: () => ({}) }), async () => note)
    scope.get('/unmapped', returnsNote, async () => note)
  })
  t.match(await get(app, '/', ATOM), {
    body: `<content>${JSON.stringify(note)}<`,
    headers: { 'content-type': `${ATOM}; type=entry; charset=utf-8` },
  })
  t.equal(typeOf(await get(app, '/', 'application/atomsvc+xml')), JSON_TYPE)
  t.equal(typeOf(await get(app, '/unmapped', ATOM)), JSON_TYPE)
  t.match(await get(app, '/lacking', ATOM), {
    statusCode: 500,
    body: /id is required/,
    headers: { 'content-type': XML },
  })
  await t.rejects(
    appWith({}, async (scope) => (await scope.register(atom)).get('/two', mapped({ feed() {}, entry() {} }), () => {})),
    /GET \/two: atom takes one/,
  )
})

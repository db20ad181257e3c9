import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec } from '../../../build/modules/plugins/index.js'
import { Bytes } from 'fastify-formats/schemas'
import { xmlFormat } from '../../../build/modules/plugins/xml.js'
import t from 'tap'
import { encodeMtom } from '../../../build/modules/plugins/soap/encodings/mtom.js'
import { WSSE } from '../../../build/modules/plugins/soap/security/names.js'
import { XOP, include, mimeProperty, multipart, part, rootPart, unpack } from '../../support/mime.js'

const RELATED = 'multipart/related; boundary=b'
const holding = (href) => rootPart(`<r>${include(href)}</r>`)
const root = holding('cid:a')
const inline = (text) => `<r>${Buffer.from(text, 'latin1').toString('base64')}</r>`
const sound = multipart(root, part('a', 'hi'))

t.test('the ways to write a message', async (t) => {
  const ways = {
    'a preamble and an epilogue': [`words --b\r\n--bb\r\n${sound}more`],
    'no last line ending': [sound.trimEnd()],
    'padding after boundaries': [sound.replace(/^--b(--)?/gm, '$& \t')],
    'bare line feeds': [sound.replaceAll('\r\n', '\n')],
    'a root that is not first': [multipart(part('a', 'hi'), root), `${RELATED}; start="<root>"`],
    'a start without brackets': [multipart(part('a', 'hi'), root), `${RELATED}; start=root`],
    'folded headers in any case': [
      multipart(root, 'content-id:\r\n\t<a>\r\nCONTENT-TRANSFER-ENCODING: 8Bit\r\n\r\nhi'),
    ],
    'an escaped URL': [multipart(holding('CID:http%3A%2F%2Fx%2F1%40y'), part('http://x/1@y', 'hi', '7bit'))],
    'an escaped Content-ID': [multipart(holding('cid:a%40b'), part('a%40b', 'hi'))],
    'a stray percent sign': [multipart(holding('cid:5%'), part('5%', 'hi'))],
    'parts that nothing refers to': [multipart(root, '\r\nx', '', part('z', '?', 'x-zip'), part('a', 'hi'))],
    'space around an Include': [
      multipart(rootPart(`<r>\n <Include xmlns="${XOP}" href="cid:a"><e/></Include>\n</r>`), part('a', 'hi')),
    ],
    base64: [multipart(root, part('a', 'aG\r\nk=\r\n', 'BASE64'))],
    'quoted-printable': [multipart(root, part('a', 'h= \r\n=69 \t', 'quoted-printable'))],
  }
  for (const [name, given] of Object.entries(ways)) t.equal(unpack(...given).xml, inline('hi'), name)
})

t.test('a part keeps every byte', async (t) => {
  const every = String.fromCharCode(...Array(256).keys())
  for (const body of ['', '\r\n', '\r\nx\r', every, 'x--b\r\n', '\r\n--bc\r\n', '\n--b\r\n', '\r\n--b--x', '\r\n--b x'])
    t.equal(unpack(multipart(root, part('a', body))).xml, inline(body))
  t.equal(unpack(multipart(root, 'Content-ID: <a>\r\n')).xml, inline(''))
  t.equal(unpack(multipart(root, part('a', 'a =\r\nb \r\n=ff=', 'quoted-printable'))).xml, inline('a b\r\n\xff'))
})

t.test('only an Include of XOP is replaced', async (t) => {
  const xml = `<r><Include href="cid:a"/><!--${include('cid:a')}--><![CDATA[${include('cid:a')}]]></r>`
  t.equal(unpack(multipart(rootPart(xml), part('a', 'hi'))).xml, xml)
})

t.test("the root's charset", async (t) => {
  for (const [charset, encoding] of Object.entries({ 'iso-8859-1': 'latin1', 'utf-16': 'utf16le', 'UTF-8': 'utf8' })) {
    const of = (xml) =>
      rootPart(Buffer.from(xml, encoding).toString('latin1'), `application/xop+xml;charset=${charset};type=text/xml`)
    const { xml, charset: given } = unpack(multipart(of(`<r a="é">${include('cid:a')}</r>`), part('a', 'hi')))
    t.same([xml, given], ['<r a="é">aGk=</r>', 'utf-8'])
    t.equal(unpack(multipart(of('<r>é</r>'))).charset, charset)
  }
})

t.test("the envelope's type and action", async (t) => {
  const [xop, soap] = ['application/xop+xml', 'application/soap+xml']
  const typeOf = (own, outer = '') => unpack(multipart(rootPart('<r/>', own)), RELATED + outer).type
  const nested = `"${soap}; action=\\"urn:a\\""`
  for (const given of [
    [`${xop}; type=${nested}`, '; start-info="text/xml"'],
    [xop, `; start-info=${nested}`],
    [`${xop}; type="${soap}"`, `; start-info=${nested}`],
    [`${xop};\r\n type="${soap}"`, '; action="urn:a"'],
    [`${xop}; type="${soap}"; action="urn:a"`],
  ])
    t.equal(typeOf(...given), `${soap}; action="urn:a"`)
  t.equal(typeOf('text/xml; charset=utf-8'), 'text/xml')
  t.throws(() => typeOf(xop), /must name its envelope's media type/)
})

t.test('bad messages', async (t) => {
  const within = (content) => multipart(rootPart(`<r>${content}</r>`), part('a', 'hi'))
  const one = include('cid:a')
  const cases = [
    ['syntax', /names no boundary/, sound, 'multipart/related'],
    ['syntax', /1 to 200 characters/, sound, 'multipart/related; boundary=""'],
    ['syntax', /no part starts with the boundary "c"/, sound, 'multipart/related; boundary=c'],
    ['syntax', /ends before its closing boundary/, sound.slice(0, -4)],
    ['syntax', /not like Name: value/, multipart('<r/>')],
    ['syntax', /Content-ID twice/, multipart(`Content-ID: <x>\r\n${root}`)],
    ['syntax', /not valid base64/, multipart(root, part('a', 'a!', 'base64'))],
    ['syntax', /not valid quoted-printable/, multipart(root, part('a', '=zz', 'quoted-printable'))],
    ['syntax', /not well-formed XML/, multipart(rootPart('<r>'))],
    ['syntax', /^(?!.*secret).*Security header/, within(`<Security xmlns="${WSSE}">a&secret;</Security>`)],
    ['value', /unknown transfer encoding "x-zip"/, multipart(root, part('a', '', 'x-zip'))],
    ['value', /no part for the xop:Include of "cid:a"/, multipart(root)],
    ['value', /two parts with the Content-ID "a"/, multipart(root, part('a', '1'), part('a', '2'))],
    ['value', /"z", which start names/, sound, `${RELATED}; start="<z>"`],
    ['value', /no cid: URL/, within(include('other.bin'))],
    ['value', /without an href/, within(`<Include xmlns="${XOP}"/>`)],
    ['value', /own root part/, within(include('cid:root'))],
    ...[one + one, `x${one}`, `${one}x`, `<e/>${one}`].map((each) => ['value', /whole content/, within(each)]),
    ['items', /more parts than the limit of 1/, sound, RELATED, { items: 1 }],
    ['items', /16384 bytes of headers/, multipart(`X: ${'x'.repeat(20_000)}\r\n${root}`)],
    ['depth', /depth limit/, within('<e>'.repeat(100))],
  ]
  for (const [kind, message, ...given] of cases) t.throws(() => unpack(...given), { kind, message }, message.source)
})

t.test('a message that is cut anywhere is refused', async (t) => {
  for (let end = 0; end < sound.trimEnd().length; end++) t.throws(() => unpack(sound.slice(0, end)), { kind: 'syntax' })
})

t.test('references cannot multiply memory', async (t) => {
  const repeating = (count) =>
    multipart(rootPart(`<r>${`<d>${include('cid:a')}</d>`.repeat(count)}</r>`), part('a', 'x'.repeat(300_000)))
  t.equal(unpack(repeating(3)).xml.length, 3 * 400_007 + 7)
  for (const count of [4, 5000]) t.throws(() => unpack(repeating(count)), { kind: 'items', message: /over 4 times/ })
})

t.test('awkward content takes linear time', async (t) => {
  const started = performance.now()
  const spaces = ' '.repeat(1_000_000)
  unpack(multipart(root, part('a', '\r\n--bx'.repeat(200_000))))
  unpack(`${'\n--bx'.repeat(200_000)}\n${sound}`)
  unpack(multipart(root, part('a', `${spaces}x`, 'quoted-printable')))
  unpack(multipart(rootPart(`<r>${`<d>${include('cid:a')}</d>`.repeat(10_000)}</r>`), part('a', spaces, 'base64')))
  t.ok(performance.now() - started < 10_000)
})

const files = codec(xmlFormat, Type.Object({ File: Type.Array(Bytes()) }, { title: 'Files' }))
const pack = (File, type = 'text/xml', action) => encodeMtom(() => String(files.encode({ File })), type, action)
const count = ({ body }) => body.toString('latin1').split(/Content-Transfer-Encoding: binary/i).length - 1

t.test('bytes are written as parts', async (t) => {
  const File = [Uint8Array.of(9, 0, 255, 13, 10, 9).subarray(1, 5), new Uint8Array(), Buffer.from('hello')]
  const packed = pack(File, 'text/xml; charset=utf-8', 'urn:a')
  t.match(
    packed.type,
    /^multipart\/related; type="application\/xop\+xml"; start="<[^"]+>"; boundary="[^"]{1,70}"; start-info="text\/xml"$/,
  )
  t.match(packed.body.toString(), 'Content-Type: application/xop+xml;charset=utf-8;type="text/xml"\r\n\r\n<')
  t.ok(packed.body.includes('\r\n\r\n\0\xff\r\n\r\n--', 0, 'latin1'))
  t.equal(count(packed), 2)
  t.same(String(packed.body).match(/binary/gi), ['Binary', 'binary'], 'so that zeep keeps a final line ending')
  t.equal(unpack(packed.body, packed.type).xml, String(files.encode({ File })))
  t.not(pack(File).type, packed.type, 'the boundary is new')
})

t.test('bytes beyond 900 parts stay inline', async (t) => {
  const File = Array.from({ length: 1100 }, (_, index) => Buffer.from(String(index)))
  const packed = pack(File)
  t.equal(count(packed), 900)
  t.equal(unpack(packed.body, packed.type).xml, String(files.encode({ File })))
})

t.test('an action of SOAP 1.2 cannot break its header', async (t) => {
  const { body, type } = pack([], 'application/soap+xml', 'urn:"é"\r\n')
  t.equal(unpack(body, type).type, 'application/soap+xml; action="urn:\\"%C3%A9\\"%0D%0A"')
})

t.test('mutated messages are read or refused', async (t) => {
  t.doesNotThrow(() => fc.assert(mimeProperty, { seed: 1, numRuns: 2000, includeErrorInReport: true }))
})

import fc from 'fast-check'
import t from 'tap'
import { IncomingStrings, OutgoingStrings } from '../../../build/modules/plugins/soap/encodings/binary/session.js'
import { HEADROOM, encodeBinary, partMark } from '../../../build/modules/plugins/soap/encodings/binary/write.js'
import { binaryRoundTrip, bytesOf, textOf } from '../../support/binary.js'
import { XML_NOISE, mutated, xmlDocuments } from '../../support/documents.js'

t.test('the records that are written', async (t) => {
  for (const [xml, records] of [
    ['<?xml version="1.0"?>\n<!--c--><g/>\n', "40 'g' 01"],
    [
      '<s:Body xmlns:s="http://www.w3.org/2003/05/soap-envelope" s:mustUnderstand="1"/>',
      "56 0e 0b 's' 04 1e 00 98 '1' 01",
    ],
    ["<pre:g xmlns:pre='v' xmlns='' xml:lang = ''></pre:g >", "41 'pre' 'g' 09 'pre' 'v' 08 '' 05 'xml' 'lang' a8 01"],
    ['<g b="x\r\n\t&#xA;">&lt;&#233;<![CDATA[&\r\n]]><?p?>&#xD;</g>', "40 'g' 04 'b' 98 'x  \n' 99 '<é&\n\r'"],
    ['<g><b>1</b><b>true</b><b></b>x<b/></g>', "40 'g' 40 'b' 99 '1' 40 'b' 99 'true' 40 'b' 01 98 'x' 40 'b' 01 01"],
    // Mono would read this key as `Detail`.
    ['<detail/>', "40 'detail' 01"],
  ])
    t.same(encodeBinary(xml), bytesOf(records), xml)
})

t.test('text, names and parts of every size', async (t) => {
  for (const size of [1, 127, 128, 129, 251, 252, 255, 256, 65_535, 65_536, 300_000]) {
    const text = 'x'.repeat(size)
    const xml = `<r>${`<${text} xmlns="${text}" a="${text}">${text}</${text}><b>${text}</b><${text}>é</${text}>`.repeat(3)}</r>`
    t.ok(textOf(encodeBinary(xml)) === xml, `${size} characters`)
    t.ok(textOf(encodeBinary(xml, new OutgoingStrings()), new IncomingStrings(2048)) === xml)
    const parts = [new Uint8Array(0), Buffer.alloc(size, 'abcde')]
    const around = (empty, full) => `<r><g>${empty}</g>${`<g>${full}</g>`.repeat(3)}</r>`
    t.ok(
      textOf(encodeBinary(around(partMark(0), partMark(1)), undefined, parts)) ===
        around('', parts[1].toString('base64')),
    )
  }
})

t.test("a result is the caller's, with room before it", async (t) => {
  const first = encodeBinary('<g/>')
  const second = encodeBinary('<b/>')
  Buffer.from(second.buffer, second.byteOffset - HEADROOM, HEADROOM).fill(0xff)
  t.same([first, second], [bytesOf("40 'g' 01"), bytesOf("40 'b' 01")])
})

t.test('g session sends each string once, and sessions do not mix', async (t) => {
  const [one, other] = [new OutgoingStrings(), new OutgoingStrings()]
  const xml = '<g xmlns="v"><b>1</b></g>'
  t.same(encodeBinary(xml, one), bytesOf("06 'g' 'v' 'b' 42 01 0a 03 42 05 99 '1' 01"))
  t.same(encodeBinary('<b/>', other), bytesOf("02 'b' 42 01 01"))
  t.same(encodeBinary(xml, one), bytesOf("00 42 01 0a 03 42 05 99 '1' 01"))
  t.same(encodeBinary(xml, other), bytesOf("04 'g' 'v' 42 03 0a 05 42 01 99 '1' 01"))
})

t.test("a session stays within WCF's 2,048 bytes", async (t) => {
  const [outgoing, incoming] = [new OutgoingStrings(), new IncomingStrings(2048)]
  for (const count of [100, 1000, 1000, 3000]) {
    const xml = `<r>${Array.from({ length: count }, (_, n) => `<é${n}>${n}</é${n}>`.repeat(3)).join('')}</r>`
    t.ok(textOf(encodeBinary(xml, outgoing), incoming) === xml)
  }
})

t.test('g message that fails leaves the session as it was', async (t) => {
  const strings = new OutgoingStrings()
  for (const xml of [
    `<g><b>${partMark(0)}</b></g>`,
    '<g><b>',
    '<g><b c="',
    '<g>&nbsp;</g>',
    '<g><!--',
    '<g/></g>',
    'x',
  ])
    t.throws(() => encodeBinary(xml, strings), { kind: 'value', message: /^cannot be written as binary XML/ })
  t.same(encodeBinary('<b><g/></b>', strings), bytesOf("04 'b' 'g' 42 01 42 03 01 01"))
})

t.test('generated documents', async (t) => {
  t.doesNotThrow(() => fc.assert(binaryRoundTrip, { seed: 17, numRuns: 700 }), 'keep their meaning')
  const ends = fc.property(mutated(xmlDocuments, XML_NOISE), (xml) => {
    try {
      encodeBinary(xml)
    } catch (error) {
      if (error.kind !== 'value') throw error
    }
  })
  t.doesNotThrow(() => fc.assert(ends, { seed: 17, numRuns: 2000 }), 'are written or refused when damaged')
})

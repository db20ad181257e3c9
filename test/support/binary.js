// Binary XML written by hand, and the properties that its reader and writer must keep.
import assert from 'node:assert/strict'
import { isUtf8 } from 'node:buffer'
import fc from 'fast-check'
import { BinaryMessage } from '../../build/modules/plugins/soap/encodings/binary/read.js'
import { IncomingStrings, OutgoingStrings } from '../../build/modules/plugins/soap/encodings/binary/session.js'
import { encodeBinary } from '../../build/modules/plugins/soap/encodings/binary/write.js'
import { Fault } from '../../build/modules/schemas/values/fault.js'
import { ourEvents, xmlDocuments } from './documents.js'

/** Bytes from hex, in which 'text' in quotes stands for its length and its UTF-8. */
export function bytesOf(notation) {
  const spelled = (_, text) => Buffer.from([Buffer.byteLength(text), ...Buffer.from(text)]).toString('hex')
  return Buffer.from(notation.replace(/'([^']*)'/g, spelled).replaceAll(' ', ''), 'hex')
}

export const decodeBinary = (bytes, most, strings) => new BinaryMessage(bytes, most, strings).bytes
export const textOf = (bytes, strings, most = 2 ** 26) => Buffer.from(decodeBinary(bytes, most, strings)).toString()

/** Each text record, in the form that does not end the element, and its text. */
export const VALUES = [
  ['80', '0'],
  ['82', '1'],
  ['84', 'false'],
  ['86', 'true'],
  ['88 80', '-128'],
  ['8a ff7f', '32767'],
  ['8c 00000080', '-2147483648'],
  ['8e 0000000000000080', '-9223372036854775808'],
  ['8e ffffffffffffff7f', '9223372036854775807'],
  ['b2 ffffffffffffffff', '18446744073709551615'],
  ['90 cdcccc3d', '0.1'],
  ['90 db0f4940', '3.1415927'],
  ['90 ffff7f7f', '3.4028235E+38'],
  ['90 39b49649', '1234567.125'],
  ['90 000080ff', '-INF'],
  ['90 00000080', '-0'],
  ['90 0000c07f', 'NaN'],
  ['92 182d4454fb210940', '3.141592653589793'],
  ['92 00000000000029c0', '-12.5'],
  ['92 f168e388b5f8e43e', '1E-05'],
  ['92 00003426f56b0c43', '1E+15'],
  ['92 000000000000f07f', 'INF'],
  ['92 0000000000000080', '-0'],
  ['94 0000 03 80 00000000 3200000000000000', '-0.050'],
  ['94 0000 00 00 ffffffff ffffffffffffffff', '79228162514264337593543950335'],
  ['94 0000 1c 00 00000000 0100000000000000', '0.0000000000000000000000000001'],
  ['96 0000000000000000', '0001-01-01T00:00:00'],
  ['96 ff3f37f47528ca6b', '9999-12-31T23:59:59.9999999Z'],
  ['ae 0000000000000000', 'PT0S'],
  ['ae 00c0692ac9000000', 'P1D'],
  ['ae 0000000000000080', '-P10675199DT2H48M5.4775808S'],
  ['b0 000102030405060708090a0b0c0d0e0f', '03020100-0504-0706-0809-0a0b0c0d0e0f'],
  ['ac 000102030405060708090a0b0c0d0e0f', 'urn:uuid:03020100-0504-0706-0809-0a0b0c0d0e0f'],
  ['b4 00', 'false'],
  ['b4 01', 'true'],
  ["98 'é<😀&>'", 'é&lt;😀&amp;&gt;'],
  ['9a 0200 6869', 'hi'],
  ['9c 02000000 6869', 'hi'],
  ['b6 0a 3c00 e900 1327 3dd800de', '&lt;é✓😀'],
  ['b8 0200 7800', 'x'],
  ['ba 02000000 7800', 'x'],
  ['9e 01 ff', '/w=='],
  ['a0 0200 0102', 'AQI='],
  ['a2 03000000 010203', 'AQID'],
  ['a8', ''],
  ['aa 02', 'Envelope'],
  ['aa cc07', 'detail'],
  ['bc 12 0e', 's:Body'],
]

/** Each form of element, attribute and declaration, and the records that hold others. */
export const STRUCTURES = [
  ["40 'a' 01", '<a></a>'],
  ["41 'pre' 'é' 09 'pre' 'urn:p' 01", '<pre:é xmlns:pre="urn:p"></pre:é>'],
  ["42 0e 08 'urn:d' 01", '<Body xmlns="urn:d"></Body>'],
  ["43 'pre' 0e 0b 'pre' 02 01", '<pre:Body xmlns:pre="Envelope"></pre:Body>'],
  [
    '44 0e 0a 02 5d 08 83 42 00 87 01',
    '<a:Body xmlns="Envelope"><z:Header>1</z:Header><mustUnderstand>true</mustUnderstand></a:Body>',
  ],
  ["5e 'x' 77 'y' 01 01", '<a:x><z:y></z:y></a:x>'],
  [
    "40 'a' 04 'b' 80 05 'xml' 'lang' 82 06 0e 84 07 'p' 0e 86 01",
    '<a b="0" xml:lang="1" Body="false" p:Body="true"></a>',
  ],
  ["40 'a' 0c 0e 80 25 0e 80 26 'x' 80 3f 'x' 80 01", '<a a:Body="0" z:Body="0" a:x="0" z:x="0"></a>'],
  ["40 'a' 04 'b' a4 80 98 'x' a6 a4 86 88 05 a6 01", '<a b="0 x">true 5</a>'],
  ["02 'c' 40 'a' 98 'x' 02 '-->' 99 'y' 02 'c'", '<a>xy</a>'],
  ["40 'a' 9e 01 01 a0 0100 02 9e 00 9f 02 0304", '<a>AQIDBA==</a>'],
  ["40 'a' 40 'b' 9f 01 01 9f 01 02", '<a><b>AQ==</b>Ag==</a>'],
  ["40 'a' 03 40 'i' 04 'k' 82 01 8b 02 0100 ffff 01", '<a><i k="1">1</i><i k="1">-1</i></a>'],
  ["40 'a' 04 'b' 98 '\"\t\n\r' 99 '\"\t\n\r'", '<a b="&quot;&#x9;&#xA;&#xD;">"\t\n&#xD;</a>'],
  ["40 'a' 98 '\x01' b7 02 00d8", '<a>&#x1;&#xD800;</a>'],
]

/** Documents keep their meaning, alone and in a session. A second time, the writer knows their names. */
export const binaryRoundTrip = fc.property(
  fc.array(
    xmlDocuments.filter((xml) => ourEvents(xml) !== 'refused'),
    { minLength: 1, maxLength: 3 },
  ),
  (documents) => {
    const [outgoing, incoming] = [new OutgoingStrings(), new IncomingStrings(2048)]
    for (const xml of documents) {
      const expected = ourEvents(xml)
      for (const [out, into] of [[], [], [outgoing, incoming], [outgoing, incoming]])
        assert.deepEqual(ourEvents(textOf(encodeBinary(xml, out), into)), expected)
    }
  },
)

const written = fc
  .array(fc.constantFrom(...VALUES.map(([hex]) => `42 0e ${hex} 01`), ...STRUCTURES.map(([hex]) => hex)))
  .map((records) => bytesOf(`40 'r' ${records.join(' ')} 01`))
const messages = fc.oneof(
  written.map((bytes) => [bytes, false]),
  written.map((bytes) => [Buffer.concat([bytesOf("06 'n' '<é'"), bytes]), true]),
  xmlDocuments.map((xml) => [encodeBinary(xml, new OutgoingStrings()), true]),
)
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.uint8Array({ maxLength: 2 })), { minLength: 1, maxLength: 3 })
const NAME = String.raw`[^ <>&"'=/]+`
const TAG = new RegExp(`<${NAME}(?: ${NAME}="[^<>"]*")*>|</${NAME}>`, 'g')

/** A damaged message gives a short fault, or UTF-8 within the limit whose only markup is whole tags. */
export const binaryReadsOrRefuses = fc.property(messages, edits, fc.nat(4000), ([message, inSession], edits, most) => {
  const bytes = [...message]
  for (const [place, cut, added] of edits) bytes.splice(place % (bytes.length + 1), cut, ...added)
  let xml
  try {
    xml = Buffer.from(decodeBinary(Uint8Array.from(bytes), most, inSession ? new IncomingStrings(64) : undefined))
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    assert.match(`${error.kind} ${error.message}`, /^syntax is not valid binary XML: .{1,80} at byte \d+$|^items /)
    return
  }
  assert.ok(xml.length <= most && isUtf8(xml))

  assert.doesNotMatch(xml.toString().replace(TAG, ''), /[<>\0]/)
})

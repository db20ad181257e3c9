// MTOM messages for tests, and the property that the MIME reader is fuzzed with.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { parseMediaType } from '../../build/modules/plugins/formats/media-type.js'
import { decodeMtom } from '../../build/modules/plugins/soap/encodings/mtom.js'
import { Fault } from '../../build/modules/schemas/values/fault.js'
import { DEFAULT_LIMITS } from '../../build/modules/schemas/values/limits.js'
import { mutated } from './documents.js'

export const XOP = 'http://www.w3.org/2004/08/xop/include'
export const include = (href) => `<x:Include xmlns:x="${XOP}" href="${href}"/>`
export const rootPart = (xml, type = 'application/xop+xml; type="text/xml"') =>
  `Content-ID: <root>\r\nContent-Type: ${type}\r\n\r\n${xml}`
export const part = (id, body, encoding = 'binary') =>
  `Content-ID: <${id}>\r\nContent-Transfer-Encoding: ${encoding}\r\n\r\n${body}`
export const multipart = (...parts) => `${parts.map((each) => `--b\r\n${each}\r\n`).join('')}--b--\r\n`

/** Decodes a message. One that is a string has a byte for each character. */
export function unpack(message, type = 'multipart/related; boundary=b', limits = {}) {
  const { parameters } = parseMediaType(type)
  const result = decodeMtom(Buffer.from(message, 'latin1'), parameters, { ...DEFAULT_LIMITS, ...limits })
  return { ...result, xml: Buffer.from(result.bytes).toString() }
}

const ENCODERS = {
  binary: (bytes) => bytes.toString('latin1'),
  base64: (bytes) => bytes.toString('base64').replace(/.{8}/g, '$&\r\n'),
  'quoted-printable': (bytes) => bytes.toString('hex').replace(/../g, '=$&').replace(/.{9}/g, '$&=\r\n'),
}
const NOISE = [
  ...'\r\n\t -=:;"<>%\0\xff',
  ...['\r\n', '\r\n\r\n', '--b', '\r\n--b\r\n', '\r\n--b--', 'cid:', '=\r\n', '; charset=utf-16', '; charset=x'],
  ...['Content-ID: <0>\r\n', 'Content-Transfer-Encoding: base64\r\n', include('cid:0'), include('cid:root')],
]

const contents = fc.oneof(
  fc.uint8Array({ maxLength: 40 }).map((bytes) => Buffer.from(bytes)),
  fc.constantFrom('\r\n', '\r', '\r\n--bb\r\n', '\n--b\r\n', '\r\n--b--x').map((text) => Buffer.from(text)),
)
const messages = fc
  .array(fc.tuple(contents, fc.constantFrom(...Object.keys(ENCODERS))), { maxLength: 3 })
  .map((all) => {
    const document = (content) => `<r>${all.map(([bytes], id) => `<d>${content(bytes, id)}</d>`).join('')}</r>`
    const parts = all.map(([bytes, encoding], id) => part(id, ENCODERS[encoding](bytes), encoding))
    const message = multipart(rootPart(document((bytes, id) => include(`cid:${id}`))), ...parts)
    return { message, xml: document((bytes) => bytes.toString('base64')) }
  })

/** A sound message gives its bytes. A damaged one gives a bounded document, or a short fault raised on purpose. */
export const mimeProperty = fc.property(
  messages.chain((sound) => fc.tuple(fc.constant(sound), mutated(fc.constant(sound.message), NOISE))),
  ([{ message, xml }, damaged]) => {
    assert.equal(unpack(message).xml, xml)
    try {
      assert.ok(unpack(damaged).bytes.length <= damaged.length * 7)
    } catch (error) {
      if (!(error instanceof Fault) || error.message.length > 900) throw error
    }
  },
)

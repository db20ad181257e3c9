// The parts of a multipart body (RFC 2046) that is wholly in memory.
import { canonicalBase64 } from '../../../schemas/values/scalars/base64.js'
import { Fault, quote } from '../../../schemas/values/fault.js'
import type { Limits } from '../../../schemas/values/limits.js'

/** One part, with the headers that matter to us. */
export interface MimePart {
  /** The Content-ID, without its angle brackets. */
  id?: string
  type?: string
  /** The Content-Transfer-Encoding, which `body` is still in. */
  encoding?: string
  body: Buffer
}

const MOST_HEADER_BYTES = 16_384
// The standard allows 70 characters, and not every sender counts.
const BOUNDARY = /^[ -~]{1,200}$/
const HEADER = /^([!-9;-~]+)[ \t]*:(.*)$/s
const FIELDS = new Map<string, 'id' | 'type' | 'encoding'>([
  ['content-id', 'id'],
  ['content-type', 'type'],
  ['content-transfer-encoding', 'encoding'],
])
// An escape, a soft line break, or padding at a line's end. The lookbehind keeps a run of spaces linear.
const QUOTED = /=(?:([0-9a-f]{2})|[ \t]*(?:\r?\n|$))?|(?<![ \t])[ \t]+(?=\r?\n|$)/gi

const malformed = (reason: string): Fault => new Fault('syntax', `is not well-formed MIME: ${reason}`)

const holds = (bytes: Buffer, at: number, text: string): boolean =>
  bytes.toString('latin1', at, at + text.length) === text

function pastPadding(bytes: Buffer, at: number): number {
  while (bytes[at] === 0x20 || bytes[at] === 0x09) at++
  return at
}

/** A Content-ID as it is compared. Senders differ on whether `start` has the brackets. */
export const bareId = (id: string): string => id.trim().replace(/^<(.*)>$/s, '$1')

/** Where the first boundary's line ends, and how. That settles it for all lines, so no part loses a final CR. */
function opening(bytes: Buffer, mark: string): { end: number; newline: string } {
  const after = (from: number): number => {
    const at = bytes.indexOf(`\n${mark}`, from, 'latin1')
    return at < 0 ? at : at + 1
  }
  for (let at = holds(bytes, 0, mark) ? 0 : after(0); at >= 0; at = after(at)) {
    const end = pastPadding(bytes, at + mark.length)
    const newline = ['\r\n', '\n'].find((each) => holds(bytes, end, each))
    if (newline) return { end, newline }
  }
  throw malformed(`no part starts with the boundary ${quote(mark.slice(2))}`)
}

function readPart(bytes: Buffer, newline: string): MimePart {
  if (holds(bytes, 0, newline)) return { body: bytes.subarray(newline.length) }
  const blank = bytes.indexOf(newline + newline)
  // An empty part needs no blank line.
  const end = blank < 0 ? bytes.length : blank
  if (end > MOST_HEADER_BYTES) throw new Fault('items', `has a part with over ${MOST_HEADER_BYTES} bytes of headers`)
  const part: MimePart = { body: bytes.subarray(end + 2 * newline.length) }
  const unfolded = bytes.toString('utf8', 0, end).replace(/\r?\n(?=[ \t])/g, '')
  for (const line of unfolded.split(/\r?\n/)) {
    if (line === '') continue
    const [, name, value = ''] = HEADER.exec(line) ?? []
    if (name === undefined) throw malformed("a line of a part's headers is not like Name: value")
    const field = FIELDS.get(name.toLowerCase())
    if (field && part[field] !== undefined) throw malformed(`a part has the header ${name} twice`)
    if (field) part[field] = field === 'id' ? bareId(value) : value.trim()
  }
  return part
}

/** The parts of a body, of which there is at least one. They share its memory. */
export function readParts(body: Uint8Array, boundary: string | undefined, limits: Limits): MimePart[] {
  if (boundary === undefined) throw malformed('its Content-Type names no boundary')
  if (!BOUNDARY.test(boundary)) throw malformed('its boundary must be 1 to 200 characters of ASCII')
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.byteLength)
  const { end: first, newline } = opening(bytes, `--${boundary}`)
  const delimiter = Buffer.from(`${newline}--${boundary}`)
  const parts: MimePart[] = []
  for (let start = first, end = first; ;) {
    const at = bytes.indexOf(delimiter, end)
    if (at < 0) throw malformed('it ends before its closing boundary')
    const isLast = holds(bytes, at + delimiter.length, '--')
    end = pastPadding(bytes, at + delimiter.length + (isLast ? 2 : 0))
    const isAtEnd = isLast && /^[\r\n]?$/.test(bytes.toString('latin1', end, end + 2))
    // A line that only starts like a boundary is content.
    if (!isAtEnd && !holds(bytes, end, newline)) continue
    if (parts.length >= limits.items) throw new Fault('items', `has more parts than the limit of ${limits.items}`)
    parts.push(readPart(bytes.subarray(start + newline.length, at), newline))
    if (isLast) return parts
    start = end
  }
}

function unquote(found: string, hex: string | undefined): string {
  if (found === '=') throw malformed('a part is not valid quoted-printable')
  return hex ? String.fromCharCode(parseInt(hex, 16)) : ''
}

/** A part's bytes, out of their transfer encoding. */
export function contentOf({ encoding = 'binary', body }: MimePart): Buffer {
  switch (encoding.toLowerCase()) {
    case 'binary':
    case '8bit':
    case '7bit':
      return body
    case 'base64': {
      const base64 = canonicalBase64(body.toString('latin1'))
      if (base64 === undefined) throw malformed('a part is not valid base64')
      return Buffer.from(base64, 'base64')
    }
    case 'quoted-printable':
      // A final = is a soft break whose line ending went to the boundary.
      return Buffer.from(body.toString('latin1').replace(/=$/, '=\n').replace(QUOTED, unquote), 'latin1')
    default:
      throw new Fault('value', `has a part in the unknown transfer encoding ${quote(encoding)}`)
  }
}

/** A multipart body. The boundary must be one that no part holds. */
export function writeParts(parts: Required<MimePart>[], boundary: string): Buffer {
  const pieces = parts.flatMap(({ id, type, encoding, body }, index) => {
    const headers = `Content-ID: <${id}>\r\nContent-Transfer-Encoding: ${encoding}\r\nContent-Type: ${type}\r\n`
    return [Buffer.from(`${index === 0 ? '' : '\r\n'}--${boundary}\r\n${headers}\r\n`), body]
  })
  return Buffer.concat([...pieces, Buffer.from(`\r\n--${boundary}--\r\n`)])
}

// MTOM: an envelope as the root of a multipart/related body, with its bytes in parts of their own (XOP).
import { randomUUID } from 'node:crypto'
import { Fault, excerpt, quote } from '../../../schemas/values/fault.js'
import type { Limits } from '../../../schemas/values/limits.js'
import { cached } from '../../../schemas/values/objects.js'
import { trim } from '../../../schemas/values/scalars/parse.js'
import { essenceOf, parseMediaType } from '../../formats/media-type.js'
import { readDocument } from '../../formats/xml/read/document.js'
import type { Cursor } from '../../formats/xml/syntax/cursor.js'
import { attaching, type Attach } from '../../formats/xml/write/attachments.js'
import { discreetly, isSecurity } from '../security/read.js'
import { SOAP_11 } from '../versions.js'
import { bareId, contentOf, readParts, writeParts, type MimePart } from './mime.js'

/** The envelope of an MTOM message, as it would be had it come as text. */
export interface Unpacked {
  bytes: Uint8Array
  charset?: string
  /** The envelope's media type with its parameters, but for `charset`. */
  type: string
}

/** Gives the base64 that an `href` stands for. */
type Resolve = (href: string) => string

const XOP = 'http://www.w3.org/2004/08/xop/include'
const XOP_TYPE = 'application/xop+xml'
/** Of base64 to the message's size. So any part may be referred to three times. */
const MOST_GROWTH = 4
// Those of an envelope, and the Include.
const EXTRA_LEVELS = 4
/** WCF reads at most 1,000. */
const MOST_ATTACHED = 900

const unreadRoots = new WeakMap<object, Omit<Unpacked, 'type'>>()

/** The root part that an error of `decodeMtom` is about. Its headers may still say how the sender wants its fault. */
export const unreadRootOf = (error: unknown): Omit<Unpacked, 'type'> | undefined => unreadRoots.get(error as object)

const quoted = (value: string): string => `"${value.replace(/["\\]/g, '\\$&')}"`

function partsById(parts: MimePart[]): Map<string, MimePart> {
  const byId = new Map<string, MimePart>()
  for (const part of parts) {
    if (part.id === undefined) continue
    if (byId.has(part.id)) throw new Fault('value', `has two parts with the Content-ID ${quote(part.id)}`)
    byId.set(part.id, part)
  }
  return byId
}

function unescaped(id: string): string {
  try {
    return decodeURIComponent(id)
  } catch {
    return id
  }
}

function resolver(byId: Map<string, MimePart>, root: MimePart, size: number): Resolve {
  const texts = new Map<MimePart, string>()
  let left = size * MOST_GROWTH
  return (href) => {
    if (!/^cid:/i.test(href)) throw new Fault('value', `has an xop:Include whose href is no cid: URL: ${quote(href)}`)
    const id = href.slice('cid:'.length)
    // Some senders escape the Content-ID as well.
    const part = byId.get(unescaped(id)) ?? byId.get(id)
    if (!part) throw new Fault('value', `has no part for the xop:Include of "${excerpt(href, 100)}"`)
    if (part === root) throw new Fault('value', 'has an xop:Include of its own root part')
    const text = cached(texts, part, () => contentOf(part).toString('base64'))
    if ((left -= text.length) >= 0) return text
    throw new Fault('items', `refers to its parts so often that it would grow to over ${MOST_GROWTH} times its size`)
  }
}

/** The document's text in pieces, with base64 for each Include. The cursor is on the root. */
function inlined(cursor: Cursor, resolve: Resolve): string[] {
  const pieces: string[] = []
  let copied = 0
  const notAlone = (): Fault => new Fault('value', "has an xop:Include that is not its element's whole content")

  function include(contentStart: number): void {
    const href = cursor.attributes.find(({ local, namespace }) => local === 'href' && namespace === '')
    if (!href) throw new Fault('value', 'has an xop:Include without an href')
    pieces.push(cursor.source.slice(copied, contentStart), resolve(trim(href.value)))
    cursor.skip()
    const after = cursor.textBetween()
    copied = cursor.position
    if (trim(after) !== '' || cursor.nextChild()) throw notAlone()
  }

  function visit(): void {
    const contentStart = cursor.position
    const before = cursor.textBetween()
    for (let isFirst = true; cursor.nextChild(); isFirst = false, cursor.textBetween()) {
      if (cursor.namespace === XOP && cursor.local === 'Include') {
        if (!isFirst || trim(before) !== '') throw notAlone()
        return include(contentStart)
      }
      if (isSecurity(cursor)) discreetly(visit)
      else visit()
    }
  }

  cursor.envelopes = EXTRA_LEVELS
  visit()
  return [...pieces, cursor.source.slice(copied)]
}

/** What the headers say of the envelope. Each stack puts the action in another place. */
function describe(root: MimePart, outer: Map<string, string>): Omit<Unpacked, 'bytes'> {
  const own = parseMediaType(root.type ?? '').parameters
  // The last is for a root that is plain XML, as in SOAP with Attachments.
  const types = [own.get('type'), outer.get('start-info'), root.type].map((each) => parseMediaType(each ?? ''))
  const type = types.find(({ essence }) => essence !== '' && essence !== XOP_TYPE)
  if (!type) throw new Fault('value', "must name its envelope's media type, in its root part's type or in start-info")
  const { essence, parameters } = type
  const action = [...types.map((each) => each.parameters), outer].map((each) => each.get('action')).find(Boolean)
  const charset = own.get('charset') || parameters.get('charset') || undefined
  parameters.delete('charset')
  if (action) parameters.set('action', action)
  return { charset, type: essence + [...parameters].map(([name, value]) => `; ${name}=${quoted(value)}`).join('') }
}

/** Takes the envelope out of a message. `parameters` are those of its multipart/related Content-Type. */
export function decodeMtom(bytes: Uint8Array, parameters: Map<string, string>, limits: Limits): Unpacked {
  const parts = readParts(bytes, parameters.get('boundary'), limits)
  const byId = partsById(parts)
  const start = bareId(parameters.get('start') ?? '')
  const root = start === '' ? parts[0] : byId.get(start)
  if (!root) throw new Fault('value', `has no part with the Content-ID ${quote(start)}, which start names`)
  const { charset, type } = describe(root, parameters)
  const resolve = resolver(byId, root, bytes.length)
  const xml = contentOf(root)
  const context = { mediaType: essenceOf(type), charset, limits }
  let pieces: string[]
  try {
    // The envelope's own reader judges control characters.
    pieces = readDocument(xml, context, (cursor) => inlined(cursor, resolve), { doctype: false, spelling: 'dotnet' })
  } catch (error) {
    if (error instanceof Fault) unreadRoots.set(error, { bytes: xml, charset })
    throw error
  }
  if (pieces.length === 1) return { bytes: xml, charset, type }
  return { bytes: Buffer.from(pieces.join('')), charset: 'utf-8', type }
}

/** zeep 4.2 cuts CR and LF off the ends of a part that is "binary" in lower case. To MIME the case is no matter. */
const binaryFor = (body: Buffer): string =>
  [body[0], body.at(-1)].some((byte) => byte === 0x0a || byte === 0x0d) ? 'Binary' : 'binary'

/**
 * Packs the envelope that `write` gives, whose media type is `type`. The result's `type` is the whole Content-Type.
 * It has `action` in SOAP 1.2 only, since 1.1 has a header for that.
 */
export function encodeMtom(write: () => string, type: string, action?: string): { type: string; body: Buffer } {
  const unique = randomUUID()
  const idOf = (index: number): string => `${index}.${unique}@fastify-formats`
  const parts: Required<MimePart>[] = []
  const attach: Attach = (bytes) => {
    if (bytes.length === 0 || parts.length >= MOST_ATTACHED) return undefined
    const id = idOf(parts.length + 1)
    const body =
      typeof bytes === 'string'
        ? Buffer.from(bytes, 'base64')
        : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
    parts.push({ id, type: 'application/octet-stream', encoding: binaryFor(body), body })
    return `<xop:Include href="cid:${id}" xmlns:xop="${XOP}"/>`
  }
  const body = Buffer.from(attaching(attach, write))
  // WCF wants the root's type to be the same text as start-info, and the root's charset named.
  const essence = essenceOf(type)
  const root = { id: idOf(0), type: `${XOP_TYPE};charset=utf-8;type="${essence}"`, encoding: '8bit', body }
  const boundary = `uuid:${unique}`
  const whole = `multipart/related; type="${XOP_TYPE}"; start="<${root.id}>"; boundary="${boundary}"; start-info="${essence}"`
  const named = action && essence !== SOAP_11.mediaType && `; action=${quoted(action.replace(/[^ -~]+/g, encodeURI))}`
  return { type: whole + (named || ''), body: writeParts([root, ...parts], boundary) }
}

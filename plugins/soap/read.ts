// Reads an envelope with the XML reader's cursor.
import { allowsNull } from '../../schemas/contract/traits.js'
import { withinLimit } from '../../schemas/values/unions/backtracking.js'
import { Fault, excerpt, mismatch, repeated } from '../../schemas/values/fault.js'
import { tooMany } from '../../schemas/values/limits.js'
import { isObject } from '../../schemas/values/objects.js'
import { trim } from '../../schemas/values/scalars/parse.js'
import type { ReadContext } from '../formats/format.js'
import { readAny } from '../formats/xml/read/any.js'
import { withPosition } from '../formats/xml/read/context.js'
import { readDocument } from '../formats/xml/read/document.js'
import type { Cursor, FollowHref } from '../formats/xml/syntax/cursor.js'
import type { Attribute } from '../formats/xml/syntax/attributes.js'
import { SOAP_ENCODING, type Name } from '../formats/xml/syntax/names.js'
import type { BinaryMessage } from './encodings/binary/read.js'
import { EnvelopeError } from './faults.js'
import { isNamed, type Message } from './messages.js'
import { SOAP_11, VERSIONS, type Version } from './versions.js'
import type { XmlOptions } from '../formats/xml/options.js'

/** An envelope that has been read. */
export interface Envelope<Body> {
  version: Version
  /** Plain values by local name. Those that are not declared are read as XML with no contract. */
  headers: Map<string, unknown>
  body: Body
}

/** How the rest of an envelope is read, once its Body's first element is known. */
export interface BodyReader<Body> {
  headers: Map<string, Message>
  /** Whether a header that is not declared may have `mustUnderstand`. */
  understands?: (name: Name) => boolean
  /** The cursor is on the Body's first element if `hasElement`, and must end after the Body. */
  readBody: (cursor: Cursor, hasElement: boolean) => Body
}

/** What reads one envelope. */
export interface EnvelopeReader<Body> {
  /** The version that the media type names. */
  expected?: Version
  followHref: FollowHref
  spelling?: XmlOptions['spelling']
  /** Is shown each header that is for us, before the Body. It gives true if it has taken the cursor past the header. */
  preview?: (cursor: Cursor, version: Version) => boolean
  choose: (first: Name | undefined, version: Version) => BodyReader<Body>
}

// Envelope, Body, the wrapper, and in a fault its detail.
const ENVELOPE_LEVELS = 3
const MOST_NAMED = 8
/** WCF's own note of the action, which Mono lets out onto the wire. It asks nothing of the receiver. */
const NO_ADDRESSING = 'http://schemas.microsoft.com/ws/2005/05/addressing/none'

function versionOf(cursor: Cursor, expected: Version | undefined): Version {
  const version = VERSIONS.find(({ namespace }) => namespace === cursor.namespace)
  if (cursor.local !== 'Envelope') {
    const reason = `must be a SOAP Envelope, found <${excerpt(cursor.local)}>`
    // In 1.1 only another namespace is a mismatch of versions.
    throw (expected ?? SOAP_11) === SOAP_11
      ? new Fault('value', reason)
      : new EnvelopeError({ code: 'VersionMismatch', reason: `the root ${reason}` })
  }
  if (version && version === (expected ?? version)) return version
  const wanted = expected
    ? `${expected.mediaType} takes the envelope "${expected.namespace}"`
    : 'the envelope is not SOAP 1.1 or 1.2'
  // A sender of SOAP 1.1 can read only a fault of that version.
  throw new EnvelopeError(
    { code: 'VersionMismatch', reason: `${wanted}, found "${excerpt(cursor.namespace, 100)}"` },
    version === SOAP_11 ? version : undefined,
  )
}

/** The value of one of SOAP's own attributes. */
export function soapAttribute({ attributes }: Cursor, name: string, { namespace }: Version): string {
  return trim(attributes.find((each) => each.local === name && each.namespace === namespace)?.value ?? '')
}

/** Whether the header that the cursor is on must be understood. */
export const mustUnderstand = (cursor: Cursor, version: Version): boolean =>
  /^(1|true)$/.test(soapAttribute(cursor, 'mustUnderstand', version))

/** The first text within an element, as 1.2 nests a code in `Value` and a reason in `Text`. */
export function firstText(value: unknown): string {
  if (typeof value === 'string') return trim(value)
  if (Array.isArray(value)) return firstText(value[0])
  return isObject(value) ? firstText(value['#text'] ?? value.Value ?? value.Text) : ''
}

const isOurs = (cursor: Cursor, version: Version): boolean =>
  cursor.namespace !== NO_ADDRESSING && version.ourRoles.includes(soapAttribute(cursor, version.role, version))

/** Passes the Header, and gives the offsets of the blocks that `preview` has left. */
function previewHeaders(cursor: Cursor, version: Version, preview: EnvelopeReader<unknown>['preview']): Set<number> {
  const left = new Set<number>()
  for (let count = 1; cursor.nextChild(); count++) {
    if (count > cursor.limits.items) throw tooMany(cursor.limits)
    const { start, local } = cursor
    const must = soapAttribute(cursor, 'mustUnderstand', version)
    if (!/^(1|0|true|false|)$/.test(must))
      throw withPosition(mismatch('a boolean in mustUnderstand', must), local, start)
    const isForUs = isOurs(cursor, version)
    if (isForUs && preview?.(cursor, version)) continue
    if (isForUs) left.add(start)
    cursor.skip()
  }
  return left
}

function readHeaders(
  cursor: Cursor,
  version: Version,
  left: Set<number>,
  bodyReader: BodyReader<unknown>,
): Map<string, unknown> {
  const headers = new Map<string, unknown>()
  const notUnderstood: Name[] = []
  while (cursor.nextChild()) {
    const { local, namespace, attributes, start } = cursor
    const message = bodyReader.headers.get(local)
    const isDeclared = message !== undefined && isNamed(message.element, cursor)
    const must = left.has(start) && mustUnderstand(cursor, version)
    if (must && !isDeclared && !bodyReader.understands?.(cursor)) notUnderstood.push({ local, namespace })
    cursor.attributes = attributes.filter((each) => each.namespace !== version.namespace)
    // A namesake of a declared header must not pass for it. A nil one is how JAX-WS leaves a header out.
    if (
      !left.has(start) ||
      (message && !isDeclared) ||
      (cursor.nil && !(message && allowsNull(message.element.contract)))
    )
      cursor.skip()
    else if (message && headers.has(local)) throw withPosition(repeated(), local, start)
    else headers.set(local, message ? message.read(cursor) : readAny(cursor, false))
  }
  if (notUnderstood.length === 0) return headers
  const named = notUnderstood.slice(0, MOST_NAMED)
  const reason = `the header ${named.map(({ local }) => excerpt(local)).join(', ')} must be understood, and is not`
  throw new EnvelopeError({ code: 'MustUnderstand', reason, notUnderstood: named })
}

/** Moves into the Body. Under SOAP encoding, an element with `root="0"` is only there to be referred to. */
function toFirstRoot(cursor: Cursor): boolean {
  const isTarget = ({ local, namespace, value }: Attribute): boolean =>
    local === 'root' && namespace === SOAP_ENCODING && value === '0'
  for (; cursor.nextChild(); cursor.pass()) if (!cursor.attributes.some(isTarget)) return true
  return false
}

/** Reads an envelope from the cursor, which is on its root. */
export function readEnvelopeAt<Body>(
  cursor: Cursor,
  { expected, followHref, preview, choose }: EnvelopeReader<Body>,
): Envelope<Body> {
  cursor.envelopes = ENVELOPE_LEVELS
  cursor.followHref = followHref
  const version = versionOf(cursor, expected)
  const isOn = (local: string): boolean => cursor.local === local && cursor.namespace === version.namespace
  let hasChild = cursor.nextChild()
  const header = hasChild && isOn('Header') ? cursor.bookmark() : undefined
  const left = header && previewHeaders(cursor, version, preview)
  if (header) hasChild = cursor.nextChild()
  if (!hasChild || !isOn('Body')) throw new Fault('value', 'must have a Body')

  const hasElement = toFirstRoot(cursor)
  const bodyReader = choose(hasElement ? { local: cursor.local, namespace: cursor.namespace } : undefined, version)
  let headers = new Map<string, unknown>()
  if (header && left?.size) {
    // Which headers there may be is known only now.
    cursor.rewind(header)
    headers = readHeaders(cursor, version, left, bodyReader)
    cursor.nextChild()
    toFirstRoot(cursor)
  }
  const body = bodyReader.readBody(cursor, hasElement)
  if (cursor.nextChild()) throw new Fault('value', 'must have nothing after its Body')
  return { version, headers, body }
}

/** Reads an envelope that is text. */
export function readEnvelope<Body>(
  bytes: Uint8Array,
  context: ReadContext,
  reader: EnvelopeReader<Body>,
): Envelope<Body> {
  return withinLimit(context.limits, bytes.length, () =>
    readDocument(bytes, context, (cursor) => readEnvelopeAt(cursor, reader), {
      doctype: false,
      spelling: reader.spelling,
    }),
  )
}

/** Reads a binary envelope by its fast path. After any error, the envelope must be read as text. */
export function readBinaryEnvelope<Body>(
  message: BinaryMessage,
  context: ReadContext,
  reader: EnvelopeReader<Body>,
): Envelope<Body> {
  return withinLimit(context.limits, message.size, () => {
    const cursor = message.open(context.limits)
    cursor.root()
    const envelope = readEnvelopeAt(cursor, reader)
    cursor.finish()
    context.nonFinite ||= cursor.nonFinite
    return envelope
  })
}

// Reads an envelope with the XML reader's cursor, in one pass.
import { withinLimit } from '../../schemas/values/backtracking.js'
import { Fault, excerpt, repeated } from '../../schemas/values/fault.js'
import { tooMany } from '../../schemas/values/limits.js'
import { trim } from '../../schemas/values/scalars.js'
import type { ReadContext } from '../formats/format.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import { namespacesAgree, type Name } from '../formats/xml/syntax/names.js'
import { readAny } from '../formats/xml/read/any.js'
import { readDocument } from '../formats/xml/read/document.js'
import { withPosition } from '../formats/xml/read/context.js'
import { EnvelopeError } from './faults.js'
import type { Message } from './messages.js'
import { SOAP_11, VERSIONS, type Version } from './versions.js'

export interface Envelope<Body> {
  version: Version
  /** Plain values by local name. Those that the service does not declare are read as XML with no contract. */
  headers: Map<string, unknown>
  body: Body
}

// Envelope, Body, the wrapper, and in a fault its detail.
const ENVELOPE_LEVELS = 3
const MOST_NAMED = 8
/** WCF's own note of the action, which Mono lets out onto the wire. It asks nothing of the receiver. */
const NO_ADDRESSING = 'http://schemas.microsoft.com/ws/2005/05/addressing/none'

function versionOf(cursor: Cursor, expected: Version | undefined): Version {
  const version = VERSIONS.find(({ namespace }) => namespace === cursor.namespace)
  if (cursor.local !== 'Envelope') throw new Fault('value', `must be a SOAP Envelope, found <${excerpt(cursor.local)}>`)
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

function readHeaders(cursor: Cursor, version: Version, understood: Map<string, Message>): Map<string, unknown> {
  const headers = new Map<string, unknown>()
  const notUnderstood: Name[] = []
  for (let count = 1; cursor.nextChild(); count++) {
    if (count > cursor.limits.items) throw tooMany(cursor.limits)
    const { local, namespace, attributes, start } = cursor
    const valueOf = (name: string): string =>
      trim(attributes.find((each) => each.local === name && each.namespace === version.namespace)?.value ?? '')
    const message = understood.get(local)
    const isDeclared = message !== undefined && namespacesAgree(message.element.namespace, namespace)
    const isOurs = namespace !== NO_ADDRESSING && version.ourRoles.includes(valueOf(version.role))
    if (isOurs && !isDeclared && /^(1|true)$/.test(valueOf('mustUnderstand'))) notUnderstood.push({ local, namespace })
    cursor.attributes = attributes.filter((each) => each.namespace !== version.namespace)
    // A namesake of a declared header must not pass for it.
    if (!isOurs || (message && !isDeclared)) cursor.skip()
    else if (message && headers.has(local)) throw withPosition(repeated(), local, start)
    else headers.set(local, message ? message.read(cursor) : readAny(cursor, false))
  }
  if (notUnderstood.length === 0) return headers
  const named = notUnderstood.slice(0, MOST_NAMED)
  const reason = `the header ${named.map(({ local }) => excerpt(local)).join(', ')} must be understood, and is not`
  throw new EnvelopeError({ code: 'MustUnderstand', reason, notUnderstood: named })
}

/** `readBody` gets the cursor on the body's one element. `expected` is the version that the media type names. */
export function readEnvelope<Body>(
  bytes: Uint8Array,
  context: ReadContext,
  { expected, understood }: { expected?: Version; understood: Map<string, Message> },
  readBody: (cursor: Cursor, version: Version) => Body,
): Envelope<Body> {
  const limited = <T>(read: () => T): T => withinLimit(context.limits, bytes.length, read)
  return readDocument(bytes, context, (cursor) => {
    cursor.envelopes = ENVELOPE_LEVELS
    const version = versionOf(cursor, expected)
    const isOn = (local: string): boolean => cursor.local === local && cursor.namespace === version.namespace
    let headers = new Map<string, unknown>()
    let hasChild = cursor.nextChild()
    if (hasChild && isOn('Header')) {
      headers = limited(() => readHeaders(cursor, version, understood))
      hasChild = cursor.nextChild()
    }
    if (!hasChild || !isOn('Body') || !cursor.nextChild())
      throw new Fault('value', 'must have a Body with an element in it')
    const body = limited(() => readBody(cursor, version))
    if (cursor.nextChild()) throw new Fault('value', 'must have one element in its Body')
    if (cursor.nextChild()) throw new Fault('value', 'must have nothing after its Body')
    return { version, headers, body }
  })
}

// What the two ends of a duplex session share: the contract of callbacks, and telling an answer from a call.
import { serviceOf, type Service } from '../../schemas/contract/service/operation.js'
import { SchemaError } from '../../schemas/values/fault.js'
import { DEFAULT_LIMITS } from '../../schemas/values/limits.js'
import type { ServiceDefinition } from '../../schemas/vocabulary/service.js'
import { decodeText } from '../formats/charset.js'
import { Cursor } from '../formats/xml/syntax/cursor.js'
import { WSA } from './addressing.js'

const KEYS = ['input', 'output', 'faults', 'summary', 'description', 'soap']

/** The callbacks as a service of their own, if there are any. As in WCF, it has the name of the service. */
export function callbackServiceOf(
  { callbacks = {}, ...definition }: ServiceDefinition,
  shared?: Parameters<typeof serviceOf>[1],
): Service | undefined {
  for (const [name, callback] of Object.entries(callbacks)) {
    const stray = Object.entries(callback).find(([key, value]) => value !== undefined && !KEYS.includes(key))
    if (stray) throw new SchemaError(`${definition.name}.${name}: a callback has no ${stray[0]}`)
  }
  if (Object.keys(callbacks).length === 0) return undefined
  return serviceOf({ ...definition, operations: callbacks, headers: undefined }, shared)
}

/** What an envelope's start shows. */
export interface Glance {
  /** The id of the message that it answers. */
  relatesTo?: string
  hasTo: boolean
  isFault: boolean
}

/** Looks at an envelope's headers and at its Body's first tag. The rest is read later. */
export function glanceAt(envelope: Uint8Array): Glance {
  const cursor = new Cursor(decodeText(envelope, undefined), DEFAULT_LIMITS)
  const isOn = (local: string): boolean => cursor.local === local
  let [relatesTo, hasTo]: [string | undefined, boolean] = [undefined, false]
  cursor.takesControls = true
  cursor.root()
  if (cursor.nextChild() && isOn('Header')) {
    while (cursor.nextChild()) {
      const isReply = cursor.attributes.every(
        ({ local, value }) => local !== 'RelationshipType' || value === `${WSA}/reply`,
      )
      hasTo ||= isOn('To') && cursor.namespace === WSA
      if (isOn('RelatesTo') && cursor.namespace === WSA && isReply) relatesTo = cursor.text().trim()
      else cursor.skip()
    }
    cursor.nextChild()
  }
  return { relatesTo, hasTo, isFault: isOn('Body') && cursor.nextChild() && isOn('Fault') }
}

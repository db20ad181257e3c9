// Reads a Fault of either version.
import { isObject } from '../../schemas/values/objects.js'
import { readAny } from '../formats/xml/read/any.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import { FAULT_NAME } from '../soap/faults.js'
import { isNamed } from '../soap/messages.js'
import { firstText } from '../soap/read.js'
import type { DeclaredFault, SoapOperation } from '../soap/shapes.js'

/** What a fault says. The detail of a declared one is its plain value. */
export interface ReadFault {
  code?: string
  subcode?: string
  reason?: string
  declared?: DeclaredFault
  detail?: unknown
}

const codeOf = (value: unknown): string | undefined => firstText(value).replace(/^.*:/, '') || undefined

function readDetail(cursor: Cursor, faults: DeclaredFault[], found: ReadFault): void {
  const bookmark = cursor.bookmark()
  const marked = cursor.attributes.find((each) => isNamed(FAULT_NAME, each))?.value
  found.detail = readAny(cursor, false)
  cursor.rewind(bookmark)
  for (cursor.textBetween(); cursor.nextChild(); cursor.textBetween()) {
    const named = faults.filter(({ name, message }) => message.element.local === cursor.local || name === cursor.local)
    const declared =
      named.find(({ name }) => name === marked) ??
      named.find(({ subcodes: [own] }) => own && own.local === (found.subcode ?? found.code)) ??
      named.find(({ message }) => isNamed(message.element, cursor)) ??
      named[0]
    if (!declared || found.declared) cursor.skip()
    else Object.assign(found, { declared, detail: declared.message.read(cursor) })
  }
}

/** Takes the cursor past the Fault. */
export function readFault(cursor: Cursor, { faults }: SoapOperation): ReadFault {
  const found: ReadFault = {}
  while (cursor.nextChild()) {
    const { local } = cursor
    if (local.toLowerCase() === 'detail') readDetail(cursor, faults, found)
    else {
      const value = readAny(cursor, false)
      if (local === 'faultstring' || local === 'Reason') found.reason = firstText(value)
      if (local === 'faultcode' || local === 'Code')
        Object.assign(found, { code: codeOf(value), subcode: codeOf(isObject(value) && value.Subcode) })
    }
  }
  return found
}

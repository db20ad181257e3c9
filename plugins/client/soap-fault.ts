// Reads a Fault of either version.
import { tryOption } from '../../schemas/values/unions/backtracking.js'
import { Fault } from '../../schemas/values/fault.js'
import { isObject } from '../../schemas/values/objects.js'
import { readAny } from '../formats/xml/read/any.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import { FAULT_NAME } from '../soap/faults.js'
import { isNamed } from '../soap/messages.js'
import { firstText } from '../soap/read.js'
import type { DeclaredFault } from '../soap/shapes.js'

/** What a fault says. */
export interface ReadFault {
  code?: string
  subcode?: string
  reason?: string
  /** The fault that it is, with the plain value of its detail. */
  declared?: { fault: DeclaredFault; plain: unknown }
  /** As XML with no contract. */
  detail?: unknown
}

const codeOf = (value: unknown): string | undefined => firstText(value).replace(/^.*:/, '') || undefined

/** A detail that does not fit its declaration stays as it came, so that the fault keeps its code and reason. */
function readDeclared(cursor: Cursor, declared: DeclaredFault, found: ReadFault): void {
  const bookmark = cursor.bookmark()
  const plain = tryOption(() => declared.message.read(cursor))
  if (!(plain instanceof Fault)) return void Object.assign(found, { declared: { fault: declared, plain } })
  cursor.rewind(bookmark)
  cursor.skip()
}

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
    else readDeclared(cursor, declared, found)
  }
}

/** Takes the cursor past the Fault. Without `faults`, its detail is skipped. */
export function readFault(cursor: Cursor, faults: DeclaredFault[] | undefined): ReadFault {
  const found: ReadFault = {}
  while (cursor.nextChild()) {
    const { local } = cursor
    if (local.toLowerCase() === 'detail') {
      if (faults) readDetail(cursor, faults, found)
      else cursor.skip()
    } else {
      const value = readAny(cursor, false)
      if (local === 'faultstring' || local === 'Reason') found.reason = firstText(value)
      if (local === 'faultcode' || local === 'Code')
        Object.assign(found, { code: codeOf(value), subcode: codeOf(isObject(value) && value.Subcode) })
    }
  }
  return found
}

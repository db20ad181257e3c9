// Text that XML spells in a way of its own: a list with spaces, a QName, or a character's number.
import type { Contract } from '../../../../schemas/contract/contract.js'
import { allowsNull, nonNull, spellingOf } from '../../../../schemas/contract/traits.js'
import { mismatch } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { trim, type Spelling } from '../../../../schemas/values/scalars/parse.js'
import { textReader } from '../../../../schemas/values/scalars/text.js'
import { mapList } from '../../../../schemas/values/walk/steps.js'
import { hasQName } from '../../../../schemas/contract/places.js'
import type { Cursor } from '../syntax/cursor.js'
import { noteNonFinite } from './context.js'

/** Reads text while the cursor is within its element. `undefined` is blank text that gives no value. */
export type ReadText = (text: string, cursor: Cursor) => unknown

function expandedName(text: string, cursor: Cursor): string {
  const colon = text.indexOf(':')
  const namespace = colon === 0 || text.includes('{') ? undefined : cursor.lookup(text.slice(0, Math.max(colon, 0)))
  if (namespace === undefined) throw mismatch('a name whose prefix is declared', text)
  return cursor.repeated(namespace && `{${namespace}}`) + text.slice(colon + 1)
}

function characterOf(text: string): string {
  if (!/^\d{1,5}$/.test(trim(text)) || Number(text) > 0xffff) throw mismatch("a character's number, up to 65535", text)
  return String.fromCharCode(Number(text))
}

/** Reads any contract that is one piece of text in XML. */
export function xmlTextReader(contract: Contract, spelling: Spelling): ReadText {
  const inner = nonNull(contract)
  const [read, pattern, fallback] = [valueReader(contract, spelling), spellingOf(inner), inner.xml.default]
  if (!pattern && fallback === undefined) return read
  return (text, cursor) => {
    // The default of a QName has its namespace already.
    if (text === '' && fallback !== undefined) return inner.xml.type === 'QName' ? fallback : read(fallback, cursor)
    const value = read(text, cursor)
    const fault = value === undefined || value === null ? undefined : pattern?.check(text)
    if (fault) throw fault
    return value
  }
}

function valueReader(contract: Contract, spelling: Spelling): ReadText {
  const inner = nonNull(contract)
  if (inner.kind === 'list') {
    const read = xmlTextReader(inner.item, spelling)
    return (text, cursor) => {
      const words = trim(text) === '' ? [] : trim(text).split(/[ \t\r\n]+/, cursor.limits.items + 1)
      if (words.length > cursor.limits.items) throw tooMany(cursor.limits)
      return mapList(words, (word) => read(word as string, cursor))
    }
  }
  if (inner.xml.type === 'char') return (text) => (trim(text) === '' && allowsNull(contract) ? null : characterOf(text))
  const read = textReader(contract, spelling)
  if (!hasQName(inner)) return (text, cursor) => noteNonFinite(cursor, read(text))
  const blank = allowsNull(contract) ? null : undefined
  return (text, cursor) => (trim(text) === '' ? blank : read(expandedName(trim(text), cursor)))
}

// Markup that is kept as it came. Its outer elements are given the declarations that they inherit.
import type { MarkupRules } from '../../../../schemas/contract/rules.js'
import type { Cursor } from '../syntax/cursor.js'
import { escapeAttribute } from '../syntax/escape.js'
import { NO_DEFAULT_NAMESPACE } from '../syntax/names.js'

/** The cursor must be where the markup's prefixes are in scope. */
function standingAlone(markup: string, cursor: Cursor, { outlineOf }: MarkupRules): string {
  let result = ''
  let copied = 0
  for (const { nameEnd, needs, mentions } of outlineOf(markup).elements) {
    result += markup.slice(copied, nameEnd)
    // A string has no default namespace to undo.
    copied = nameEnd + (markup.startsWith(NO_DEFAULT_NAMESPACE, nameEnd) ? NO_DEFAULT_NAMESPACE.length : 0)
    for (const prefix of new Set([...needs, ...mentions])) {
      const namespace = cursor.lookup(prefix)
      if (namespace) result += cursor.repeated(` xmlns${prefix && ':'}${prefix}="${escapeAttribute(namespace)}"`)
    }
  }
  return result + markup.slice(copied)
}

/** Takes the element that the cursor is on, with its tags. */
export function readRawElement(cursor: Cursor, rules: MarkupRules): string {
  const { start } = cursor
  cursor.pass()
  return standingAlone(cursor.sourceText().slice(start, cursor.position), cursor, rules)
}

/** Takes what is between the element's tags. */
export function readRawContent(cursor: Cursor, rules: MarkupRules): string {
  const [bookmark, start] = [cursor.bookmark(), cursor.position]
  cursor.pass()
  const [{ position: end, jumped }, source] = [cursor, cursor.sourceText()]
  if (end === start) return ''
  // The element's own declarations are in scope only within it.
  cursor.rewind(bookmark)
  const markup = standingAlone(source.slice(start, source.lastIndexOf('<', end - 1)), cursor, rules)
  cursor.jump(end)
  cursor.jumped = jumped
  return markup
}

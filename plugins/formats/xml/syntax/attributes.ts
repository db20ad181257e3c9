// The rest of a start tag, after its name.
import { excerpt } from '../../../../schemas/values/fault.js'
import type { Name } from './names.js'
import { COLON, GREATER, SLASH, type Scanner } from './scanner.js'

/** An attribute of a start tag. */
export interface Attribute extends Name {
  prefix: string
  value: string
}

const EQUALS = 0x3d

/** Whether the attribute declares a namespace. */
export const isDeclaration = ({ prefix, local }: Attribute): boolean => (prefix || local) === 'xmlns'

/** Reads up to the tag's `>` or `/>`. The namespaces are still to be resolved. */
export function readAttributes(scanner: Scanner): Attribute[] {
  const attributes: Attribute[] = []
  for (;;) {
    const spaced = scanner.skipSpace()
    const code = scanner.codeAt(scanner.position)
    if (code === GREATER || (code === SLASH && scanner.codeAt(scanner.position + 1) === GREATER)) return attributes
    if (!spaced) throw scanner.malformed(scanner.atEnd() ? 'it ends in a tag' : 'expected >, /> or a space in the tag')
    let prefix = ''
    let local = scanner.name()
    if (scanner.codeAt(scanner.position) === COLON) {
      scanner.position++
      prefix = local
      local = scanner.name()
    }
    scanner.skipSpace()
    if (scanner.codeAt(scanner.position) !== EQUALS)
      throw scanner.malformed(`the attribute ${excerpt(local)} has no value`)
    scanner.position++
    scanner.skipSpace()
    attributes.push({ prefix, local, namespace: '', value: scanner.attributeValue() })
  }
}

/** The first attribute that has the name of an earlier one. */
export function firstRepeat(attributes: Attribute[]): Attribute | undefined {
  // Grouped by namespace and not joined with it: one long namespace may serve very many attributes.
  const seen = new Map<string | undefined, Set<string>>()
  return attributes.find(({ prefix, local, namespace }) => {
    const group = prefix === 'xmlns' ? undefined : namespace
    const locals = seen.get(group) ?? new Set<string>()
    if (locals.has(local)) return true
    seen.set(group, locals.add(local))
    return false
  })
}

// Which shared schemas a contract is, or adds to. Only the documents that describe it ask.
import type { Members } from '../values/objects.js'
import type { Contract, Described } from './contract.js'
import { definitionsOf, type Located, type References } from './json-schema.js'
import { unfold, type Part } from './parts.js'

function isSame(a: unknown, b: unknown): boolean {
  if (a === b || typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b
  const keys = Object.keys(a)
  return keys.length === Object.keys(b).length && keys.every((key) => isSame((a as Members)[key], (b as Members)[key]))
}

/** The `$ref` of a schema that is a shared one, an unchanged copy of one, or among the definitions of one. */
function sharedId({ schema, document }: Located, references: References): string | undefined {
  if (typeof document.$id !== 'string') return undefined
  const id = document.$id.replace(/#$/, '')
  const pointer = schema === document ? '' : definitionsOf(document).find((each) => each.schema === schema)?.pointer
  return pointer !== undefined && isSame(references.sharedIds.get(id)?.schema, document) ? id + pointer : undefined
}

/** The `id` and `includes` of the contract of these parts. */
export function sharingOf(
  parts: Part[],
  references: References,
  read: (schemas: Located[]) => Contract,
): Pick<Described, 'id' | 'includes'> {
  const found: Pick<Described, 'id' | 'includes'> = {}
  for (let at = 0; at < parts.length; at++) {
    const part = parts[at] as Part
    const id = part.spent ? undefined : sharedId(part, references)
    if (id === undefined) continue
    const { length } = unfold(part, references)
    if (length === parts.length) found.id = id
    else {
      ;(found.includes ??= []).push(read([part]))
      at += length - 1
    }
  }
  return found
}

// Which shared schemas a contract is, or adds to. Only the documents that describe it ask.
import { isDeepEqual } from '../../values/objects.js'
import type { Contract, Described } from '../contract.js'
import { definitionsOf, type Located, type References } from './json-schema.js'
import { conjunctsOf, type Conjunct } from './conjuncts.js'

/** The `$ref` of a schema that is a shared one, an unchanged copy of one, or among the definitions of one. */
function sharedId({ schema, document }: Located, references: References): string | undefined {
  if (typeof document.$id !== 'string') return undefined
  const id = document.$id.replace(/#$/, '')
  const pointer = schema === document ? '' : definitionsOf(document).find((each) => each.schema === schema)?.pointer
  return pointer !== undefined && isDeepEqual(references.sharedIds.get(id)?.schema, document) ? id + pointer : undefined
}

/** The `id` and `includes` of the contract of these parts. */
export function sharingOf(
  parts: Conjunct[],
  references: References,
  read: (schemas: Located[]) => Contract,
): Pick<Described, 'id' | 'includes'> {
  const found: Pick<Described, 'id' | 'includes'> = {}
  for (let at = 0; at < parts.length; at++) {
    const part = parts[at] as Conjunct
    const id = part.isTransformApplied ? undefined : sharedId(part, references)
    if (id === undefined) continue
    const { length } = conjunctsOf(part, references)
    if (length === parts.length) found.id = id
    else {
      ;(found.includes ??= []).push(read([part]))
      at += length - 1
    }
  }
  return found
}

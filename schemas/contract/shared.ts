// Shared schemas, for the documents that define each of them once.
import { isObject, type Members } from '../values/objects.js'
import type { Contract, Member, ObjectContract } from './contract.js'
import { definitionsOf, indexOfIds, subschemas, type RawSchema } from './read/json-schema.js'
import { partsOf } from './traits.js'

/** A schema that `$ref` can name. */
export interface SharedSchema {
  /** As a contract's `id` has it. */
  id: string
  title?: string
  outline: string
  /** The entries of its `definitions` and `$defs`. */
  definitions: { key: string; id: string }[]
}

const TELLING = ['type', 'enum', 'const', 'description', 'wireName', 'pattern', 'minimum', 'maximum', 'maxLength']

/** A text by which to know a schema again after it has been converted to another dialect and has lost its id. */
export function outlineOf(root: Members): string {
  const facts = new Set<string>()
  const schemas = new Set<RawSchema>([root])
  for (const schema of schemas) {
    if (schema.$ref !== undefined) continue
    const values = TELLING.flatMap((key) => schema[key]).filter((value) => typeof value !== 'object')
    for (const fact of [...values, ...Object.keys(schema.properties ?? {})]) facts.add(String(fact))
    for (const child of subschemas({ ...schema, additionalProperties: undefined }, ['properties'])) schemas.add(child)
  }
  // Dialects say null in different ways.
  for (const fact of ['undefined', 'null', 'object']) facts.delete(fact)
  return JSON.stringify([...facts].sort())
}

/** The shared schemas, and those within them that have ids of their own. */
export function sharedSchemasOf(shared: Members): SharedSchema[] {
  return [...indexOfIds(Object.values(shared).filter(isObject))]
    .filter(([id]) => !id.startsWith('#'))
    .map(([id, { schema }]) => ({
      id,
      title: schema.title,
      outline: outlineOf(schema),
      definitions: definitionsOf(schema).map(({ key, pointer }) => ({ key, id: id + pointer })),
    }))
}

const isAlike = (a: Member, b: Member): boolean => a.wireName === b.wireName && a.contract === b.contract

function hasSameParts(a: Contract, b: Contract): boolean {
  const [ours, theirs] = [partsOf(a), partsOf(b)]
  if (a.kind !== b.kind || ours.length !== theirs.length || ours.some((part, at) => part !== theirs[at])) return false
  if (a.kind !== 'object' || b.kind !== 'object') return true
  const isKept = (member: Member): boolean =>
    b.members.some((other) => isAlike(member, other) && member.required === other.required)
  return a.closed === b.closed && a.members.every(isKept)
}

/** The shared type that a contract is, or that it only adds remarks and bounds to. */
export function sharedTypeOf(contract: Contract): Contract | undefined {
  if (contract.id !== undefined) return contract
  const [only, second] = contract.includes ?? []
  return only?.id !== undefined && !second && hasSameParts(contract, only) ? only : undefined
}

/** The shared objects whose members an object has unchanged, and the members that it adds or makes required. */
export function compositionOf(contract: ObjectContract): { included: ObjectContract[]; own: Member[] } {
  const isOpen = ({ closed, extras }: ObjectContract): boolean => !closed && extras.length === 0
  const isWhole = (other: Contract): other is ObjectContract =>
    other.kind === 'object' &&
    isOpen(other) &&
    other.members.every((member) => contract.members.some((own) => isAlike(own, member)))
  const included = isOpen(contract) ? (contract.includes ?? []).filter(isWhole) : []
  const inherited = included.flatMap(({ members }) => members)
  const isInherited = (member: Member): boolean =>
    inherited.some((other) => isAlike(member, other) && member.required === other.required)
  return { included, own: contract.members.filter((member) => !isInherited(member)) }
}

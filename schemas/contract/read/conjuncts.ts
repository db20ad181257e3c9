// A value's schema as a flat list of parts that all hold: `$ref` and `allOf` unfolded, one choice at a time.
import { NOTES } from './annotations.js'
import { SchemaError } from '../../values/fault.js'
import { isObject } from '../../values/objects.js'
import { conversionsOf, locate, type Located, type RawSchema, type References, type Schema } from './json-schema.js'

/** One of the schemas that all hold for a value. */
export interface Conjunct extends Located {
  /** It speaks for the type as a whole: the outer schema and what that refers to, not one side of an `allOf`. */
  namesType: boolean
  /** Its transform belongs to a union around this one. */
  isTransformApplied?: boolean
  /** Those of its `anyOf`, `oneOf`, `nullable` and `if` that have been decided. */
  decided?: string[]
  /** Fastify's serializer takes the `if`s of the parts by ascending rank. */
  rank: number
  /** The one that was taken from its list of types. */
  type?: string
}

/** The parts, so many ranks later. */
export const withRankAdded = (parts: Conjunct[], by: number): Conjunct[] =>
  parts.map((part) => ({ ...part, rank: part.rank + by }))

/** More than the ranks of all the parts that a schema unfolds to. */
export const LATER = 1000

/** A schema, and then all that its `$ref` and `allOf` lead to. */
export function conjunctsOf(
  located: Located,
  references: References,
  namesType = true,
  trail: RawSchema[] = [],
): Conjunct[] {
  const { schema, document } = located
  if (schema.$ref === undefined && !schema.allOf) return [{ schema, document, namesType, rank: 0 }]
  if (trail.includes(schema)) throw new SchemaError('a schema refers to itself with nothing in between')
  const deeper = (next: Located, names: boolean): Conjunct[] => conjunctsOf(next, references, names, [...trail, schema])
  const target = schema.$ref === undefined ? [] : deeper(references.follow(located), namesType)
  const sides = (schema.allOf ?? []).flatMap((side, _, all) =>
    deeper(locate(side, document), namesType && all.length === 1),
  )
  // What a reference leads to comes before the keywords beside it, and the sides of `allOf` come last.
  return [
    { schema, document, namesType, rank: target.length > 0 ? 1 : 0 },
    ...target,
    ...withRankAdded(sides, 2),
  ].filter((part) => part.schema !== schema || schema.$ref === undefined || !hasOnlyRemarks(schema, '$ref'))
}

/** It has only `keyword` and remarks about the member, so the type within can be shared. */
function hasOnlyRemarks(schema: RawSchema, ...keywords: string[]): boolean {
  const silent = (key: string): boolean =>
    keywords.includes(key) || (NOTES.has(key) && key !== 'xml' && key !== 'title')
  return Object.keys(schema).every(silent) && conversionsOf(schema).length === 0
}

/** Whether the part has this keyword, and it has not been decided. */
export function isOpen({ schema, decided }: Conjunct, keyword: string): boolean {
  return schema[keyword] !== undefined && decided?.includes(keyword) !== true
}

/** The part with one more keyword decided. */
export function withDecided(part: Conjunct, keyword: string): Conjunct {
  return { ...part, decided: [...(part.decided ?? []), keyword] }
}

/** The options of an `anyOf` or a `oneOf`. */
export function choicesOf(schema: RawSchema): Schema[] | undefined {
  return schema.anyOf ?? schema.oneOf
}

/** The types that a part allows, if it names any. */
export function typesOf({ schema, type }: Conjunct): string[] | undefined {
  if (type !== undefined) return [type]
  if (schema.type === undefined) return undefined
  if (typeof schema.type === 'string' && schema.nullable !== true) return [schema.type]
  return [...new Set([schema.type, schema.nullable === true ? 'null' : []].flat())]
}

/** Whether the parts allow only null. */
export function isNull(parts: Conjunct[]): boolean {
  return parts.some((part) => {
    const { const: constant, enum: values } = part.schema
    return constant === null || (values?.length === 1 && values[0] === null) || typesOf(part)?.join() === 'null'
  })
}

/** One side of a choice. */
export interface Alternative {
  parts: Conjunct[]
  /** What a value must be to be of it: valid under an option, or of a type. */
  when?: Located | string
}

const NULL = locate({ type: 'null' })
const openChoiceOf = (part: Conjunct): string | undefined => ['anyOf', 'oneOf'].find((keyword) => isOpen(part, keyword))
// OpenAPI 3.0 documents put `nullable` beside `allOf` or `$ref`, with no type.
const addsNull = (part: Conjunct): boolean =>
  part.schema.nullable === true && part.schema.type === undefined && isOpen(part, 'nullable')

/** Whether the part has a list of types, an `anyOf` or a `oneOf` that has not been decided. */
export const hasOpenChoice = (part: Conjunct): boolean =>
  (typesOf(part)?.length ?? 0) > 1 || addsNull(part) || openChoiceOf(part) !== undefined

/** The parts, and those of every subschema under these keywords that is about the same value, at any depth. */
export function conjunctsThrough(start: Conjunct[], keywords: string[], references: References): Conjunct[] {
  const found = new Map(start.map((part) => [part.schema, part]))
  for (const { schema, document } of found.values()) {
    const inner = keywords.flatMap((keyword) => schema[keyword]).filter(isObject)
    for (const part of inner.flatMap((each) => conjunctsOf(locate(each, document), references, false)))
      if (!found.has(part.schema)) found.set(part.schema, part)
  }
  return [...found.values()]
}

/** The alternatives for the first open choice among the parts, or `undefined` if none is open. */
export function alternatives(parts: Conjunct[], references: References): Alternative[] | undefined {
  const open = parts.find(hasOpenChoice)
  if (!open) return undefined
  const others = (replacement: Conjunct[]): Conjunct[] =>
    parts
      .flatMap((part) => (part === open ? replacement : [part]))
      .map((part) => ({ ...part, isTransformApplied: true }))

  const types = typesOf(open) ?? []
  if (types.length > 1) return types.map((type) => ({ parts: others([{ ...open, type }]), when: type }))
  if (addsNull(open))
    return [{ parts: others([withDecided(open, 'nullable')]) }, { parts: [{ ...NULL, namesType: false, rank: 0 }] }]

  const keyword = openChoiceOf(open) as string
  const kept = hasOnlyRemarks(open.schema, keyword) ? [] : [withDecided(open, keyword)]
  const options = (open.schema[keyword] as Schema[]).map((option) => {
    const when = locate(option, open.document)
    return { when, parts: withRankAdded(conjunctsOf(when, references), LATER) }
  })
  // Around one type and null, the outer names are that type's. Around several, they are the union's.
  const single = options.filter((option) => !isNull(option.parts)).length === 1
  return options.map(({ when, parts: own }) => ({
    when,
    parts: [...others(kept).map((part) => ({ ...part, namesType: part.namesType && single })), ...own],
  }))
}

/** The schemas that may hold a member's annotations: its own, then the one type that it wraps or refers to. */
export function memberSchemas(start: Located, references: References): RawSchema[] {
  return locatedChain(start, references).map(({ schema }) => schema)
}

/** The same, each with its document. */
export function locatedChain(start: Located, references: References): Located[] {
  const chain: Located[] = []
  let located: Located | undefined = start
  while (located && !chain.some(({ schema }) => schema === located?.schema)) {
    const { schema, document }: Located = located
    chain.push(located)
    const inner = (choicesOf(schema) ?? schema.allOf)?.filter((option) => locate(option).schema.type !== 'null')
    if (schema.$ref !== undefined) located = references.follow(located)
    else located = inner?.length === 1 ? locate(inner[0] as Schema, document) : undefined
  }
  return chain
}

// A value's schema as a flat list of parts that all hold: `$ref` and `allOf` unfolded, one choice at a time.
import { NOTES } from './annotations.js'
import { SchemaError } from '../values/fault.js'
import { conversionsOf, locate, type Located, type RawSchema, type References, type Schema } from './json-schema.js'

/** One of the schemas that all hold for a value. */
export interface Part extends Located {
  /** It speaks for the type as a whole: the outer schema and what that refers to, not one side of an `allOf`. */
  naming: boolean
  /** Its transform belongs to a union around this one. */
  spent?: boolean
  /** Its `anyOf` or `oneOf` has been decided. */
  decided?: boolean
  /** The one that was taken from its list of types. */
  type?: string
}

/** A schema, and then all that its `$ref` and `allOf` lead to. */
export function unfold(located: Located, references: References, naming = true, trail: RawSchema[] = []): Part[] {
  const { schema, document } = located
  if (schema.$ref === undefined && !schema.allOf) return [{ schema, document, naming }]
  if (trail.includes(schema)) throw new SchemaError('a schema refers to itself with nothing in between')
  const deeper = (next: Located, names: boolean): Part[] => unfold(next, references, names, [...trail, schema])
  const target = schema.$ref === undefined ? [] : deeper(references.follow(located), naming)
  const sides = (schema.allOf ?? []).flatMap((side, _, all) =>
    deeper(locate(side, document), naming && all.length === 1),
  )
  return [{ schema, document, naming }, ...target, ...sides].filter(
    (part) => part.schema !== schema || schema.$ref === undefined || !isSilent(schema, '$ref'),
  )
}

/** It has only `keyword` and remarks about the member, so the type within can be shared. */
function isSilent(schema: RawSchema, ...keywords: string[]): boolean {
  const silent = (key: string): boolean =>
    keywords.includes(key) || (NOTES.has(key) && key !== 'xml' && key !== 'title')
  return Object.keys(schema).every(silent) && conversionsOf(schema).length === 0
}

/** The options of an `anyOf` or a `oneOf`. */
export function choicesOf(schema: RawSchema): Schema[] | undefined {
  return schema.anyOf ?? schema.oneOf
}

/** The types that a part allows, if it names any. */
export function typesOf({ schema, type }: Part): string[] | undefined {
  if (type !== undefined) return [type]
  if (schema.type === undefined) return undefined
  if (typeof schema.type === 'string' && schema.nullable !== true) return [schema.type]
  return [...new Set([schema.type, schema.nullable === true ? 'null' : []].flat())]
}

/** Whether the parts allow only null. */
export function isNull(parts: Part[]): boolean {
  return parts.some((part) => {
    const { const: constant, enum: values } = part.schema
    return constant === null || (values?.length === 1 && values[0] === null) || typesOf(part)?.join() === 'null'
  })
}

/** The alternatives for the first open choice among the parts, or `undefined` if none is open. */
export function alternatives(parts: Part[], references: References): Part[][] | undefined {
  const open = parts.find((part) => (typesOf(part)?.length ?? 0) > 1 || (!part.decided && choicesOf(part.schema)))
  if (!open) return undefined
  const others = (replacement: Part[]): Part[] =>
    parts.flatMap((part) => (part === open ? replacement : [part])).map((part) => ({ ...part, spent: true }))

  const types = typesOf(open) ?? []
  if (types.length > 1) return types.map((type) => others([{ ...open, type }]))

  const kept = isSilent(open.schema, 'anyOf', 'oneOf') ? [] : [{ ...open, decided: true }]
  const options = (choicesOf(open.schema) ?? []).map((option) => unfold(locate(option, open.document), references))
  // Around one type and null, the outer names are that type's. Around several, they are the union's.
  const single = options.filter((option) => !isNull(option)).length === 1
  return options.map((option) => [
    ...others(kept).map((part) => ({ ...part, naming: part.naming && single })),
    ...option,
  ])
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

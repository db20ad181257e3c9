// The schemas of the module that is being made, before they are code.
import type { XmlHints } from '../../schemas/contract/contract.js'
import type { Particle, StrictOptions, XsdFacets } from '../../schemas/contract/xsd.js'

/** A schema's options. */
export interface Options {
  [keyword: string]: unknown
  xml?: XmlHints
}

/** A member of an object, or an option of a choice. */
export interface Property {
  key: string
  shape: Shape
  optional?: boolean
  doc?: string
}

/** A named schema of the module. */
export interface Declaration {
  /** The name that it should have, and the one that it is given at the end. */
  wished: string
  name: string
  /** Where names clash, a lower rank keeps its own. */
  rank: number
  doc?: string
  shape: Shape
}

/** What `Restricted`, `ContentModel` and `Strict` add around a schema. */
export interface ShapeRules {
  facets?: (Omit<XsdFacets, 'memberTypes'> & { memberTypes?: Shape[] })[]
  model?: Particle
  strict?: StrictOptions
}

/** One schema. A `call` is a function of TypeBox or the vocabulary whose values are scalars; `type` is their static type. */
export type Shape = { options?: Options; rules?: ShapeRules } & (
  | { kind: 'call'; name: string; type: string; values?: unknown }
  | { kind: 'ref'; to: Declaration }
  | { kind: 'nullable' | 'array'; of: Shape }
  | { kind: 'record'; key: Shape; of: Shape; keys?: Shape }
  | { kind: 'union'; of: Shape[] }
  | { kind: 'object'; base?: Declaration; properties: Property[] }
  | { kind: 'choice'; groups: Declaration[]; properties: Property[] }
  | { kind: 'variants'; of: [tag: string, type: Declaration][] }
)

/** The member that tells variants apart. No XML name can be it. */
export const DISCRIMINATOR = '$type'

/** A scalar. */
export const call = (name: string, type: string, options?: Options, values?: unknown): Shape => ({
  kind: 'call',
  name,
  type,
  options,
  values,
})

/** Markup that is kept whole. */
export const rawXml = (xml?: XmlHints): Shape => call('RawXml', 'string', { xml })

/** A use of a named schema. */
export const ref = (to: Declaration): Shape => ({ kind: 'ref', to })

/** The shape with these options too. */
export function annotated(shape: Shape, options: Options): Shape {
  return { ...shape, options: { ...shape.options, ...options, xml: { ...shape.options?.xml, ...options.xml } } }
}

/** The shape with these rules too. */
export function ruled(shape: Shape, { facets = [], ...others }: ShapeRules): Shape {
  return { ...shape, rules: { ...shape.rules, ...others, facets: [...(shape.rules?.facets ?? []), ...facets] } }
}

/** The named schemas that a shape uses. One that is `needed` must be defined before it; the others can be `Lazy`. */
export function usesOf(shape: Shape): { to: Declaration; needed: boolean }[] {
  const memberTypes = shape.rules?.facets?.flatMap((each) => each.memberTypes ?? []) ?? []
  return [...partsUsedBy(shape), ...memberTypes.flatMap(usesOf)]
}

function partsUsedBy(shape: Shape): ReturnType<typeof usesOf> {
  const needing = (declarations: (Declaration | undefined)[]): ReturnType<typeof usesOf> =>
    declarations.flatMap((to) => (to ? [{ to, needed: true }] : []))
  switch (shape.kind) {
    case 'call':
      return []
    case 'ref':
      return [{ to: shape.to, needed: false }]
    case 'union':
      return shape.of.flatMap(usesOf)
    case 'variants':
      return needing(shape.of.map(([, type]) => type))
    case 'object':
    case 'choice':
      return [
        ...needing(shape.kind === 'object' ? [shape.base] : shape.groups),
        ...shape.properties.flatMap((each) => usesOf(each.shape)),
      ]
    case 'record':
      return [shape.of, shape.keys ?? shape.key].flatMap(usesOf)
    default:
      return usesOf(shape.of)
  }
}

// The facets of a simple type. One that JSON Schema has becomes its keyword, and the others go to `Restricted`.
import type { XsdFacets } from '../../../schemas/contract/xsd.js'
import { parseDecimal } from '../../../schemas/values/scalars/digits.js'
import type { Node } from '../load/document.js'
import { annotated, ruled, type Options, type Shape } from '../shapes.js'
import { isUnbounded } from './built-ins.js'
import type { Context, TypeRef } from './context.js'
import { translatePattern } from './patterns.js'

/** A simple type with all that it inherits. */
export interface Simple {
  /** A built-in type, or a `list` or a `union` of `parts`. */
  base: string
  parts: TypeRef[]
  /** The facets of each restriction, the outermost last. */
  steps: Node[][]
  /** Where it is used, for messages. */
  at: Node
}

const BOUNDS = new Map(
  Object.entries({
    minInclusive: 'minimum',
    maxInclusive: 'maximum',
    minExclusive: 'exclusiveMinimum',
    maxExclusive: 'exclusiveMaximum',
  }),
)
const SAFE_DIGITS = 15

/** A facet's value. */
export const textOf = (facet: Node): string => facet.attributes.get('value') ?? ''

/** The enumeration that holds for the type, if it has one. */
export const valuesOf = ({ steps }: Simple): Node[] | undefined =>
  steps.map((facets) => facets.filter(({ local }) => local === 'enumeration')).findLast((values) => values.length > 0)

/** The text of a value that a schema states in an attribute. A QName has its namespace in place of its prefix. */
export function valueText(node: Node, attribute: string, { base, parts }: Simple): string {
  const names =
    /^(QName|NOTATION)$/.test(base) || (base === 'list' && parts[0] === 'QName') ? node.names.get(attribute) : undefined
  const expanded = names?.map(({ local, namespace }) => (namespace && `{${namespace}}`) + local)
  return expanded?.join(' ') ?? node.attributes.get(attribute) ?? ''
}

/** Whether the facets keep a whole number so small that a JavaScript number holds it. */
export function fitsNumber({ base, steps }: Simple): boolean {
  const facets = steps.flat()
  const has = (name: RegExp): boolean =>
    facets.some((facet) => name.test(facet.local) && Number.isSafeInteger(Number(textOf(facet))))
  if (!isUnbounded(base) || base === 'unsignedLong') return false
  if (facets.some((facet) => facet.local === 'totalDigits' && Number(textOf(facet)) <= SAFE_DIGITS)) return true
  return (
    (/^(positive|nonNegative)/.test(base) || has(/^min..clusive/)) &&
    (/^(negative|nonPositive)/.test(base) || has(/^max..clusive/))
  )
}

/** The keyword that a facet is for a shape, if that can have it. */
function keywordOf(facet: Node, name: string): Options | undefined {
  const text = textOf(facet).trim()
  const [, side] = /^(min|max|)length$/i.exec(facet.local) ?? []
  if (side !== undefined && (name === 'array' || name === 'Type.String') && Number.isSafeInteger(Number(text))) {
    const unit = name === 'array' ? 'Items' : 'Length'
    return Object.fromEntries((side ? [side] : ['min', 'max']).map((each) => [each + unit, Number(text)]))
  }
  const [keyword, digits] = [BOUNDS.get(facet.local), parseDecimal(text)]
  if (!keyword || digits === undefined) return undefined
  if (/^Type\.(Integer|Number)$/.test(name))
    return Number.isFinite(Number(digits)) ? { [keyword]: Number(digits) } : undefined
  if (!keyword.startsWith('ex')) return /^(Int64|Decimal|BigInteger)$/.test(name) ? { [keyword]: digits } : undefined
  if (name !== 'Int64' || digits.includes('.')) return undefined
  return keyword === 'exclusiveMinimum' ? { minimum: `${BigInt(digits) + 1n}` } : { maximum: `${BigInt(digits) - 1n}` }
}

/** The patterns of one restriction are alternatives, and those of all restrictions hold. */
function patternOf({ steps }: Simple, context: Context): string | undefined {
  const sources = steps.flatMap((facets) => {
    const patterns = facets.filter(({ local }) => local === 'pattern')
    const translated = patterns.map((pattern) => translatePattern(textOf(pattern)))
    if (translated.includes(undefined)) context.warn(patterns[0] as Node, 'the facet pattern is not checked')
    return patterns.length === 0 || translated.includes(undefined) ? [] : `(?:${translated.join('|')})$`
  })
  return sources.length === 0 ? undefined : `^${sources.reduce((all, source) => `(?=${all})${source}`)}`
}

/** The shape with the type's facets. With `isListed`, the shape lists the values of the enumeration already. */
export function withFacets(given: Shape, simple: Simple, context: Context, isListed: boolean): Shape {
  const name = given.kind === 'call' ? given.name : given.kind
  const values = valuesOf(simple)
  // The values of an enumeration pass the facets of the types that it restricts.
  const first = isListed
    ? Math.max(
        0,
        simple.steps.findIndex((facets) => facets.includes(values?.[0] as Node)),
      )
    : 0
  const rest: XsdFacets = {
    enumeration: isListed ? undefined : values?.map((value) => valueText(value, 'value', simple)),
  }
  let shape = given
  for (const facet of simple.steps.slice(first).flat()) {
    const { local } = facet
    const [keyword, isLength] = [keywordOf(facet, name), /^(min|max|)length$/i.test(local)]
    // Any QName has any length.
    if (local === 'enumeration' || local === 'pattern' || (isLength && name === 'QName')) continue
    if (keyword) shape = annotated(shape, keyword)
    else if (isLength || /^(total|fraction)Digits$/.test(local)) Object.assign(rest, { [local]: Number(textOf(facet)) })
    else if (BOUNDS.has(local) && !isListed) Object.assign(rest, { [local]: textOf(facet).trim() })
    else context.warn(facet, `the facet ${local} is not checked`)
  }
  if (/^(Type\.Integer|Int64|BigInteger)$/.test(name)) rest.fractionDigits = undefined
  const hasStrings =
    given.kind === 'call' && Object.values(given.values ?? {}).some((value) => typeof value === 'string')
  const steps = hasStrings || name === 'Enumeration' ? simple.steps.slice(first) : simple.steps
  const pattern = patternOf({ ...simple, steps }, context)
  if (name === 'Type.String' || name === 'DateTimeText') shape = pattern ? annotated(shape, { pattern }) : shape
  else rest.pattern = pattern
  return Object.values(rest).some((value) => value !== undefined)
    ? ruled(shape, { facets: [{ ...rest, memberTypes: undefined }] })
    : shape
}

// Simple types: restrictions, lists and unions.
import { CLR_NAMESPACE } from '../../../schemas/contract/names.js'
import { parseDecimal } from '../../../schemas/values/scalars/digits.js'
import { SERIALIZATION } from '../../formats/xml/layout/type-names.js'
import { BUILT_IN_LISTS, builtInShape } from './built-ins.js'
import { isGlobal, nameOf } from './components.js'
import type { Context, TypeRef } from './context.js'
import {
  attributeOf,
  childrenOf,
  descendantsOf,
  errorAt,
  namesOf,
  documentationOf,
  type Node,
} from '../load/document.js'
import { translatePattern } from './patterns.js'
import { annotated, call, ref, type Options, type Shape } from '../shapes.js'
import { targetOf } from '../load/sources.js'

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

const WCF_TYPES = new Map(Object.entries({ guid: 'guid', duration: 'duration', char: 'unsignedShort' }))
const BOUNDS = new Map(
  Object.entries({
    minInclusive: 'minimum',
    maxInclusive: 'maximum',
    minExclusive: 'exclusiveMinimum',
    maxExclusive: 'exclusiveMaximum',
  }),
)
const NO_FACETS = /^(annotation|simpleType|attribute|attributeGroup|anyAttribute|whiteSpace)$/

const wcfType = (type: Node): string | undefined =>
  targetOf(type) === SERIALIZATION ? WCF_TYPES.get(nameOf(type).local) : undefined

/** The type with the facets of one more restriction. */
export function restricted(simple: Simple, restriction: Node): Simple {
  return { ...simple, steps: [...simple.steps, restriction.children.filter(({ local }) => !NO_FACETS.test(local))] }
}

/** Follows a simple type to its built-in one. */
export function simpleOf(type: TypeRef, at: Node, context: Context): Simple {
  if (typeof type === 'string') {
    const item = BUILT_IN_LISTS.get(type)
    return { base: item ? 'list' : type, parts: item ? [item] : [], steps: [], at }
  }
  const [how] = childrenOf(type, 'restriction', 'list', 'union')
  const known = wcfType(type)
  if (known) return simpleOf(known, at, context)
  if (!how) throw errorAt(at, 'expected a simple type')
  return context.within(type, () => {
    if (how.local === 'restriction')
      return restricted(simpleOf(context.typeOf(how, 'base') ?? 'string', how, context), how)
    const attribute = how.local === 'list' ? 'itemType' : 'memberTypes'
    const named = namesOf(how, attribute).map((name) => context.namedType(how, attribute, name) as TypeRef)
    const parts = [...named, ...childrenOf(how, 'simpleType')]
    // For the error, if one of them leads back here.
    for (const part of parts) simpleOf(part, how, context)
    return { base: how.local, parts, steps: [], at: how }
  })
}

const valuesOf = ({ steps }: Simple): Node[] | undefined =>
  steps.map((facets) => facets.filter(({ local }) => local === 'enumeration')).findLast((values) => values.length > 0)

const textOf = (facet: Node): string => facet.attributes.get('value') ?? ''
const typeOfValues = (values: unknown[]): string => values.map((value) => JSON.stringify(value)).join(' | ')

/** One of these values. */
export const literals = (values: unknown[]): Shape => call('Literals', typeOfValues(values), undefined, values)

/** The numbers of an enum of .NET's, which states only those that are not the usual ones. */
function numbersOf(values: Node[], usual: (index: number) => number): Record<string, number> | undefined {
  const stated = values.map((value) => descendantsOf(value, 'EnumerationValue')[0]?.text)
  const isDotnet = stated.some(Boolean) || targetOf(values[0] as Node).startsWith(CLR_NAMESPACE)
  const entries = values.map((value, index) => [textOf(value), Number(stated[index] ?? usual(index))] as const)
  const fits = entries.every(
    ([name, number]) => /^[^\d\s]\S*$/.test(name) && name !== '__proto__' && Number.isSafeInteger(number),
  )
  return isDotnet && fits ? Object.fromEntries(entries) : undefined
}

/** A default, a fixed value or one of an enumeration, as the plain value. Undefined for a type that has no such literal. */
export function plainValue(simple: Simple, text: string, context: Context): string | number | boolean | undefined {
  const shape = builtInShape(simple.base, context.dates)
  const name = shape?.kind === 'call' ? shape.name : ''
  if (name === 'Type.String' || name === 'DateTimeText') return simple.base === 'string' ? text : text.trim()
  if (name === 'Type.Boolean') return /^\s*(true|1)\s*$/.test(text)
  if (name === 'Int64' || name === 'Decimal') return parseDecimal(text.trim())
  const number = /^Type\.(Integer|Number)$/.test(name) && text.trim() !== '' ? Number(text) : NaN
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined
}

/** Whether its plain values are what the handler sees, so that they can be listed as literals. */
export function hasLiterals({ base }: Simple): boolean {
  const shape = builtInShape(base, false)
  return shape?.kind === 'call' && shape.name.startsWith('Type.')
}

function enumShape(simple: Simple, values: Node[], context: Context): Shape | undefined {
  const plain = [...new Set(values.map((value) => plainValue(simple, textOf(value), context)))]
  if (!hasLiterals(simple) || plain.includes(undefined)) return undefined
  const numbers = simple.base === 'string' ? numbersOf(values, (index) => index) : undefined
  return numbers ? call('Enumeration', typeOfValues(plain), undefined, numbers) : literals(plain)
}

function listShape({ parts: [item = 'string'], at }: Simple, context: Context): Shape {
  const values = valuesOf(simpleOf(item, at, context))
  const numbers = values && numbersOf(values, (index) => 2 ** index)
  if (numbers) return call('Flags', `(${typeOfValues(Object.keys(numbers))})[]`, undefined, numbers)
  return { kind: 'array', of: simpleShape(item, at, context), options: { xml: { list: true } } }
}

function unionShape({ parts, at }: Simple, context: Context): Shape {
  const members = parts.map((part) => simpleOf(part, at, context))
  if (members.some(({ base }) => /^(list|union|QName|NOTATION|(base64|hex)Binary)$/.test(base))) {
    context.warn(at, 'this union is kept as its text, which is not checked')
    return call('Type.String', 'string')
  }
  const of = parts.map((part) => simpleShape(part, at, context))
  return of.length > 1 ? { kind: 'union', of } : (of[0] ?? call('Type.String', 'string'))
}

/** The option that a facet is for a shape, if that can have it. */
function facetOptions(facet: Node, shape: Shape, simple: Simple, context: Context): Options | undefined {
  const name = shape.kind === 'call' ? shape.name : shape.kind
  const [, side] = /^(min|max|)length$/i.exec(facet.local) ?? []
  if (side !== undefined && (name === 'array' || name === 'Type.String')) {
    const [unit, length] = [name === 'array' ? 'Items' : 'Length', Number(textOf(facet))]
    return Number.isSafeInteger(length)
      ? Object.fromEntries((side ? [side] : ['min', 'max']).map((each) => [each + unit, length]))
      : undefined
  }
  const keyword = BOUNDS.get(facet.local)
  const bound = keyword && plainValue(simple, textOf(facet), context)
  if (!keyword || bound === undefined) return undefined
  if (typeof bound === 'number' || (/^(Int64|Decimal)$/.test(name) && !keyword.startsWith('ex')))
    return { [keyword]: bound }
  if (name !== 'Int64') return undefined
  return keyword === 'exclusiveMinimum' ? { minimum: `${BigInt(bound) + 1n}` } : { maximum: `${BigInt(bound) - 1n}` }
}

/** The patterns of one restriction are alternatives, and those of all restrictions hold. */
function patternOf({ steps }: Simple, checked: Set<Node>): string | undefined {
  const sources = steps.flatMap((facets) => {
    const patterns = facets.filter(({ local }) => local === 'pattern')
    const translated = patterns.map((pattern) => translatePattern(textOf(pattern)))
    if (patterns.length === 0 || translated.includes(undefined)) return []
    for (const pattern of patterns) checked.add(pattern)
    return `(?:${translated.join('|')})$`
  })
  return sources.length === 0 ? undefined : `^${sources.reduce((all, source) => `(?=${all})${source}`)}`
}

/** The shape of a simple type's own definition. */
export function definedShape(simple: Simple, context: Context): Shape {
  const values = valuesOf(simple)
  const listed = values && enumShape(simple, values, context)
  if (listed) {
    const later = simple.steps.slice(simple.steps.findIndex((facets) => facets.includes(values[0] as Node)) + 1)
    for (const facet of later.flat()) context.warn(facet, `the facet ${facet.local} is not checked`)
    return listed
  }
  const { base, at } = simple
  let shape =
    base === 'list'
      ? listShape(simple, context)
      : base === 'union'
        ? unionShape(simple, context)
        : builtInShape(base, context.dates)
  if (!shape) {
    context.warn(at, `the type xs:${base} is not known, and is kept as its text`)
    shape = call('Type.String', 'string')
  }
  const checked = new Set<Node>()
  const pattern = shape.kind === 'call' && shape.name === 'Type.String' ? patternOf(simple, checked) : undefined
  for (const facet of simple.steps.flat()) {
    const options = facetOptions(facet, shape, simple, context)
    if (options) shape = annotated(shape, options)
    else if (!checked.has(facet) && (facet.local !== 'enumeration' || facet === values?.[0]))
      context.warn(facet, `the facet ${facet.local} is not checked`)
  }
  return pattern ? annotated(shape, { pattern }) : shape
}

/** The shape for a use of a simple type: a reference, if it has a name. */
export function simpleShape(type: TypeRef, at: Node, context: Context): Shape {
  const build = (): Shape => definedShape(simpleOf(type, at, context), context)
  if (typeof type === 'string' || !isGlobal(type) || wcfType(type)) return build()
  const { local, namespace } = nameOf(type)
  const named = (): Shape => {
    const shape = build()
    const isEnum = shape.kind === 'call' && shape.values !== undefined
    return isEnum ? annotated(shape, { title: context.keyOf(type), xml: { typeNamespace: namespace } }) : shape
  }
  return ref(context.declare(type, { wished: local, rank: 0, doc: documentationOf(type) }, named))
}

/** What a default or a fixed value makes of the shape of an attribute, or of an element that must be there. */
export function withValue(shape: Shape, simple: Simple, nodes: Node[], context: Context): Shape {
  const stated = (name: string): string | undefined =>
    nodes.map((node) => node.attributes.get(name)).find((text) => text !== undefined)
  const text = stated('fixed') ?? stated('default')
  const value = text === undefined ? undefined : plainValue(simple, text, context)
  if (text !== undefined && value === undefined)
    context.warn(nodes[0] as Node, `the value "${text}" of ${attributeOf(nodes.at(-1), 'name')} is not filled in`)
  if (value === undefined) return shape
  if (stated('fixed') === undefined) return annotated(shape, { default: value })
  if (hasLiterals(simple)) return annotated(literals([value]), { default: value })
  const plain = builtInShape(simple.base, context.dates) as Shape
  if (plain.kind === 'call' && /^(Int64|Decimal)$/.test(plain.name))
    return annotated(plain, { minimum: value, maximum: value, default: value })
  context.warn(nodes[0] as Node, `the fixed value "${text}" is a default, and another is not refused`)
  return annotated(shape, { default: value })
}

// Simple types: restrictions, lists and unions.
import { CLR_NAMESPACE } from '../../../schemas/contract/names.js'
import { parseDecimal } from '../../../schemas/values/scalars/digits.js'
import { SERIALIZATION } from '../../formats/xml/layout/type-names.js'
import { collapse } from '../../../schemas/values/scalars/parse.js'
import { fitsNumber, textOf, valueText, valuesOf, withFacets, type Simple } from './facets.js'
import { BUILT_IN_LISTS, builtInShape, isName } from './built-ins.js'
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
import { annotated, call, ref, ruled, type Shape } from '../shapes.js'
import { targetOf } from '../load/sources.js'

const WCF_TYPES = new Map(Object.entries({ guid: 'guid', duration: 'duration', char: 'unsignedShort' }))
const NO_FACETS = /^(annotation|simpleType|attribute|attributeGroup|anyAttribute)$/

const wcfType = (type: Node): string | undefined =>
  targetOf(type) === SERIALIZATION ? WCF_TYPES.get(nameOf(type).local) : undefined

/** The type with the facets of one more restriction. */
export function restricted(simple: Simple, restriction: Node): Simple {
  const facets = restriction.children.filter(({ local }) => !NO_FACETS.test(local))
  const space = attributeOf(
    facets.find(({ local }) => local === 'whiteSpace'),
    'value',
  )
  // A string whose white space is replaced or collapsed is one of these two built-in types.
  const spaced = space === 'collapse' ? 'token' : space === 'replace' ? 'normalizedString' : simple.base
  const base = simple.base === 'string' || simple.base === 'normalizedString' ? spaced : simple.base
  return { ...simple, base, steps: [...simple.steps, facets.filter(({ local }) => local !== 'whiteSpace')] }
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
export function plainValue({ base }: Simple, text: string, context: Context): string | number | boolean | undefined {
  const shape = builtInShape(base, { dates: context.dates, exact: false })
  const name = shape?.kind === 'call' ? shape.name : ''
  if (base === 'normalizedString') return text.replace(/[\t\r\n]/g, ' ')
  if (name === 'Type.String' || name === 'DateTimeText')
    return /^(string|anySimpleType)$/.test(base) ? text : collapse(text)
  if (name === 'Type.Boolean') return /^\s*(true|1)\s*$/.test(text)
  if (name === 'Int64' || name === 'Decimal') return parseDecimal(text.trim())
  const number = /^Type\.(Integer|Number)$/.test(name) && text.trim() !== '' ? Number(text) : NaN
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined
}

/** Whether its plain values are what the handler sees, so that they can be listed as literals. */
export function hasLiterals({ base }: Simple, { exact }: Context): boolean {
  const shape = builtInShape(base, { dates: false, exact: false })
  // One date or one float has many spellings.
  if (exact && /^(date|time|duration|g[YMD]|float)/.test(base)) return false
  return shape?.kind === 'call' && shape.name.startsWith('Type.')
}

function literalsShape(simple: Simple, texts: string[], context: Context): Shape | undefined {
  const plain = [...new Set(texts.map((text) => plainValue(simple, text, context)))]
  if (!hasLiterals(simple, context) || plain.includes(undefined)) return undefined
  const hasSpace = simple.base !== 'string' && plain.some((value) => / /.test(String(value)))
  return hasSpace ? annotated(literals(plain), { xml: { type: 'token' } }) : literals(plain)
}

function enumShape(simple: Simple, values: Node[], context: Context): Shape | undefined {
  const numbers = simple.base === 'string' ? numbersOf(values, (index) => index) : undefined
  const texts = values.map(textOf)
  if (numbers) return call('Enumeration', typeOfValues([...new Set(texts)]), undefined, numbers)
  return literalsShape(simple, texts, context)
}

/** Text that must be a value of one of the types. */
const textOfAny = (memberTypes: Shape[]): Shape => ruled(call('Type.String', 'string'), { facets: [{ memberTypes }] })

function listShape({ parts: [item = 'string'], steps, at }: Simple, context: Context): Shape {
  const values = valuesOf(simpleOf(item, at, context))
  const numbers = values && numbersOf(values, (index) => 2 ** index)
  if (numbers) return call('Flags', `(${typeOfValues(Object.keys(numbers))})[]`, undefined, numbers)
  const typed = simpleShape(item, at, context)
  // The list's pattern may allow only one spelling of each item, so such items keep their text.
  const keepsText =
    context.exact &&
    steps.flat().some(({ local }) => local === 'pattern') &&
    /^(boolean|float|double|hexBinary|long|.*(nteger|nt|hort|yte|Long))$/.test(simpleOf(item, at, context).base)
  return { kind: 'array', of: keepsText ? textOfAny([typed]) : typed, options: { xml: { list: true } } }
}

function unionShape({ parts, at }: Simple, context: Context): Shape {
  const members = parts.map((part) => simpleOf(part, at, context))
  const of = parts.map((part) => simpleShape(part, at, context))
  if (members.some(({ base }) => base === 'QName'))
    context.warn(at, 'this union is kept as its text, so a QName in it loses the namespace of its prefix')
  // Text alone cannot tell which of these types a value has, so the value is the text.
  if (members.some(({ base }) => /^(list|union|QName|NOTATION|(base64|hex)Binary)$/.test(base))) return textOfAny(of)
  return of.length > 1 ? { kind: 'union', of } : (of[0] ?? call('Type.String', 'string'))
}

function baseShape(simple: Simple, context: Context): Shape {
  const { base, at } = simple
  if (base === 'list') return listShape(simple, context)
  if (base === 'union') return unionShape(simple, context)
  const shape = builtInShape(base, { dates: context.dates, exact: context.exact && !fitsNumber(simple) })
  if (shape) return context.exact && isName(base) ? ruled(shape, { facets: [{}] }) : shape
  context.warn(at, `the type xs:${base} is not known, and is kept as its text`)
  return call('Type.String', 'string')
}

/** The shape of a simple type's own definition. */
export function definedShape(simple: Simple, context: Context): Shape {
  const values = valuesOf(simple)
  const listed = values && enumShape(simple, values, context)
  const shape = listed ?? baseShape(simple, context)
  return withFacets(shape, simple, context, listed !== undefined)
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

/** The default or the fixed value of an element or an attribute. A use's own comes before its declaration's. */
export function valueConstraintOf(nodes: Node[], simple: Simple): { text: string; isFixed: boolean } | undefined {
  for (const name of ['fixed', 'default']) {
    const node = nodes.find(({ attributes }) => attributes.has(name))
    if (node) return { text: valueText(node, name, simple), isFixed: name === 'fixed' }
  }
  return undefined
}

/** The shape that takes only this value. With `asLiteral`, its static type says so too. */
export function fixedShape(shape: Shape, simple: Simple, text: string, context: Context, asLiteral: boolean): Shape {
  const listed = asLiteral ? literalsShape(simple, [text], context) : undefined
  return listed ? withFacets(listed, simple, context, true) : ruled(shape, { facets: [{ enumeration: [text] }] })
}

/** The shape with a `default`, so that the value is filled in where it is left out. */
export function withDefault(shape: Shape, simple: Simple, text: string, node: Node, context: Context): Shape {
  const value = plainValue(simple, text, context)
  if (value === undefined) context.warn(node, `the value "${text}" of ${attributeOf(node, 'name')} is not filled in`)
  return value === undefined ? shape : annotated(shape, { default: value })
}

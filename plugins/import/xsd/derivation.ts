// Which types and elements may stand for others, where a schema blocks some of them.
import { attributeOf, childrenOf, isTrue, type Node } from '../load/document.js'
import { BUILT_IN_BASES } from './built-ins.js'
import { derivationOf, nameOf, schemaOf } from './components.js'
import type { Context, TypeRef } from './context.js'

/** What an element or a complex type blocks. Only an exact import obeys it, since it changes the shapes of values. */
export function blocksOf(node: TypeRef, { exact }: Context): string[] {
  if (!exact || typeof node === 'string' || node.local === 'simpleType') return []
  const words = attributeOf(node, 'block') ?? attributeOf(schemaOf(node), 'blockDefault') ?? ''
  return words === '#all' ? ['extension', 'restriction', 'substitution'] : words.split(/\s+/).filter(Boolean)
}

function baseOf(type: TypeRef, context: Context): { base: TypeRef; how: string } | undefined {
  if (type === 'anyType') return undefined
  const how = 'restriction'
  if (typeof type === 'string')
    return { how, base: BUILT_IN_BASES.get(type) ?? (type === 'anySimpleType' ? 'anyType' : 'anySimpleType') }
  const derivation = type.local === 'simpleType' ? childrenOf(type, how)[0] : derivationOf(type)
  const base = derivation && (context.namedType(derivation, 'base') ?? context.typeOf(derivation))
  return { how: derivation?.local ?? how, base: base ?? (type.local === 'simpleType' ? 'anySimpleType' : 'anyType') }
}

/** Whether no step from `type` up to `ancestor` is blocked. It is `undefined` if `type` does not derive from `ancestor`. */
export function derivesFreely(
  type: TypeRef,
  ancestor: TypeRef,
  blocks: string[],
  context: Context,
): boolean | undefined {
  let isFree = true
  const seen = new Set<TypeRef>()
  for (let each = type; each !== ancestor;) {
    const step = seen.has(each) ? undefined : baseOf(each, context)
    if (!step) return undefined
    seen.add(each)
    isFree &&= !blocks.includes(step.how)
    each = step.base
  }
  return isFree
}

/** An element's type. One that names none has that of the element which it stands for. */
export function elementTypeOf(element: Node, context: Context): TypeRef {
  const own = context.typeOf(element)
  const head = own ? undefined : context.components.referred(element, 'substitutionGroup', 'element')
  return own ?? (head ? context.within(element, () => elementTypeOf(head, context)) : 'anyType')
}

/** Whether the element, or its type, blocks anything. */
export const blocksAny = (element: Node, context: Context): boolean =>
  blocksOf(element, context).length + blocksOf(elementTypeOf(element, context), context).length > 0

/** The elements that may stand where this one is named. */
export function standInsOf(head: Node, context: Context): Node[] {
  const substitutes = context.components.substitutesFor(head)
  const type = substitutes.length > 0 && context.exact ? elementTypeOf(head, context) : 'anyType'
  const blocks = [...blocksOf(head, context), ...blocksOf(type, context).filter((word) => word !== 'substitution')]
  const isFree = (element: Node): boolean =>
    blocks.length === 0 ||
    (!blocks.includes('substitution') &&
      derivesFreely(elementTypeOf(element, context), type, blocks, context) !== false)
  return [head, ...substitutes.filter(isFree)].filter((element) => !isTrue(element, 'abstract'))
}

/** The names that `xsi:type` may have on an element of a simple type. It is `undefined` unless the element blocks some. */
export function simpleTypeNames(element: Node, type: TypeRef, context: Context): string[] | undefined {
  if (!blocksOf(element, context).includes('restriction')) return undefined
  return [typeof type === 'string' ? type : nameOf(type).local].filter(Boolean)
}

// The arrays of SOAP encoding.
import { descendantsOf, isTrue, namesOf, type Node } from '../load/document.js'
import { SOAP_ENCODING } from '../../formats/xml/syntax/names.js'
import { targetOf } from '../load/sources.js'
import type { Shape } from '../shapes.js'
import { derivationOf, isGlobal } from './components.js'
import type { Context, TypeRef } from './context.js'

/** Whether the complex type derives from SOAP encoding's `Array`. */
export function isEncodedArray(type: Node, context: Context): boolean {
  const derivation = context.knowsEncoding ? derivationOf(type) : undefined
  const [base] = derivation ? namesOf(derivation, 'base') : []
  return base?.namespace === SOAP_ENCODING && base.local === 'Array'
}

/** The list that such a type is. Without `type`, it is `Array` itself. Several dimensions are one list, row after row. */
export function encodedArrayShape(
  type: Node | undefined,
  context: Context,
  shapeOf: (item: TypeRef, at: Node | undefined) => Shape,
): Shape {
  const attribute = descendantsOf(type, 'attribute').find(({ names }) => names.has('arrayType'))
  const [element] = descendantsOf(type, 'element')
  const item = attribute ? context.namedType(attribute, 'arrayType') : element && context.typeOf(element)
  const ranks = attribute?.attributes.get('arrayType')?.match(/\[/g)?.length ?? 1
  const inner = shapeOf(item ?? 'anyType', attribute ?? element)
  let shape: Shape = isTrue(element, 'nillable') ? { kind: 'nullable', of: inner } : inner
  const xml = { itemName: 'item', typeNamespace: type ? targetOf(type) : '', qualified: false }
  for (let rank = 1; rank < ranks; rank++) shape = { kind: 'array', of: shape, options: { xml } }
  return { kind: 'array', of: shape, options: { title: type && isGlobal(type) ? context.keyOf(type) : undefined, xml } }
}

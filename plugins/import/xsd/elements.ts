// Elements and attributes as members.
import { cached } from '../../../schemas/values/objects.js'
import type { Name } from '../../formats/xml/syntax/names.js'
import { nameOf } from './components.js'
import { ENCODED_ARRAY, type Context, type TypeRef } from './context.js'
import { attributeOf, documentationOf, isTrue, type Node } from '../load/document.js'
import { blocksAny, elementTypeOf, simpleTypeNames, standInsOf } from './derivation.js'
import type { Simple } from './facets.js'
import { warnOfRules, type AttributeUse, type Leaf } from './models.js'
import { annotated, rawXml, ref, ruled, type Declaration, type Property, type Shape } from '../shapes.js'
import { simpleOf, simpleShape, fixedShape, valueConstraintOf, withDefault } from './simple-types.js'
import type { Slot } from './slots.js'

/** The shape of an element of a type, which may be nil. `element` is its declaration. */
export type TypeShape = (type: TypeRef, element: Node, isNillable: boolean) => Shape

/** A property, with the XML name that it must keep if its key has to change. */
export interface Member extends Property {
  local?: string
}

/** Makes the members of objects and the options of choices. */
export class Elements {
  readonly #context: Context
  readonly #typeShape: TypeShape
  readonly #groupKeys = new Map<Node, string>()
  readonly #takenInGroups = new Set<string>()
  readonly #groups = new Map<Node, object>()

  constructor(context: Context, typeShape: TypeShape) {
    this.#context = context
    this.#typeShape = typeShape
  }

  typeOf(element: Node): TypeRef {
    return elementTypeOf(element, this.#context)
  }

  /** An element's shape. It states its namespace unless that is `around`. */
  shapeOf(element: Node, around: string | undefined, { isRequired = false } = {}): Shape {
    const context = this.#context
    const [type, isNillable] = [this.typeOf(element), isTrue(element, 'nillable')]
    warnOfRules(element, context)
    const isSimple =
      typeof type === 'string' ? type !== 'anyType' && type !== ENCODED_ARRAY : type.local === 'simpleType'
    if (!isSimple) return placed(this.#typeShape(type, element, isNillable), nameOf(element), around)
    const simple = simpleOf(type, element, context)
    let shape = this.withValue(simpleShape(type, element, context), simple, element, isRequired && !isNillable)
    const types = context.isStrict ? simpleTypeNames(element, type, context) : undefined
    if (types) shape = ruled(shape, { strict: { types } })
    return placed(isNillable ? { kind: 'nullable', of: shape } : shape, nameOf(element), around)
  }

  /** The shape of an element's text, with its default or its fixed value. Both stand for an element that is empty. */
  withValue(given: Shape, simple: Simple, element: Node, isRequired = false): Shape {
    const context = this.#context
    const constraint = valueConstraintOf([element], simple)
    if (!constraint) return given
    const { text, isFixed } = constraint
    const shape = isFixed ? fixedShape(given, simple, text, context, context.exact || isRequired) : given
    const filled = isRequired && !context.exact ? withDefault(shape, simple, text, element, context) : shape
    return annotated(filled, { xml: { default: text } })
  }

  attribute({ node, use }: AttributeUse): Member {
    const context = this.#context
    const type = context.typeOf(node) ?? 'string'
    const simple = simpleOf(type, node, context)
    const constraint = valueConstraintOf([use, node], simple)
    let shape = simpleShape(type, node, context)
    if (constraint?.isFixed) shape = fixedShape(shape, simple, constraint.text, context, true)
    if (constraint && !context.exact) shape = withDefault(shape, simple, constraint.text, node, context)
    const note =
      constraint && !constraint.isFixed && context.exact && `Its default, ${constraint.text}, is not filled in.`
    const key = this.#context.keyOf(node)
    const optional = attributeOf(use, 'use') !== 'required' || shape.options?.default !== undefined
    return {
      key,
      local: key,
      optional,
      doc: [docOf(use, node), note].filter(Boolean).join(' '),
      shape: placed(annotated(shape, { xml: { attribute: true } }), nameOf(node), ''),
    }
  }

  /** A slot's member. `around` is the namespace of its type's members. */
  member({ leaves, min, max }: Slot, around: string, withText = false): Member {
    const [only] = withText || leaves.length > 1 ? [] : leaves
    const optional = min === 0
    const listed = (of: Shape): Shape => (max > 1 ? repeated(of, withText ? 0 : min, withText ? Infinity : max) : of)
    if (!only)
      return {
        key: withText ? 'content' : max > 1 ? 'items' : 'choice',
        optional,
        shape: listed(this.choice(leaves, around, withText)),
      }
    const { kind, node, use } = only
    if (kind === 'any') return { key: 'any', optional, doc: documentationOf(use), shape: rawXml({ any: true }) }
    const key = this.#context.keyOf(node)
    if (kind === 'substitution') return { key, optional, doc: docOf(use, node), shape: listed(ref(this.#group(node))) }
    const shape = listed(this.shapeOf(node, around, { isRequired: !optional && max === 1 }))
    const fallback = optional ? attributeOf(node, 'default') : undefined
    const doc = [docOf(use, node), fallback && `An empty element stands for ${fallback}.`].filter(Boolean).join(' ')
    return { key, local: key, optional, doc, shape }
  }

  /** A choice among leaves. */
  choice(leaves: Leaf[], around: string, withText = false): Shape {
    const heads = leaves.filter(({ kind }) => kind === 'substitution').map(({ node }) => node)
    const groups = heads.map((head) => this.#group(head))
    const grouped = new Set(heads.flatMap((head) => standInsOf(head, this.#context)))
    const taken = new Set([...grouped].map((element) => this.#groupKey(element)))
    const properties = leaves.flatMap(({ kind, node, use, max }): Property[] => {
      if (kind === 'substitution' || grouped.has(node)) return []
      if (kind === 'any') return [{ key: '#any', shape: rawXml({ any: true }) }]
      const key = this.#optionKey(node, taken)
      const shape = this.shapeOf(node, key.includes(':') ? undefined : around)
      return [{ key, doc: docOf(use, node), shape: max > 1 ? repeated(shape, 0, max) : shape }]
    })
    const text: Property[] = withText
      ? [{ key: '#text', shape: simpleShape('string', leaves[0]?.use as Node, this.#context) }]
      : []
    return { kind: 'choice', groups, properties: [...text, ...properties] }
  }

  /** An option's key is its element's name. Of namesakes, the later ones have a prefix. */
  #optionKey(element: Node, taken: Set<string>): string {
    const local = this.#context.keyOf(element)
    let key = local
    for (let count = 2; taken.has(key); count++) key = `n${count}:${local}`
    taken.add(key)
    return key
  }

  #groupKey(element: Node): string {
    return cached(this.#groupKeys, element, () => this.#optionKey(element, this.#takenInGroups))
  }

  /** The choice among the elements that may stand for `head`. It has those of the groups within by name, to stay small. */
  #group(head: Node): Declaration {
    const about = {
      wished: `${nameOf(head).local}Group`,
      rank: 2,
      doc: `The elements that may stand for ${nameOf(head).local}.`,
    }
    return this.#context.declare(
      cached(this.#groups, head, () => ({})),
      about,
      () => {
        const direct = this.#context.components
          .directSubstitutesFor(head)
          .filter((each) => !this.#context.components.substitutesFor(each).includes(head))
        // What is blocked differs from head to head, so then a group cannot be made of other groups.
        const isFlat = [head, ...this.#context.components.substitutesFor(head)].some((each) =>
          blocksAny(each, this.#context),
        )
        const isGroup = (element: Node): boolean => !isFlat && standInsOf(element, this.#context).length > 1
        const elements = isFlat
          ? standInsOf(head, this.#context)
          : [
              ...(isTrue(head, 'abstract') ? [] : [head]),
              ...direct.flatMap((each) => (isGroup(each) ? [] : standInsOf(each, this.#context))),
            ]
        const properties = elements.map((element) => ({
          key: this.#groupKey(element),
          shape: this.shapeOf(element, undefined),
        }))
        return { kind: 'choice', groups: direct.filter(isGroup).map((each) => this.#group(each)), properties }
      },
    )
  }
}

const docOf = (use: Node, node: Node): string | undefined => documentationOf(use) ?? documentationOf(node)

/** The shape with its namespace stated, unless that is `around`. */
export function placed(shape: Shape, { namespace }: Name, around: string | undefined): Shape {
  return namespace === around ? shape : annotated(shape, { xml: { namespace } })
}

/** The bounds of a list. */
export function itemBounds(min: number, max: number): object {
  return { minItems: min > 0 ? min : undefined, maxItems: max < Infinity ? max : undefined }
}

function repeated(of: Shape, min: number, max: number): Shape {
  return { kind: 'array', of, options: { ...itemBounds(min, max), xml: { wrapped: false } } }
}

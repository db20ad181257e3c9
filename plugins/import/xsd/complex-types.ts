// Complex types as objects, or as the simpler shape that a careful author would give them.
import type { XmlHints } from '../../../schemas/contract/contract.js'
import { CLR_NAMESPACE } from '../../../schemas/contract/names.js'
import { cached } from '../../../schemas/values/objects.js'
import { XSI } from '../../formats/xml/syntax/names.js'
import { derivationOf, isGlobal, isQualified, nameOf } from './components.js'
import { contentModelOf } from './content-models.js'
import { ENCODED_ARRAY, type Context, type TypeRef } from './context.js'
import { blocksOf, derivesFreely } from './derivation.js'
import { encodedArrayShape, isEncodedArray } from './encoded-arrays.js'
import { takesAll } from './wildcards.js'
import { attributeOf, childrenOf, descendantsOf, documentationOf, isTrue, type Node } from '../load/document.js'
import { Elements, itemBounds, type Member } from './elements.js'
import { Models, type Model } from './models.js'
import { annotated, call, rawXml, ref, ruled, type Declaration, type Options, type Shape } from '../shapes.js'
import { definedShape, simpleOf, simpleShape } from './simple-types.js'
import { leavesOf, listOf, overlap, slotsOf, type Slot } from './slots.js'
import { targetOf } from '../load/sources.js'

/** An object's own members, and the type whose object it extends. */
interface Members {
  base?: Node
  own: Member[]
  /** With those of its bases. */
  keys: Set<string>
  slots: Slot[]
}

const OTHER_ATTRIBUTES: Member = {
  key: 'attributes',
  optional: true,
  shape: call('AnyAttributes', 'Record<string, string>'),
}

const INSTANCE = { xml: { attribute: true, namespace: XSI } }
const XSI_TYPE: Member = { key: 'type', local: 'type', optional: true, shape: call('QName', 'string', INSTANCE) }
const NIL: Member = { key: 'nil', local: 'nil', shape: call('Literals', 'true', INSTANCE, [true]) }

const ANY_TYPE: Shape = {
  kind: 'object',
  properties: [XSI_TYPE, OTHER_ATTRIBUTES, { key: 'content', optional: true, shape: rawXml({ text: true }) }],
  options: { xml: { typeNamespace: '' } },
}

/** The namespace that a type's members have unless they state another. */
export const membersNamespace = (type: Node): string => (isQualified(type) ? targetOf(type) : '')

const isInGroup = (node: Node | undefined): boolean =>
  node !== undefined && (node.local === 'group' || isInGroup(node.parent))

/** Makes the shapes of complex types. */
export class ComplexTypes {
  readonly elements: Elements
  readonly models: Models
  readonly #context: Context
  readonly #members = new Map<Node, Members>()
  /** For each type, a key for each set of blocked derivations. */
  readonly #variants = new Map<Node, Map<string, object>>()
  /** The types that must stay objects, since they are SOAP's wrappers. */
  readonly #objects = new Set<Node>()

  constructor(context: Context) {
    this.#context = context
    this.models = new Models(context)
    this.elements = new Elements(context, (type, element, isNillable) => {
      const shape = this.#withValue(this.shapeOf(type, element), type, element)
      return isNillable ? this.#nillable(shape, type, element) : shape
    })
  }

  /** The shape for a use of any type. One with derived types is their `Variants`. */
  shapeOf(type: TypeRef, at: Node): Shape {
    if (type === 'anyType') return this.#anyType()
    if (type === ENCODED_ARRAY) return this.#encodedArray(undefined)
    if (typeof type === 'string' || type.local === 'simpleType') return simpleShape(type, at, this.#context)
    const blocks = [...blocksOf(type, this.#context), ...(at.local === 'element' ? blocksOf(at, this.#context) : [])]
    if (this.isPolymorphic(type) && (isTrue(type, 'abstract') || this.#derivedFrom(type, blocks).length > 0))
      return ref(this.#variantsOf(type, blocks))
    // A group may be used many times, and within itself.
    const isShared = isGlobal(type) || isGlobal(type.parent as Node) || isInGroup(type)
    return isShared ? ref(this.declared(type)) : this.#defined(type)
  }

  isPolymorphic(type: Node): boolean {
    if (isEncodedArray(type, this.#context)) return false
    return isTrue(type, 'abstract') || this.#context.components.derivedFrom(type).length > 0
  }

  #derivedFrom(type: Node, blocks: string[]): Node[] {
    const derived = this.#context.components.derivedFrom(type)
    return derived.filter((each) => blocks.length === 0 || derivesFreely(each, type, blocks, this.#context))
  }

  #encodedArray(type: Node | undefined): Shape {
    return encodedArrayShape(type, this.#context, (item, at) =>
      item === 'anyType' ? this.#anyType() : this.shapeOf(item, at as Node),
    )
  }

  /** The named schema of a type. With `asObject`, it is an object even where a list would do. */
  declared(type: Node, asObject = false): Declaration {
    if (asObject) this.#objects.add(type)
    const named = isGlobal(type) ? type : (type.parent as Node)
    const about = {
      wished: nameOf(named).local,
      rank: named === type ? 0 : 1,
      doc: documentationOf(type) ?? documentationOf(named),
    }
    return this.#context.declare(type, about, () => this.#defined(type))
  }

  /** The members of a type's object, with those that it inherits counted in `keys`. */
  membersOf(type: Node): Members {
    return cached(this.#members, type, () => {
      const model = this.models.of(type)
      const base = model.base && this.#extensible(model, model.base) ? model.base : undefined
      const [inherited, from] = base ? [this.membersOf(base), this.models.of(base)] : []
      const added = model.particles.slice(from?.particles.length ?? 0)
      const slots = added.length === 0 ? [] : model.isMixed ? [listOf(added)] : slotsOf(added, this.#context)
      const keys = new Set(inherited?.keys)
      const members = [
        ...(base && slots.length === 0 ? [] : this.#content(model, slots, membersNamespace(type))),
        ...model.attributes
          .filter((each) => !from?.attributes.includes(each))
          .map((each) => this.elements.attribute(each)),
        ...(model.otherAttributes && !from?.otherAttributes ? [OTHER_ATTRIBUTES] : []),
      ]
      // Names from the schema have the first claim on a key.
      const keyed = new Map(
        members.toSorted((a, b) => Number(!a.local) - Number(!b.local)).map((each) => [each, withKey(each, keys)]),
      )
      return {
        base,
        keys,
        own: members.map((each) => keyed.get(each) as Member),
        slots: [...(inherited?.slots ?? []), ...slots],
      }
    })
  }

  /** Whether the base's members stay as they are when the type's own are added. */
  #extensible(model: Model, base: Node): boolean {
    const from = this.models.of(base)
    const added = model.particles.slice(from.particles.length)
    if (model.isMixed !== from.isMixed || !from.attributes.every((each) => model.attributes.includes(each)))
      return false
    if (added.length === 0) return true
    return !model.isMixed && !overlap([...this.membersOf(base).slots, ...slotsOf(added, this.#context)], this.#context)
  }

  #content({ text, isMixed }: Model, slots: Slot[], around: string): Member[] {
    const asText = (shape: Shape, optional = false): Member[] => [
      { key: 'value', optional, shape: annotated(shape, { xml: { text: true } }) },
    ]
    if (text) return asText(definedShape(text, this.#context))
    if (!isMixed) return slots.map((slot) => this.elements.member(slot, around))
    const [slot] = slots
    if (!slot) return asText(call('Type.String', 'string'), true)
    return slot.leaves.every(({ kind }) => kind === 'any')
      ? asText(rawXml(), true)
      : [this.elements.member(slot, around, true)]
  }

  #optionsOf(type: Node, xml: XmlHints = {}): Options {
    const title = isGlobal(type) ? this.#context.keyOf(type) : undefined
    const qualified = membersNamespace(type) === targetOf(type) ? undefined : false
    return { title, xml: { typeNamespace: targetOf(type), qualified, ...xml } }
  }

  #defined(type: Node): Shape {
    if (isEncodedArray(type, this.#context)) return this.#encodedArray(type)
    const simpler =
      this.#objects.has(type) || this.isPolymorphic(type) || this.#isInHierarchy(type) ? undefined : this.#simpler(type)
    if (simpler)
      return this.models.of(type).text || simpler.kind === 'record' ? simpler : this.#withRules(simpler, type)
    const { base, own } = this.membersOf(type)
    const options = this.#optionsOf(type)
    return this.#withRules({ kind: 'object', base: base && this.declared(base, true), properties: own, options }, type)
  }

  #withRules(shape: Shape, type: Node): Shape {
    const { isStrict } = this.#context
    const model = this.models.of(type)
    const { otherAttributes: wildcard } = model
    const strict = isStrict ? { anyAttribute: wildcard && takesAll(wildcard) ? undefined : wildcard } : undefined
    return ruled(shape, { model: contentModelOf(model, this.#context), strict })
  }

  /** The type's object, with another shape for its text. */
  #withText(type: Node, text: Shape): Shape {
    const { key = 'value' } = this.#textMember(type) ?? {}
    const properties = [{ key, shape: annotated(text, { xml: { text: true } }) }]
    const options = this.#optionsOf(type)
    return this.#withRules({ kind: 'object', base: this.declared(type, true), properties, options }, type)
  }

  /** The shape with the default or the fixed value of its element. */
  #withValue(shape: Shape, type: TypeRef, element: Node): Shape {
    if (!element.attributes.has('fixed') && !element.attributes.has('default')) return shape
    const model = typeof type === 'string' || this.isPolymorphic(type) ? undefined : this.models.of(type)
    if (typeof type === 'string' || !model?.text) {
      this.#context.warn(element, `the default or fixed value of ${nameOf(element).local} is not used`)
      return shape
    }
    const text = this.elements.withValue(definedShape(model.text, this.#context), model.text, element)
    const isObject = model.attributes.length > 0 || model.otherAttributes !== undefined || this.#isInHierarchy(type)
    return isObject ? this.#withText(type, text) : text
  }

  /** Bases and variants are objects. */
  #isInHierarchy(type: Node): boolean {
    const derivation = derivationOf(type)
    const base = derivation && this.#context.namedType(derivation, 'base')
    return (
      (isGlobal(type) && typeof base === 'object' && base.local === 'complexType') ||
      this.#context.components.isExtended(type)
    )
  }

  #simpler(type: Node): Shape | undefined {
    const { particles, attributes, otherAttributes, text, isMixed } = this.models.of(type)
    const { local, namespace } = nameOf(type)
    // A `Date` has only milliseconds.
    const mayRound = this.#context.dates || !this.#context.exact
    if (mayRound && local === 'DateTimeOffset' && namespace === `${CLR_NAMESPACE}System`)
      return call('DateTimeOffset', '{ dateTime: Date; offsetMinutes: number }', { xml: { typeNamespace: namespace } })
    if (attributes.length > 0 || otherAttributes) return undefined
    if (text) return definedShape(text, this.#context)
    const leaves = leavesOf(particles)
    if (leaves.length > 0 && leaves.every(({ kind }) => kind === 'any')) return rawXml()
    const [slot, second] = isMixed ? [] : slotsOf(particles, this.#context)
    if (!slot || second) return undefined
    const [only] = slot.leaves.length === 1 && slot.leaves[0]?.kind === 'element' ? slot.leaves : []
    const around = membersNamespace(type)
    if (slot.max === 1)
      return only || slot.min === 0
        ? undefined
        : annotated(this.elements.choice(slot.leaves, around), this.#optionsOf(type, { wrapped: true }))
    if (!only) {
      const options = { ...this.#optionsOf(type), ...itemBounds(slot.min, slot.max) }
      return { kind: 'array', of: this.elements.choice(slot.leaves, around), options }
    }
    const options = {
      ...this.#optionsOf(type, { itemName: this.#context.keyOf(only.node) }),
      ...itemBounds(slot.min, slot.max),
    }
    return (
      this.#dictionary(type, only.node, options) ?? {
        kind: 'array',
        of: this.elements.shapeOf(only.node, around),
        options,
      }
    )
  }

  /** A dictionary of WCF's, if its keys are scalars that can be an object's. */
  #dictionary(type: Node, entry: Node, options: Options): Shape | undefined {
    const isMarked = childrenOf(type, 'annotation').some(
      (note) => descendantsOf(note, 'IsDictionary')[0]?.text.trim() === 'true',
    )
    const pair = isMarked ? this.elements.typeOf(entry) : ''
    const [key, value, third] = typeof pair === 'string' ? [] : leavesOf(this.models.of(pair).particles)
    if (!key || !value || third) return undefined
    const keyType = this.elements.typeOf(key.node)
    if (keyType === 'anyType' || (typeof keyType === 'object' && keyType.local === 'complexType')) return undefined
    const { base } = simpleOf(keyType, key.node, this.#context)
    const isInteger = /^(int|short|byte|unsigned(Int|Short|Byte))$/.test(base)
    const names = [key, value].map(({ node }) => this.#context.keyOf(node))
    const propertyNames =
      keyType === 'string' || keyType === 'int' || !/^(string|guid|long)$/.test(base)
        ? undefined
        : simpleShape(keyType, key.node, this.#context)
    const shape: Shape = {
      kind: 'record',
      key: isInteger ? call('Type.Integer', 'number') : call('Type.String', 'string'),
      of: this.elements.shapeOf(value.node, membersNamespace(type)),
      keys: propertyNames,
      options,
    }
    return annotated(shape, { xml: { keyName: names[0], valueName: names[1] } })
  }

  #anyType(): Shape {
    const doc = 'An element that may hold anything. `type` is its xsi:type, and `content` its markup.'
    return ref(this.#context.declare('anyType', { wished: 'AnyType', rank: 2, doc }, () => ANY_TYPE))
  }

  #variantsOf(base: Node, blocks: string[]): Declaration {
    const derived = this.#derivedFrom(base, blocks)
    const keys = cached(this.#variants, base, () => new Map<string, object>())
    const { local } = nameOf(base)
    const about = {
      wished: `Any${local.replace(/^./, (first) => first.toUpperCase())}`,
      rank: 2,
      doc: `${local}, or any type that derives from it.`,
    }
    return this.#context.declare(
      cached(keys, derived.map((type) => nameOf(type).local).join(' '), () => ({})),
      about,
      () => {
        const types = new Map<string, Declaration>()
        for (const type of [base, ...derived].filter((each) => !isTrue(each, 'abstract'))) {
          const tag = this.#context.keyOf(type)
          if (types.has(tag))
            this.#context.warn(type, `${tag} is read as its namesake among the types that derive from ${local}`)
          else types.set(tag, this.declared(type, true))
        }
        if (types.size > 0)
          return { kind: 'variants', of: [...types], options: { abstract: isTrue(base, 'abstract') || undefined } }
        this.#context.warn(base, `no type derives from the abstract ${local}, so its elements are kept as raw XML`)
        return ANY_TYPE
      },
    )
  }

  /** A nil element has no content, but it may have attributes. */
  #nillable(shape: Shape, type: TypeRef, element: Node): Shape {
    const model = typeof type === 'object' && type.local === 'complexType' ? this.models.of(type) : undefined
    if (typeof type === 'object' && model?.text && model.attributes.length > 0 && !this.isPolymorphic(type)) {
      const of = this.elements.withValue(definedShape(model.text, this.#context), model.text, element)
      return this.#withText(type, { kind: 'nullable', of, options: { xml: { nil: true } } })
    }
    const nil = typeof type === 'object' && this.#context.exact ? this.#nilWithAttributes(type) : undefined
    if (nil) return { kind: 'nullable', of: { kind: 'union', of: [nil, shape] } }
    if (model?.attributes.some(({ use }) => attributeOf(use, 'use') === 'required'))
      this.#context.warn(element, `a nil ${nameOf(element).local} is null, and has none of its type's attributes`)
    return { kind: 'nullable', of: shape }
  }

  /** The object for a nil element of a type that has attributes. Those of derived types are among the other attributes. */
  #nilWithAttributes(type: Node): Shape | undefined {
    const context = this.#context
    const types =
      type.local === 'complexType' && !isEncodedArray(type, context)
        ? [type, ...context.components.derivedFrom(type)]
        : []
    const models = types.map((each) => this.models.of(each))
    const [model] = models
    if (!model || models.every((each) => each.attributes.length === 0 && !each.otherAttributes)) return undefined
    const { local } = nameOf(isGlobal(type) ? type : (type.parent as Node))
    const about = {
      wished: `Nil${local.replace(/^./, (first) => first.toUpperCase())}`,
      rank: 2,
      doc: `A nil ${local} that has attributes.`,
    }
    const build = (): Shape => {
      const keys = new Set<string>()
      const members = [
        ...model.attributes.map((each) => this.elements.attribute(each)),
        NIL,
        ...(models.length > 1 ? [XSI_TYPE] : []),
        ...(models.length > 1 || model.otherAttributes ? [OTHER_ATTRIBUTES] : []),
      ]
      const shape: Shape = {
        kind: 'object',
        properties: members.map((each) => withKey(each, keys)),
        options: this.#optionsOf(type),
      }
      return context.isStrict ? ruled(shape, { strict: {} }) : shape
    }
    return ref(context.declare(model, about, build))
  }

  #textMember(type: Node): Member | undefined {
    const { own, base } = this.membersOf(type)
    return own.find(({ shape }) => shape.options?.xml?.text) ?? (base && this.#textMember(base))
  }
}

/** The member under a key that is not taken. */
function withKey(member: Member, taken: Set<string>): Member {
  const { key: wished, local, shape } = member
  const stem = taken.has(wished) && shape.options?.xml?.attribute ? `${wished}Attribute` : wished
  let key = stem
  for (let count = 2; taken.has(key); count++) key = stem + count
  taken.add(key)
  return key === wished || !local
    ? { ...member, key }
    : { ...member, key, shape: annotated(shape, { xml: { name: local } }) }
}

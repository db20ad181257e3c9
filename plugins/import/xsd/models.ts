// What a complex type holds, with its groups unfolded and its base's parts added.
import { cached } from '../../../schemas/values/objects.js'
import { SOAP_ENCODING, XSD } from '../../formats/xml/syntax/names.js'
import { derivationOf, nameOf } from './components.js'
import type { Context } from './context.js'
import { attributeOf, childrenOf, errorAt, isTrue, namesOf, type Node } from '../load/document.js'
import { standInsOf } from './derivation.js'
import type { Simple } from './facets.js'
import { restricted, simpleOf } from './simple-types.js'
import { ANY_NAMESPACE, intersection, union, wildcardOf } from './wildcards.js'
import type { Wildcard } from '../../../schemas/contract/xsd.js'
import { SERIALIZATION } from '../../formats/xml/layout/type-names.js'

/** How often something may occur. */
export interface Occurs {
  min: number
  max: number
}

/** An element, a wildcard, or an element with those that may stand for it. `use` is where the type has it. */
export interface Leaf extends Occurs {
  kind: 'element' | 'any' | 'substitution'
  node: Node
  use: Node
}

/** A part of a content model. */
export type Particle = Leaf | (Occurs & { kind: 'sequence' | 'choice'; parts: Particle[]; use: Node })

/** An attribute's declaration, and where a type has it. */
export interface AttributeUse {
  node: Node
  use: Node
}

/** A complex type's content. */
export interface Model {
  /** The type that it extends. */
  base?: Node
  /** Those of its bases, and last its own. */
  particles: Particle[]
  attributes: AttributeUse[]
  otherAttributes?: Wildcard
  text?: Simple
  isMixed: boolean
}

const MOST_PARTICLES = 500_000
const NOT_CHECKED = ['assert', 'openContent', 'alternative', 'key', 'keyref', 'unique']

/** Warns of the rules within a node that no contract has. */
export function warnOfRules(node: Node, context: Context): void {
  for (const rule of childrenOf(node, ...NOT_CHECKED)) context.warn(rule, `xs:${rule.local} is not checked`)
}

/** The models of an import's complex types. */
export class Models {
  readonly #context: Context
  readonly #models = new Map<Node, Model>()
  #unfolded = 0

  constructor(context: Context) {
    this.#context = context
  }

  of(type: Node): Model {
    return cached(this.#models, type, () => this.#context.within(type, () => this.#read(type)))
  }

  #read(type: Node): Model {
    const derivation = derivationOf(type)
    const holder = derivation ?? type
    const named = derivation && this.#context.namedType(derivation, 'base')
    const baseType = typeof named === 'object' && named.local === 'complexType' ? named : undefined
    const base = baseType && this.of(baseType)
    const isExtension = derivation?.local === 'extension'
    warnOfRules(holder, this.#context)

    const own = this.#attributes(holder)
    const keyOf = ({ node }: AttributeUse): string => JSON.stringify(nameOf(node))
    const attributes = new Map([...(base?.attributes ?? []), ...own.uses].map((each) => [keyOf(each), each]))
    const particles = childrenOf(holder, 'sequence', 'choice', 'all', 'group').flatMap(
      (node) => this.#particle(node) ?? [],
    )
    const isOpen = named === 'anyType' && (isExtension || namesOf(holder, 'base')[0]?.namespace !== XSD)
    if (isOpen && particles.length === 0)
      particles.push({ kind: 'any', node: holder, use: holder, min: 0, max: Infinity })
    const text = this.#text(derivation, base, named)
    return {
      base: isExtension ? baseType : undefined,
      particles: [...(isExtension ? (base?.particles ?? []) : []), ...particles],
      attributes: [...attributes.values()].filter(({ use }) => attributeOf(use, 'use') !== 'prohibited'),
      otherAttributes: isOpen ? ANY_NAMESPACE : union(own.others, isExtension ? base?.otherAttributes : undefined),
      text,
      isMixed:
        !text &&
        (isTrue(type, 'mixed') ||
          isTrue(derivation?.parent, 'mixed') ||
          isOpen ||
          (isExtension && base?.isMixed === true)),
    }
  }

  #text(derivation: Node | undefined, base: Model | undefined, named: Node | string | undefined): Simple | undefined {
    if (derivation?.local === 'extension' && base) return base.text
    if (derivation?.parent?.local !== 'simpleContent') return undefined
    const [inner] = childrenOf(derivation, 'simpleType')
    const from = inner ?? (base || named === 'anyType' ? undefined : named)
    const simple =
      (from === undefined ? base?.text : undefined) ?? simpleOf(from ?? 'string', derivation, this.#context)
    return derivation.local === 'restriction' ? restricted(simple, derivation) : simple
  }

  #count(node: Node): void {
    if (++this.#unfolded > MOST_PARTICLES)
      throw errorAt(node, `the groups unfold into more than ${MOST_PARTICLES} parts`)
  }

  #attributes(holder: Node): { uses: AttributeUse[]; others?: Wildcard } {
    const { components } = this.#context
    const found = { uses: [] as AttributeUse[], others: childrenOf(holder, 'anyAttribute').map(wildcardOf)[0] }
    for (const use of childrenOf(holder, 'attribute', 'attributeGroup')) {
      this.#count(use)
      // SOAP encoding's attributes belong to the message.
      if (namesOf(use, 'ref')[0]?.namespace === SOAP_ENCODING) continue
      // The reader follows .NET's references, so their attributes are no members.
      const { local, namespace } = namesOf(use, 'ref')[0] ?? {}
      if (this.#context.exact && namespace === SERIALIZATION && (local === 'Id' || local === 'Ref')) continue
      const node = components.referred(use, 'ref', use.local) ?? use
      if (use.local === 'attribute') found.uses.push({ node, use })
      else {
        const group = this.#context.within(node, () => this.#attributes(node))
        found.uses.push(...group.uses)
        found.others = intersection(found.others, group.others)
      }
    }
    return found
  }

  #particle(use: Node, occurring = use): Particle | undefined {
    const { components } = this.#context
    const most = attributeOf(occurring, 'maxOccurs') ?? '1'
    const occurs = {
      min: Number(attributeOf(occurring, 'minOccurs') ?? 1) || 0,
      max: most === 'unbounded' ? Infinity : Number(most),
    }
    this.#count(use)
    if (occurs.max === 0) return undefined
    // A DataSet has its own schema within.
    if (use.local === 'any' || namesOf(use, 'ref')[0]?.namespace === XSD)
      return { kind: 'any', node: use, use, ...occurs }
    if (use.local === 'group') {
      const group = components.referred(use, 'ref', 'group') ?? use
      const [content] = childrenOf(group, 'sequence', 'choice', 'all')
      return content && this.#context.within(group, () => this.#particle(content, use))
    }
    if (use.local !== 'element') {
      const nodes = childrenOf(use, 'element', 'any', 'sequence', 'choice', 'group')
      const parts = nodes.flatMap((node) => this.#particle(node) ?? [])
      const kind = use.local === 'choice' ? 'choice' : 'sequence'
      // A branch with nothing in it is not kept, but may be chosen.
      const min = kind === 'choice' && parts.length < nodes.length ? 0 : occurs.min
      return parts.length === 0 ? undefined : { kind, parts, use, ...occurs, min }
    }
    const node = components.referred(use, 'ref', 'element') ?? use
    const [first, second] = standInsOf(node, this.#context)
    if (first)
      return second ? { kind: 'substitution', node, use, ...occurs } : { kind: 'element', node: first, use, ...occurs }
    this.#context.warn(
      use,
      `nothing stands for the abstract element ${nameOf(node).local}, so what does is kept as raw XML`,
    )
    return { kind: 'any', node: use, use, ...occurs }
  }
}

// The global definitions of all the documents, by name, and how they derive from each other.
import { cached } from '../../../schemas/values/objects.js'
import type { Name } from '../../formats/xml/syntax/names.js'
import { attributeOf, childrenOf, descendantsOf, errorAt, namesOf, type Node } from '../load/document.js'
import { targetOf, type Sources } from '../load/sources.js'
import { wellKnownSchemas } from '../load/well-known.js'

const KINDS = [
  'simpleType',
  'complexType',
  'element',
  'attribute',
  'group',
  'attributeGroup',
  'message',
  'portType',
  'binding',
]

const keyOf = (kind: string, { local, namespace }: Name): string =>
  `${kind.replace(/^(simple|complex)Type$/, 'type')} ${local} ${namespace}`

/** Whether the node is a global definition. */
export const isGlobal = ({ parent }: Node): boolean =>
  /^(schema|redefine|override|definitions)$/.test(parent?.local ?? '')

/** The schema that a node is in. */
export const schemaOf = (node: Node): Node => (node.local === 'schema' || !node.parent ? node : schemaOf(node.parent))

/** Whether the local elements or attributes of a node's schema have its namespace. */
export const isQualified = (node: Node, kind = 'element'): boolean =>
  attributeOf(schemaOf(node), `${kind}FormDefault`) === 'qualified'

/** The name of a definition, or that of a local element or attribute in documents. */
export function nameOf(node: Node): Name {
  const form = attributeOf(node, 'form')
  const hasNamespace = isGlobal(node) || (form === undefined ? isQualified(node, node.local) : form === 'qualified')
  return { local: attributeOf(node, 'name') ?? '', namespace: hasNamespace ? targetOf(node) : '' }
}

/** The `extension` or `restriction` of a complex type. */
export function derivationOf(type: Node): Node | undefined {
  return childrenOf(childrenOf(type, 'complexContent', 'simpleContent')[0], 'extension', 'restriction')[0]
}

/** What the documents of an import define. */
export class Components {
  readonly #byName = new Map<string, Node>()
  /** These serve where no document defines the name. */
  readonly #wellKnown = new Map<string, Node>()
  /** For a redefinition, what it replaces. */
  readonly #replaced = new Map<Node, Node>()
  readonly #extended: Set<string>
  readonly #derived = new Map<Node, Node[]>()
  readonly #substitutes = new Map<Node, Node[]>()

  constructor({ schemas, definitions }: Sources) {
    for (const node of [...definitions, ...schemas].flatMap((root) => childrenOf(root, ...KINDS)))
      cached(this.#byName, keyOf(node.local, nameOf(node)), () => node)
    for (const node of wellKnownSchemas().flatMap((root) => childrenOf(root, ...KINDS)))
      this.#wellKnown.set(keyOf(node.local, nameOf(node)), node)
    const redefining = schemas.toReversed().flatMap((root) => childrenOf(root, 'redefine', 'override'))
    for (const node of redefining.flatMap((each) => childrenOf(each, ...KINDS))) {
      const key = keyOf(node.local, nameOf(node))
      const before = this.#byName.get(key)
      if (before) this.#replaced.set(node, before)
      this.#byName.set(key, node)
    }
    const bases = schemas
      .flatMap((root) => descendantsOf(root, 'extension'))
      .flatMap(({ names }) => names.get('base') ?? [])
    this.#extended = new Set(bases.map((name) => keyOf('type', name)))
    const link = (links: Map<Node, Node[]>, kind: string, node: Node, name: Name | undefined): unknown => {
      const from = name && this.#byName.get(keyOf(kind, name))
      return from && from !== node && cached(links, from, () => []).push(node)
    }
    for (const type of this.all('complexType'))
      link(this.#derived, 'type', type, derivationOf(type)?.names.get('base')?.[0])
    for (const element of this.all('element'))
      link(this.#substitutes, 'element', element, element.names.get('substitutionGroup')?.[0])
  }

  /** The global definitions of these kinds, in the order of the documents. */
  all(...kinds: string[]): Node[] {
    return [...this.#byName.values()].filter(({ local }) => kinds.includes(local))
  }

  /** The definition that an attribute of `node` names, if the node has that attribute. */
  referred(node: Node, attribute: string, kind: string, name = namesOf(node, attribute)[0]): Node | undefined {
    if (!name) return undefined
    const found = this.#byName.get(keyOf(kind, name)) ?? this.#wellKnown.get(keyOf(kind, name))
    if (!found)
      throw errorAt(
        node,
        `the ${kind} ${name.local} of the namespace "${name.namespace}" is not defined; is an import missing?`,
      )
    if (attribute !== 'base' && !/group/i.test(kind)) return found
    // Within a redefinition, its own name means what it replaces.
    for (let around = node.parent; around; around = around.parent)
      if (this.#replaced.has(around) && keyOf(around.local, nameOf(around)) === keyOf(kind, name))
        return this.#replaced.get(around)
    return found
  }

  /** All the named types that derive from this one. */
  derivedFrom(type: Node): Node[] {
    return closureOf(type, this.#derived)
  }

  /** The elements that name this one as theirs to stand for. */
  directSubstitutesFor(element: Node): Node[] {
    return this.#substitutes.get(element) ?? []
  }

  /** Whether any type, named or not, extends this one. */
  isExtended(type: Node): boolean {
    return this.#extended.has(keyOf('type', nameOf(type)))
  }

  /** All the elements that may stand for this one. */
  substitutesFor(element: Node): Node[] {
    return closureOf(element, this.#substitutes)
  }
}

function closureOf(start: Node, links: Map<Node, Node[]>): Node[] {
  const found = new Set([start])
  for (const node of found) for (const next of links.get(node) ?? []) found.add(next)
  return [...found].slice(1)
}

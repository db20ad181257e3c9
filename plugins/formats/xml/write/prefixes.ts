import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { allowsNull } from '../../../../schemas/contract/traits.js'
import { escapeAttribute } from '../syntax/escape.js'
import { contentsOf, isNamed, slotsOf, type Element, type Field, type Slot } from '../layout/layout.js'
import { hasQName } from '../../../../schemas/contract/places.js'
import { XML_NAMESPACE, XSD, XSI, type Name } from '../syntax/names.js'
import type { LayoutOptions } from '../options.js'
import { itemTypeOf } from './encoded.js'

type Space = Omit<Name, 'local'>

/** Chooses a prefix for every namespace of a layout. All are declared on the root, so each tag is a constant. */
export class Prefixes {
  readonly #prefixes = new Map([[XML_NAMESPACE, 'xml']])
  readonly #default: string
  /** The prefix for XML Schema's instance attributes. */
  readonly xsi: string

  constructor(root: Element, { naming, isEncoded }: LayoutOptions) {
    const contents = contentsOf(root)
    const slots: (Slot & Partial<Field>)[] = [root, ...contents.flatMap(slotsOf)]
    const named = slots.filter(
      (slot) => slot.namespace !== undefined && (!slot.place || isNamed(slot as Field)),
    ) as (Element & Partial<Field>)[]
    const attributes = named.filter((slot) => slot.place === 'attribute' && slot.namespace !== '')
    const elements: Space[] = [
      ...named.filter((slot) => slot.place !== 'attribute'),
      ...contents.flatMap((content): Space[] => {
        if (content.kind === 'variants') return content.options.map((option) => option.type)
        if (content.kind === 'object') return content.extras.size > 0 ? [content] : []
        return content.kind === 'any' || content.kind === 'record' ? [content] : []
      }),
    ]
    // An element in no namespace cannot stand under a default one, nor can such a QName, and an attribute cannot use it.
    const hasNames = contents.some((content) => content.kind === 'simple' && hasQName(content.contract))
    const hasDefault =
      root.prefix === undefined && !isEncoded && !hasNames && elements.every(({ namespace }) => namespace !== '')
    this.#default = hasDefault ? root.namespace : ''
    const prefixed = [...elements.filter(({ namespace }) => namespace !== this.#default), ...attributes]

    const marks = contents.some(({ kind }) => kind === 'union' || kind === 'variants')
    const nils = slots.some(({ contract, content, place, member }) => {
      if (place === 'text') return contract.xml.nil === true
      if ((place && place !== 'element' && place !== 'repeated') || content.kind === 'any') return false
      return allowsNull(contract) || (place === 'repeated' && allowsNull((member as Field['member']).contract))
    })
    this.xsi = naming === 'datacontract' ? 'i' : 'xsi'
    if (isEncoded) for (const type of slots.map(itemTypeOf)) prefixed.push(type)
    if (isEncoded) this.#prefixes.set(XSD, 'xs')
    if (marks || nils || isEncoded || attributes.some(({ namespace }) => namespace === XSI))
      this.#prefixes.set(XSI, this.xsi)
    for (const space of [...prefixed.filter(({ prefix }) => prefix), ...prefixed]) this.#assign(space)
  }

  #assign({ namespace, prefix }: Space): void {
    if (this.#prefixes.has(namespace)) return
    const taken = new Set([...this.#prefixes.values(), this.xsi, 'xs', 'xmlns'])
    let chosen = prefix && escapeXmlName(prefix)
    for (let index = 0; !chosen || taken.has(chosen); index++) chosen = 'abcdefgh'[index] ?? `n${index}`
    this.#prefixes.set(namespace, chosen)
  }

  /** Whether elements with no prefix are in a namespace. */
  get hasDefault(): boolean {
    return this.#default !== ''
  }

  /** Whether the root declares a prefix for the namespace. */
  has(namespace: string): boolean {
    return this.#prefixes.has(namespace)
  }

  /** A start for the prefixes that an element declares for itself. None of the root's has it. */
  get spare(): string {
    let stem = 'q'
    while ([...this.#prefixes.values()].some((prefix) => prefix.startsWith(stem))) stem += 'q'
    return stem
  }

  element({ local, namespace }: Name): string {
    return namespace === this.#default ? local : this.attribute({ local, namespace })
  }

  attribute({ local, namespace }: Name): string {
    return namespace === '' ? local : `${this.#prefixes.get(namespace)}:${local}`
  }

  /** The attributes for the root. */
  get declarations(): string {
    const declared = [...this.#prefixes].filter(([namespace]) => namespace !== XML_NAMESPACE)
    const prefixed = declared.map(([namespace, prefix]) => ` xmlns:${prefix}="${escapeAttribute(namespace)}"`)
    return (this.#default && ` xmlns="${escapeAttribute(this.#default)}"`) + prefixed.join('')
  }

  /** An `xsi` attribute. Unknown values rarely need one, so it declares its own prefix if the root does not. */
  instance(name: 'nil' | 'type', value: string): string {
    return `${this.#prefixes.has(XSI) ? '' : ` xmlns:${this.xsi}="${XSI}"`} ${this.xsi}:${name}="${value}"`
  }

  builtIn(type: string): string {
    return `${this.instance('type', `xs:${type}`)} xmlns:xs="${XSD}"`
  }
}

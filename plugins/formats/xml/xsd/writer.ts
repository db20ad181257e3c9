// XML Schema for what the writer writes, from the same layout.
import type { Contract, ObjectContract, ScalarContract } from '../../../../schemas/contract/contract.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { allowsNull, bare, isScalar, isTextual, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import { escapeAttribute } from '../syntax/escape.js'
import { contentsOf, isChild, slotsOf } from '../layout/layout.js'
import type { Content, Element, Field, ObjectContent, Slot, VariantsContent } from '../layout/layout.js'
import { XSD, type Name } from '../syntax/names.js'
import type { XmlOptions } from '../options.js'
import { DataContractNames, builtInType, declaredName } from '../layout/type-names.js'
import { XsdSet } from './set.js'

type Complex = Exclude<Content, { kind: 'scalar' | 'any' | 'union' | 'variants' }>

const ANY_TYPE = { local: 'anyType', namespace: XSD }
const ANY_CHILDREN = '<xs:any processContents="skip" minOccurs="0" maxOccurs="unbounded"/>'
const OPTIONAL = ' minOccurs="0"'
const REPEATED = ' minOccurs="0" maxOccurs="unbounded"'
const NUMBER_FACETS = {
  minimum: 'minInclusive',
  maximum: 'maxInclusive',
  exclusiveMinimum: 'minExclusive',
  exclusiveMaximum: 'maxExclusive',
}

function facetsOf(contract: ScalarContract): string {
  const facet = (name: string, value: unknown): string => `<xs:${name} value="${escapeAttribute(String(value))}"/>`
  if (contract.kind === 'enum') return contract.values.map((value) => facet('enumeration', value)).join('')
  const { facets } = contract
  const names = contract.kind === 'string' ? { minLength: 'minLength', maxLength: 'maxLength' } : NUMBER_FACETS
  // An integer type cannot have a fraction for a bound, nor one that it could not hold.
  const usable = (bound: unknown): boolean =>
    bound !== undefined && (contract.kind !== 'integer' || bound === Number(bound) >> 0)
  const bounds = Object.entries(names).map(([key, name]) => [name, facets[key as keyof typeof facets]] as const)
  return bounds.map(([name, bound]) => (usable(bound) ? facet(name, bound) : '')).join('')
}

/** Equal for types that are written alike. A schema that is used twice may have two contracts, but is one type. */
function signatureOf(root: Content): string {
  // Equal descriptions of what is within are listed once, so it does not matter which contracts are shared.
  const describe = (content: Content, depth: number): string => {
    const own =
      content.kind === 'scalar'
        ? [content.contract.kind, content.contract.facets.format, facetsOf(content.contract)]
        : []
    const slots = (depth === 0 ? [] : slotsOf(content)).map((slot: Slot & Partial<Field>) => {
      const { local, namespace, place, member } = slot
      return [
        local,
        namespace,
        place,
        member && mayBeAbsent(member),
        allowsNull(slot.contract),
        describe(slot.content, depth - 1),
      ]
    })
    return JSON.stringify([
      content.kind,
      'contract' in content && content.contract.name,
      'namespace' in content && content.namespace,
      own,
      slots,
    ])
  }
  const within = new Set(contentsOf(...slotsOf(root)).map((content) => describe(content, 1)))
  return [describe(root, 2), ...[...within].sort()].join()
}

export class XsdWriter {
  readonly set = new XsdSet()
  readonly #options: XmlOptions
  readonly #dotnet?: DataContractNames
  readonly #types = new Map<string, Name>()

  constructor(options: XmlOptions) {
    this.#options = options
    if (options.naming === 'datacontract') this.#dotnet = new DataContractNames(options.namespace ?? '')
  }

  /** Declares documents' root elements, and every type under them. Gives a root whose name another one has, if any. */
  addRoots(roots: Element[]): Element | undefined {
    for (const root of roots) this.set.set('element', root, '')
    // A variant is named in documents, so no other type may take its name first.
    for (const content of contentsOf(...roots)) if (content.kind === 'variants') this.#variants(content)
    return roots.find((root) => {
      const [before, declaration] = [this.set.get('element', root), this.#declaration(root, root.namespace)]
      this.set.set('element', root, declaration)
      return before !== '' && before !== declaration
    })
  }

  /** Declares an outer element, in no namespace, around a root. */
  addWrapper(name: string, root: Element): void {
    const content = `<xs:complexType><xs:sequence><xs:element ref="${this.set.refer(root, '')}"/></xs:sequence></xs:complexType>`
    const local = escapeXmlName(name)
    this.set.set('element', { local, namespace: '' }, `<xs:element name="${local}">${content}</xs:element>`)
  }

  #declaration(
    element: Element,
    from: string,
    occurs = '',
    tag = 'xs:element',
    nillable = allowsNull(element.contract),
  ): string {
    const { content, local } = element
    const start = `<${tag} name="${local}"${occurs}${nillable ? ' nillable="true"' : ''}`
    if (content.kind !== 'scalar') return `${start} type="${this.set.refer(this.#typeOf(content, local), from)}"/>`
    const type = `xs:${builtInType(content.contract, this.#dotnet !== undefined)}`
    const facets = type === 'xs:boolean' ? '' : facetsOf(content.contract)
    if (facets === '') return `${start} type="${type}"/>`
    return `${start}><xs:simpleType><xs:restriction base="${type}">${facets}</xs:restriction></xs:simpleType></${tag}>`
  }

  /** An element within a type of the namespace `from`. */
  #particle(element: Element, from: string, occurs = '', nillable?: boolean): string {
    const { namespace } = element
    if (namespace === from || namespace === '') {
      return this.#declaration(
        element,
        from,
        occurs + (namespace === from ? '' : ' form="unqualified"'),
        undefined,
        nillable,
      )
    }
    // Only the other namespace's document can declare it: as a global element, or in a group if that name is taken.
    const declaration = this.#declaration(element, namespace, '', undefined, nillable)
    if ((this.set.get('element', element) ?? declaration) === declaration) {
      this.set.set('element', element, declaration)
      return `<xs:element ref="${this.set.refer(element, from)}"${occurs}/>`
    }
    const group = this.set.reserve('group', element)
    this.set.set('group', group, `<xs:group name="${group.local}"><xs:sequence>${declaration}</xs:sequence></xs:group>`)
    return `<xs:group ref="${this.set.refer(group, from)}"${occurs}/>`
  }

  #attribute(field: Field, from: string): string {
    const use = mayBeAbsent(field.member) || allowsNull(field.contract) ? '' : ' use="required"'
    if (field.namespace === '') return this.#declaration(field, from, use, 'xs:attribute', false)
    const declaration = this.#declaration(field, field.namespace, '', 'xs:attribute', false)
    const agrees = (this.set.get('attribute', field) ?? declaration) === declaration
    this.set.set('attribute', field, agrees ? declaration : `<xs:attribute name="${field.local}"/>`)
    return `<xs:attribute ref="${this.set.refer(field, from)}"${use}/>`
  }

  #typeOf(content: Exclude<Content, { kind: 'scalar' }>, fallback: string): Name {
    if (content.kind === 'variants') return this.#variants(content)
    if (content.kind === 'union' && isTextual(content.contract)) return { ...ANY_TYPE, local: 'anySimpleType' }
    if (content.kind === 'any' || content.kind === 'union') return ANY_TYPE
    const signature = signatureOf(content)
    let name = this.#types.get(signature)
    if (name) return name
    const { contract, namespace } = content
    const item = content.kind === 'list' ? `ArrayOf${content.item.local}` : undefined
    name = this.set.reserve('type', {
      local: this.#dotnet?.of(contract)?.local ?? declaredName(contract).local ?? item ?? fallback,
      namespace,
    })
    this.#types.set(signature, name)
    this.set.set('type', name, `<xs:complexType name="${name.local}"${this.#definition(content)}</xs:complexType>`)
    return name
  }

  /** `xsi:type` may name only a type that derives from the declared one. */
  #variants({ options }: VariantsContent): Name {
    const [head] = options.map(({ type, content }) => this.#typeOf(content, type.local))
    const derives = (content: ObjectContent | undefined): boolean =>
      content !== undefined && (this.#typeOf(content, 'Base') === head || derives(this.#baseOf(content)))
    return options.every(({ content }) => derives(content)) ? (head as Name) : ANY_TYPE
  }

  #baseOf(content: ObjectContent): ObjectContent | undefined {
    const base: ObjectContract | undefined = content.contract.base
    if (!base || content.extras.size > 0 || content.fields.some((field) => field.place === 'text')) return undefined
    const fields = content.fields.filter((field) => base.members.includes(field.member))
    const namespace = base.xml.namespace ?? this.#options.namespace ?? content.namespace
    return { ...content, contract: base, namespace, fields }
  }

  /** From the end of the type's start tag. */
  #definition(content: Complex): string {
    const { namespace } = content
    const sequence = (particles: string[]): string => `<xs:sequence>${particles.join('')}</xs:sequence>`
    switch (content.kind) {
      case 'list':
        return `>${sequence([this.#particle(content.item, namespace, REPEATED)])}`
      case 'tuple': {
        // Elements of one name must have one type.
        const loose = (item: Element): Element => ({ ...item, content: { kind: 'any', declared: true, namespace } })
        const isMixed = (item: Element): boolean =>
          content.items.some((other) => other.local === item.local && other.content !== item.content)
        return `>${sequence(content.items.map((item) => this.#particle(isMixed(item) ? loose(item) : item, namespace)))}`
      }
      case 'record':
        return `>${sequence([ANY_CHILDREN])}`
      case 'dictionary': {
        const pair = sequence([content.key, content.value].map((part) => this.#particle(part, namespace)))
        return `>${sequence([`<xs:element name="${content.entry.local}"${REPEATED}><xs:complexType>${pair}</xs:complexType></xs:element>`])}`
      }
      case 'object':
        return this.#object(content, sequence)
    }
  }

  #object(content: ObjectContent, sequence: (particles: string[]) => string): string {
    const { namespace } = content
    const base = this.#baseOf(content)
    const own = content.fields.filter((field) => !base?.fields.includes(field))
    const attributes = own
      .filter((field) => field.place === 'attribute')
      .map((field) => this.#attribute(field, namespace))
      .join('')
    const text = own.find((field) => field.place === 'text')
    if (text && !own.some(isChild) && content.extras.size === 0) {
      const inner: Contract = bare(text.contract)
      const isAlways = isScalar(inner) && inner === text.contract && !mayBeAbsent(text.member)
      const type = isAlways ? builtInType(inner, this.#dotnet !== undefined) : 'string'
      return `><xs:simpleContent><xs:extension base="xs:${type}">${attributes}</xs:extension></xs:simpleContent>`
    }
    const child = (field: Field): string => {
      const occurs = field.place === 'repeated' ? REPEATED : mayBeAbsent(field.member) ? OPTIONAL : ''
      return this.#particle(field, namespace, occurs, allowsNull(field.contract) || allowsNull(field.member.contract))
    }
    // A wildcard beside named elements would be ambiguous, which XML Schema 1.0 forbids.
    const body = sequence(content.extras.size > 0 ? [ANY_CHILDREN] : own.filter(isChild).map(child)) + attributes
    if (!base) return `${text ? ' mixed="true"' : ''}>${body}`
    const parent = this.set.refer(this.#typeOf(base, 'Base'), namespace)
    return `><xs:complexContent><xs:extension base="${parent}">${body}</xs:extension></xs:complexContent>`
  }
}

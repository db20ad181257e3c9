// XML Schema for what the writer writes, from the same layout.
import type { ObjectContract } from '../../../../schemas/contract/contract.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { allowsNull, nonNull, declaredTypeOf, isTextual, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import { Descent } from '../../../../schemas/values/generate/descent.js'
import { cached } from '../../../../schemas/values/objects.js'
import { contentsOf, hasText, isChild, leavesOf, optionsOf } from '../layout/layout.js'
import type { Content, Element, Field, ObjectContent, VariantsContent } from '../layout/layout.js'
import { DataContractNames } from '../layout/data-contracts.js'
import { declaredName } from '../layout/type-names.js'
import type { XmlOptions } from '../options.js'
import { XSD, XSI, type Name } from '../syntax/names.js'
import { XsdSet } from './set.js'
import { representatives } from './alike.js'
import { SimpleTypes, appInfo } from './simple-types.js'

type Complex = Extract<Content, { namespace: string; contract: object }>

const ANY_TYPE = { local: 'anyType', namespace: XSD }
const OPTIONAL = ' minOccurs="0"'
const REPEATED = ' minOccurs="0" maxOccurs="unbounded"'
const ANY_CHILDREN = `<xs:any processContents="skip"${REPEATED}/>`
const UNCHECKED: Content = { kind: 'any', declared: true, namespace: '' }

const sequence = (particles: string[]): string => `<xs:sequence>${particles.join('')}</xs:sequence>`

const mayNameType = (content: Content): boolean =>
  content.kind === 'union'
    ? content.options.some((option) => mayNameType(option.content))
    : content.kind === 'variants' || content.kind === 'any'

/** Whether the element can be nil without being null. */
function keepsNil(content: Content): boolean {
  const isNil = ({ contract, local, namespace }: Field): boolean =>
    nonNull(contract).xml.nil ?? (local === 'nil' && namespace === XSI)
  return content.kind === 'object' && content.fields.some(isNil)
}

function modelOf(content: ObjectContent): 'simple' | 'mixed' | 'elements' {
  if (!hasText(content)) return 'elements'
  const isSimple = ({ place, content: { kind } }: Field): boolean =>
    place.startsWith('attribute') || (place === 'text' && kind !== 'raw')
  return content.fields.every(isSimple) && content.extras.size === 0 ? 'simple' : 'mixed'
}

/** The wildcard for the elements that no member names. XML Schema 1.0 forbids one that could match a named element too. */
function wildcardOf(content: ObjectContent): string | undefined {
  const children = leavesOf(content).filter((field) => isChild(field) || field.place === 'any')
  const at = children.findIndex(({ place }) => place === 'any')
  const before = children[at - 1]
  const isSure = !before || (before.place === 'element' && !before.owner && !mayBeAbsent(before.member))
  if (at < 0 || (isSure && at === children.length - 1)) return '<xs:any processContents="skip"'
  const isApart = children.filter(isChild).every(({ namespace }) => namespace === '' || namespace === content.namespace)
  return isApart ? '<xs:any namespace="##other" processContents="skip"' : undefined
}

/** Writes layouts as the types and elements of XML Schema. */
export class XsdWriter {
  readonly set = new XsdSet()
  readonly #options: XmlOptions
  readonly #dotnet?: DataContractNames
  readonly #types = new Map<Content, Name>()
  readonly #uncheckedTypes = new Map<string, Name>()
  readonly #bases = new Map<ObjectContent, ObjectContent | null>()
  readonly #alike = representatives()
  readonly #descent = new Descent()
  readonly #simple: SimpleTypes
  readonly #home: string
  /** The types that `xsi:type` names, and their bases. These stay in their own namespace. */
  readonly #pinned = new Set<Content>()

  /** `home` is where to define the complex types that have no namespace. Their members stay unqualified. */
  constructor(options: XmlOptions, home = '') {
    this.#options = options
    this.#home = home
    if (options.naming === 'datacontract') this.#dotnet = new DataContractNames(options.namespace ?? '')
    this.#simple = new SimpleTypes(this.set, this.#dotnet, options.namespace)
  }

  /**
   * Declares documents' root elements, and every type under them. Gives a root whose name another one has, if any.
   * `parts` are the elements that `typeName` will be asked about.
   */
  addRoots(roots: Element[], parts: Element[] = []): Element | undefined {
    for (const root of roots) this.set.set('element', root, '')
    // A variant is named in documents, so no other type may take its name first.
    const variants = contentsOf(...roots, ...parts).filter((content) => content.kind === 'variants')
    for (const { content } of variants.flatMap(({ options }) => options))
      for (const each of this.#lineOf(content)) this.#pinned.add(this.#alike(each))
    for (const content of variants) this.#variants(content)
    return roots.find((root) => {
      const [before, declaration] = [this.set.get('element', root), this.#declaration(root, root.namespace)]
      this.set.set('element', root, declaration)
      return before !== '' && before !== declaration
    })
  }

  /** Declares an outer element, in no namespace, around a root. */
  addWrapper(name: string, root: Element): void {
    const references = (root.options ?? [root]).map((each) => `<xs:element ref="${this.set.refer(each, '')}"/>`)
    const content = `<xs:complexType>${root.options ? `<xs:choice>${references.join('')}</xs:choice>` : sequence(references)}</xs:complexType>`
    const local = escapeXmlName(name)
    this.set.set('element', { local, namespace: '' }, `<xs:element name="${local}">${content}</xs:element>`)
  }

  /** The name of an element's type, as a WSDL's part refers to it. One that has none is named after the element. */
  typeName({ content, local }: Element, from: string): string {
    const isText = content.kind === 'scalar' || content.kind === 'simple'
    return this.set.refer(
      isText ? this.#simple.named(content.contract, { local, namespace: from }) : this.#typeOf(content, local),
      from,
    )
  }

  #declaration(
    element: Element,
    from: string,
    occurs = '',
    tag = 'xs:element',
    nillable = allowsNull(element.contract),
  ): string {
    const { content, local } = element
    const start = `<${tag} name="${local}"${occurs}${nillable || keepsNil(content) ? ' nillable="true"' : ''}`
    if (content.kind === 'scalar' || content.kind === 'simple')
      return start + this.#simple.typed(content.contract, from, tag)
    const type = content === UNCHECKED ? this.#unchecked(from) : this.#typeOf(content, local)
    return `${start} type="${this.set.refer(type, from)}"/>`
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
    // XML Schema declares these itself.
    if (field.namespace === XSI) return ''
    const use = mayBeAbsent(field.member) || allowsNull(field.contract) ? '' : ' use="required"'
    if (field.namespace === '') return this.#declaration(field, from, use, 'xs:attribute', false)
    const declaration = this.#declaration(field, field.namespace, '', 'xs:attribute', false)
    const agrees = (this.set.get('attribute', field) ?? declaration) === declaration
    this.set.set('attribute', field, agrees ? declaration : `<xs:attribute name="${field.local}"/>`)
    return `<xs:attribute ref="${this.set.refer(field, from)}"${use}/>`
  }

  #typeOf(content: Content, fallback: string): Name {
    if (content.kind === 'variants') return this.#variants(content)
    if (content.kind === 'union' && isTextual(content.contract)) return { ...ANY_TYPE, local: 'anySimpleType' }
    if (content.kind === 'any' || !('namespace' in content)) return ANY_TYPE
    const type = this.#alike(content)
    const known = this.#types.get(type)
    if (known) return known
    const { contract } = content
    const namespace = content.namespace || (this.#pinned.has(type) ? '' : this.#home)
    const item = content.kind === 'list' ? `ArrayOf${content.item.local}` : undefined
    const local = this.#dotnet?.of(contract)?.local ?? declaredName(contract).local ?? item ?? fallback
    const name = this.set.reserve('type', { local, namespace })
    this.#types.set(type, name)
    this.#descent.fill(true, () => {
      const definition = this.#definition(content, namespace)
      this.set.set('type', name, `<xs:complexType name="${name.local}"${definition}</xs:complexType>`)
    })
    return name
  }

  /** `xsi:type` may name only a type that derives from the declared one. */
  #variants({ options, contract }: VariantsContent): Name {
    const types = options.map(({ type, content }) => this.#typeOf(content, type.local))
    const declared = this.#lineOf(options[0]?.content).find((each) => each.contract === declaredTypeOf(contract))
    const head = declared && (contract.abstract ? this.#typeOf(declared, 'Base') : types[0])
    const derives = (content: ObjectContent): boolean =>
      this.#lineOf(content).some((each) => this.#typeOf(each, 'Base') === head)
    if (!head || !options.every(({ content }) => derives(content))) return ANY_TYPE
    if (contract.abstract) this.set.markAbstract(head)
    return head
  }

  /** A type and its bases. */
  #lineOf(content: ObjectContent | undefined): ObjectContent[] {
    return content ? [content, ...this.#lineOf(this.#baseOf(content))] : []
  }

  #baseOf(content: ObjectContent): ObjectContent | undefined {
    const base: ObjectContract | undefined = content.contract.base
    const isWhole = content.extras.size > 0 || wildcardOf(content) === undefined
    const fields = content.fields.filter((field) => base?.members.includes(field.member))
    if (!base || isWhole) return undefined
    return (
      cached(this.#bases, content, () => {
        const namespace = declaredName(base).namespace ?? this.#options.namespace ?? content.namespace
        const inherited = { ...content, contract: base, namespace, fields }
        // A type cannot add text to its base, nor elements to a base's text.
        return modelOf(inherited) === modelOf(content) ? inherited : null
      }) ?? undefined
    )
  }

  /** From the end of the type's start tag, in the document for `namespace`. */
  #definition(content: Complex, namespace: string): string {
    switch (content.kind) {
      case 'list':
        return `>${sequence([this.#particle(content.item, namespace, REPEATED)])}`
      case 'choices':
        return this.#object(content.holder, namespace)
      case 'tuple':
        // XML Schema forbids a sequence in which an element may be a position's or one of the rest.
        if (content.rest) return `>${sequence([ANY_CHILDREN])}`
        return `>${sequence(content.items.map((item) => this.#position(item, content.items, namespace)))}`
      case 'record':
        return `>${sequence([ANY_CHILDREN])}`
      case 'dictionary': {
        const pair = sequence([content.key, content.value].map((part) => this.#particle(part, namespace)))
        const note = this.#dotnet ? appInfo('IsDictionary', true) : ''
        const form = content.namespace === namespace ? '' : ' form="unqualified"'
        return `>${note}${sequence([`<xs:element name="${content.entry.local}"${REPEATED}${form}><xs:complexType>${pair}</xs:complexType></xs:element>`])}`
      }
      case 'object':
        return this.#object(content, namespace)
    }
  }

  /** A tuple's item. Elements of one name must have one type, so items that differ get one that takes anything. */
  #position(item: Element, items: Element[], from: string): string {
    const namesakes = items.filter(({ local }) => local === item.local).map(({ content }) => content)
    const nillable = allowsNull(item.contract) || keepsNil(item.content)
    if (namesakes.every((content) => content === item.content)) return this.#particle(item, from, '', nillable)
    // Only anyType lets xsi:type name any type. But it holds what is within to any global element of the same name.
    const content = namesakes.some(mayNameType) ? { kind: 'any' as const, declared: true, namespace: from } : UNCHECKED
    return this.#particle({ ...item, content }, from, '', nillable)
  }

  /** A type for any content, none of which is looked at. */
  #unchecked(namespace: string): Name {
    return cached(this.#uncheckedTypes, namespace, () => {
      const name = this.set.reserve('type', { local: 'anyContent', namespace })
      const definition = `${sequence([ANY_CHILDREN])}<xs:anyAttribute processContents="skip"/>`
      this.set.set('type', name, `<xs:complexType name="${name.local}" mixed="true">${definition}</xs:complexType>`)
      return name
    })
  }

  /** A member's particle. `times` stands for how often an option occurs, which its choice has said already. */
  #child(field: Field, from: string, wildcard: string, times?: string): string {
    const { place, member } = field
    const options = optionsOf(field)
    const isOptional = mayBeAbsent(member) || (place === 'choice' && allowsNull(member.contract))
    const occurs = /^(repeated|choices|any)$/.test(place) ? REPEATED : (times ?? (isOptional ? OPTIONAL : ''))
    if (options) return this.#choice(options, from, wildcard, occurs)
    if (place === 'any') return `${wildcard}${occurs}/>`
    return isChild(field)
      ? this.#particle(field, from, occurs, allowsNull(field.contract) || allowsNull(member.contract))
      : ''
  }

  #choice(options: Field[], from: string, wildcard: string, occurs: string): string {
    const particles = options.map((option) => this.#child(option, from, wildcard, ''))
    return `<xs:choice${occurs || (options.some(({ place }) => place === 'text') ? OPTIONAL : '')}>${particles.join('')}</xs:choice>`
  }

  #object(content: ObjectContent, namespace: string): string {
    const base = this.#baseOf(content)
    const own = content.fields.filter((field) => !base?.fields.includes(field))
    const attributes =
      own.map((field) => (field.place === 'attribute' ? this.#attribute(field, namespace) : '')).join('') +
      (own.some(({ place }) => place === 'attributes') ? '<xs:anyAttribute processContents="skip"/>' : '')
    const parent = base && this.set.refer(this.#typeOf(base, 'Base'), namespace)
    const text = content.fields.find((field) => field.place === 'text')
    const model = modelOf(content)
    if (text && model === 'simple') {
      const isAlways = (!allowsNull(text.contract) || nonNull(text.contract).xml.nil) && !mayBeAbsent(text.member)
      const type = parent ?? (isAlways ? this.#simple.base(nonNull(text.contract), namespace) : 'xs:string')
      return `><xs:simpleContent><xs:extension base="${type}">${attributes}</xs:extension></xs:simpleContent>`
    }
    const wildcard = wildcardOf(content)
    const particles =
      !wildcard || content.extras.size > 0 || (text?.content.kind === 'raw' && own.includes(text))
        ? sequence([ANY_CHILDREN])
        : content.contract.choice
          ? this.#choice(own, namespace, wildcard, '')
          : sequence(own.map((field) => this.#child(field, namespace, wildcard)))
    const mixed = model === 'mixed' ? ' mixed="true"' : ''
    if (!parent) return `${mixed}>${particles}${attributes}`
    return `${mixed}><xs:complexContent><xs:extension base="${parent}">${particles}${attributes}</xs:extension></xs:complexContent>`
  }
}

// Makes the layout of a contract: names, namespaces and order. A contract that XML cannot hold fails here.
import type {
  Contract,
  ListContract,
  Member,
  ObjectContract,
  RecordContract,
} from '../../../../schemas/contract/contract.js'
import { SchemaError } from '../../../../schemas/values/fault.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { cached } from '../../../../schemas/values/objects.js'
import { bare, isChoice, isTextual, orderedMembers } from '../../../../schemas/contract/traits.js'
import { checkFields, checkText, isChoiceList, isInline, isMarkup, isSimple, placeOf } from './places.js'
import { isChild, type Content, type Element, type Field, type ObjectContent, type Slot } from './layout.js'
import { XML_NAMESPACE, type Name } from '../syntax/names.js'
import type { XmlOptions } from '../options.js'
import { DataContractNames, SERIALIZATION, declaredName, isBuiltIn } from './type-names.js'

type Space = Omit<Name, 'local'>

function ownerOf(contract: ObjectContract, member: Member): ObjectContract {
  return contract.base?.members.includes(member) ? ownerOf(contract.base, member) : contract
}

const TEXT_OPTION = '#text'

/** An object that is only a layout's means to hold these members. */
export function holderOf(members: Member[], name?: string): ObjectContract {
  return { kind: 'object', name, members, extras: [], closed: false, xml: {}, facets: {} }
}

export class Arranger {
  readonly #options: XmlOptions
  readonly #dotnet?: DataContractNames
  readonly #contents = new Map<Contract, Map<string, Content>>()
  /** In a recursive contract a choice's options are known only at the end. */
  readonly #unchecked: ObjectContent[] = []

  constructor(options: XmlOptions) {
    this.#options = options
    if (options.naming === 'datacontract') this.#dotnet = new DataContractNames(options.namespace ?? '')
  }

  root(contract: Contract): Element {
    const inner = bare(contract)
    const type = this.#typeName(inner)
    const item = inner.kind === 'list' && !this.#dotnet ? declaredName(inner.item) : {}
    const local = type.local ?? (item.local && `ArrayOf${item.local}`) ?? 'response'
    const { namespace = this.#options.namespace ?? '', prefix } = type.namespace === undefined ? item : type
    const name = { local: this.#options.root ? escapeXmlName(this.#options.root) : local, namespace, prefix }
    const root = this.element(contract, this.#dotnet && isBuiltIn(name) ? { ...name, namespace: SERIALIZATION } : name)
    const options = isInline(contract) && !this.#options.root ? (root.content as ObjectContent).fields : undefined
    return options?.every(({ place }) => place === 'element') ? { ...root, options } : root
  }

  element(contract: Contract, name: Name): Element {
    return this.#checked(this.#element(contract, name))
  }

  #checked(element: Element): Element {
    this.#unchecked.splice(0).forEach(checkFields)
    return element
  }

  #element(contract: Contract, name: Name): Element {
    return { ...name, ...this.#slot(contract, name) }
  }

  /** An element with one child for each member, in the given order and under the members' own names, as SOAP has them. */
  wrapper(name: Name, members: Member[]): Element {
    const { namespace } = name
    const contract = holderOf(members, name.local)
    const fields = members.map((member): Field => ({
      ...this.element(member.contract, { local: escapeXmlName(member.wireName), namespace }),
      member,
      place: 'element',
    }))
    return { ...name, contract, content: { kind: 'object', contract, namespace, fields, extras: new Map() } }
  }

  #slot(contract: Contract, around: Space): Slot {
    const inner = bare(contract)
    const space = this.#spaceOf(inner, around)
    const known = cached(this.#contents, inner, () => new Map<string, Content>())
    let content = known.get(space.namespace)
    if (!content) {
      // Stored before it is filled, so that a recursive contract finds it.
      known.set(space.namespace, (content = {} as Content))
      Object.assign(content, this.#content(inner, space))
    }
    return { contract, content }
  }

  #typeName(contract: Contract): Partial<Name> {
    return this.#dotnet?.of(contract) ?? declaredName(contract)
  }

  /** The namespace of a type's children. */
  #spaceOf(contract: Contract, around: Space): Space {
    // A choice is no type in XML, only a part of the one around it.
    const { namespace, prefix } = isChoice(contract) ? contract.xml : this.#typeName(contract)
    if (namespace !== undefined && !(this.#dotnet && isBuiltIn({ local: '', namespace }))) return { namespace, prefix }
    const { namespace: fallback } = this.#options
    const isType = (contract.kind === 'object' && !contract.choice) || contract.kind === 'variants'
    if (isType && fallback !== undefined) return { namespace: fallback }
    if (contract.kind === 'object' && contract.base) return this.#spaceOf(contract.base, around)
    return { namespace: around.namespace, prefix: around.prefix }
  }

  #content(contract: ReturnType<typeof bare>, space: Space): Content {
    const { namespace } = space
    checkText(contract)
    if (isSimple(contract) || isMarkup(contract)) return { kind: isMarkup(contract) ? 'raw' : 'simple', contract }
    switch (contract.kind) {
      case 'unknown':
        return { kind: 'any', declared: contract.declared, namespace }
      case 'object':
        return this.#object(contract, space)
      case 'list':
        if (isChoiceList(contract))
          return { kind: 'choices', contract, namespace, holder: this.#holder(contract, space) }
        return { kind: 'list', contract, namespace, item: this.#item(contract, contract.item, space) }
      case 'tuple':
        return {
          kind: 'tuple',
          contract,
          namespace,
          items: contract.items.map((item) => this.#item(contract, item, space)),
        }
      case 'record':
        return this.#record(contract, space)
      case 'union':
        return { kind: 'union', contract, options: contract.options.map((option) => this.#slot(option, space)) }
      case 'variants': {
        const options = contract.variants.map((variant) => ({
          type: { local: escapeXmlName(variant.tag), ...this.#spaceOf(variant.contract, space) },
          content: this.#slot(variant.contract, space).content as ObjectContent,
        }))
        return { kind: 'variants', contract, options }
      }
      default:
        return { kind: 'scalar', contract }
    }
  }

  /** In OpenAPI a schema's namespace is its element's. In .NET a type's namespace is only its members'. */
  #elementSpace(contract: Contract, parent: Space): Space {
    const { namespace, prefix } = declaredName(contract)
    if (prefix === 'xml' && namespace === undefined) return { namespace: XML_NAMESPACE }
    return namespace === undefined || (this.#dotnet && !isTextual(contract)) ? parent : { namespace, prefix }
  }

  #item(list: Contract, item: Contract, space: Space): Element {
    const { itemName } = list.xml
    const local = itemName === undefined ? (this.#typeName(item).local ?? 'item') : escapeXmlName(itemName)
    return this.#element(item, { local, ...(this.#dotnet ? space : this.#elementSpace(item, space)) })
  }

  #holder(list: ListContract, space: Space): ObjectContent {
    const contract = { ...list, conversion: undefined, xml: { wrapped: false } }
    return this.#object(holderOf([{ name: '', wireName: '', contract, required: true }]), space, true)
  }

  #record(contract: RecordContract, space: Space): Content {
    const { namespace } = space
    const { itemName, keyName, valueName } = contract.xml
    if (!this.#dotnet && (itemName ?? keyName ?? valueName) === undefined) {
      return { kind: 'record', contract, namespace, value: this.#slot(contract.value, space) }
    }
    const named = (name: string): Name => ({ local: escapeXmlName(name), ...space })
    const entry =
      itemName === undefined ? { local: this.#dotnet?.entry(contract) ?? 'item', ...space } : named(itemName)
    const key = this.#element(contract.key, named(keyName ?? 'Key'))
    return {
      kind: 'dictionary',
      contract,
      namespace,
      entry,
      key,
      value: this.#element(contract.value, named(valueName ?? 'Value')),
    }
  }

  #object(contract: ObjectContract, space: Space, isHolder = false): ObjectContent {
    const members = orderedMembers(contract, this.#options.memberOrder)
    const wished = members.map((member) =>
      this.#field(
        member,
        ownerOf(contract, member),
        isHolder ? space : this.#spaceOf(ownerOf(contract, member), space),
      ),
    )
    const fields = wished.map((field): Field => {
      const { member, local, namespace } = field
      const namesakes =
        isTextual(member.contract) || contract.choice
          ? []
          : wished.filter((each) => each !== field && each.local === local)
      if (namesakes.length === 0) return field
      // Two members of one named type cannot both be called after it.
      const own = escapeXmlName(member.wireName)
      const clashes = namesakes.some((each) => each.namespace === namespace && isChild(each))
      return clashes ? { ...field, local: own } : { ...field, alias: own }
    })
    const extras = new Map(contract.extras.map((extra) => [extra.contract, this.#slot(extra.contract, space)]))
    const isEarly = ({ place }: Field): boolean => place === 'attribute' || place === 'attributes' || place === 'text'
    const ordered = [...fields.filter(isEarly), ...fields.filter((field) => !isEarly(field))]
    const content: ObjectContent = { kind: 'object', contract, namespace: space.namespace, fields: ordered, extras }
    this.#unchecked.push(content)
    return content
  }

  #wishedName({ contract, wireName }: Member): string {
    const inner = bare(contract)
    if (inner.kind === 'list' && inner.xml.wrapped === false)
      return bare(inner.item).xml.name ?? inner.xml.name ?? wireName
    return (this.#dotnet && !isTextual(inner) ? undefined : inner.xml.name) ?? wireName
  }

  #field(member: Member, owner: ObjectContract, around: Space): Field {
    const { contract, wireName } = member
    const inner = bare(contract)
    const place = owner.choice && wireName === TEXT_OPTION ? 'text' : placeOf(contract)
    const name = owner.choice ? wireName : this.#wishedName(member)
    const own = this.#elementSpace(contract, place === 'attribute' ? { namespace: '' } : around)
    const item = inner.kind === 'list' && ['repeated', 'choices', 'any'].includes(place) ? inner.item : undefined
    const space = item ? this.#elementSpace(item, own) : own
    const stated = (item && bare(item).xml.namespace) ?? inner.xml.namespace
    // `dc:creator` with a namespace is a prefix and a name.
    const [, prefix, local = name] = (stated || name.startsWith('xml:') ? /^([^:]+):([^:]+)$/.exec(name) : null) ?? []
    const named = { local: escapeXmlName(local), namespace: prefix === 'xml' ? XML_NAMESPACE : space.namespace }
    return {
      ...this.#element(item ?? contract, { ...named, prefix: space.prefix ?? prefix }),
      member,
      place,
      alias: prefix && escapeXmlName(name),
      isUnqualified: named.namespace === '' && (stated ?? owner.xml.namespace) === '',
    }
  }
}

const roots = new WeakMap<XmlOptions, WeakMap<Contract, Element>>()

export function rootOf(contract: Contract, options: XmlOptions): Element {
  const known = cached(roots, options, () => new WeakMap<Contract, Element>())
  return cached(known, contract, () => new Arranger(options).root(contract))
}

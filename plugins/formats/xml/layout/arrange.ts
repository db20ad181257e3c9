// Makes the layout of a contract: names, namespaces and order. A contract that XML cannot hold fails here.
import type {
  Contract,
  ListContract,
  Member,
  ObjectContract,
  RecordContract,
} from '../../../../schemas/contract/contract.js'
import { earlierXmlName, escapeXmlName } from '../../../../schemas/contract/names.js'
import { Descent } from '../../../../schemas/values/generate/descent.js'
import { cached } from '../../../../schemas/values/objects.js'
import { nonNull, isChoice, isTextual, markupOf, orderedMembers } from '../../../../schemas/contract/traits.js'
import { checkFields, checkText } from './checks.js'
import { isChoiceList, isInline, isSimple, placeOf } from '../../../../schemas/contract/places.js'
import { isChild, type Content, type Element, type Field, type ObjectContent, type Slot } from './layout.js'
import { XML_NAMESPACE, type Name } from '../syntax/names.js'
import type { LayoutOptions } from '../options.js'
import { DataContractNames } from './data-contracts.js'
import { SERIALIZATION, declaredName, elementNamespace, isBuiltIn, hasTypeNamespace } from './type-names.js'

type Space = Omit<Name, 'local'>

function ownerOf(contract: ObjectContract, member: Member): ObjectContract {
  return contract.base?.members.includes(member) ? ownerOf(contract.base, member) : contract
}

/** As .NET has it, a type's name and namespace say nothing of the element that has the type. A scalar's are its element's. */
function namesOnlyType(contract: Contract): boolean {
  const inner = nonNull(contract)
  if (hasTypeNamespace(inner) || inner.xml.attribute) return false
  const isEnum = inner.kind === 'enum' || (inner.kind === 'list' && inner.flags !== undefined)
  return isEnum ? inner.name !== undefined && inner.xml.name === undefined : !isTextual(inner) && !isSimple(inner)
}

/** Whether a contract's `xml.name` and `xml.namespace` are those of its element. */
type Counts = (contract: Contract) => boolean

/** How SOAP's wrapper names its members. */
interface WrapperStyle {
  qualified?: boolean
  resultName?: string
}

const TEXT_OPTION = '#text'

/** An object that is only a layout's means to hold these members. */
export function holderOf(members: Member[], name?: string): ObjectContract {
  return { kind: 'object', name, members, extras: [], closed: false, xml: {}, facets: {} }
}

/** Makes layouts under one set of options. Layouts that it makes share the contents of shared types. */
export class Arranger {
  readonly #options: LayoutOptions
  readonly #dotnet?: DataContractNames
  readonly #contents = new WeakMap<Contract, Map<string, Content>>()
  /** In a recursive contract a choice's options are known only at the end. */
  readonly #unchecked: ObjectContent[] = []
  readonly #descent = new Descent()

  constructor(options: LayoutOptions) {
    this.#options = options
    if (options.naming === 'datacontract') this.#dotnet = new DataContractNames(options.namespace ?? '')
  }

  root(contract: Contract): Element {
    const inner = nonNull(contract)
    const type = this.#typeName(inner)
    if (hasTypeNamespace(inner))
      Object.assign(type, {
        ...(inner.xml.name && { local: escapeXmlName(inner.xml.name) }),
        namespace: elementNamespace(inner),
        prefix: inner.xml.prefix,
      })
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

  /** SOAP's wrapper: an element with the members in their given order. The result's name is never its type's. */
  wrapper(name: Name, given: ObjectContract, style: WrapperStyle): Element {
    return hasTypeNamespace(given) ? this.element(given, name) : this.#checked(this.#wrapper(name, given, style))
  }

  #wrapper(name: Name, given: ObjectContract, { qualified = true, resultName }: WrapperStyle): Element {
    const { namespace } = name
    const contract = {
      ...given,
      name: name.local,
      base: undefined,
      extras: [],
      closed: false,
      untyped: undefined,
      xml: {},
    }
    const around = { namespace: qualified ? namespace : '' }
    const fields = contract.members.map((member): Field => {
      const isResult = member.wireName === resultName
      const place = isResult && /^(attribute|text)/.test(placeOf(member.contract)) ? 'element' : undefined
      const field = this.#field(member, contract, around, (type) => !isResult && !namesOnlyType(type), place)
      return { ...field, alias: field.alias ?? escapeXmlName(member.wireName), aliasNamespace: namespace }
    })
    const arrange = this.#later((applied) =>
      applied.kind === 'object' ? this.#wrapper(name, applied, { qualified, resultName }) : this.#slot(applied, around),
    )
    const content: Content = this.#objectOf(contract, namespace, fields)
    if (given.branches) content.conditional = { branches: given.branches, arrange }
    return { ...name, contract, content }
  }

  #slot(contract: Contract, around: Space): Slot {
    const inner = nonNull(contract)
    const space = this.#spaceOf(inner, around)
    const known = cached(this.#contents, inner, () => new Map<string, Content>())
    const content = known.get(space.namespace) ?? ({} as Content)
    if (!known.has(space.namespace)) {
      // Stored before it is filled, so that a recursive contract finds it.
      known.set(space.namespace, content)
      const { branches } = inner
      if (branches) content.conditional = { branches, arrange: this.#later((applied) => this.#slot(applied, around)) }
      this.#descent.fill(inner.kind === 'object', () => Object.assign(content, this.#content(inner, space)))
    }
    return { contract, content }
  }

  /** Arranges a contract that is made while a value is read or written. The contracts that it is made of are checked. */
  #later(arrange: (contract: Contract) => Slot): (contract: Contract) => Slot {
    const known = new WeakMap<Contract, Slot>()
    return (contract) =>
      cached(known, contract, () => {
        const slot = arrange(contract)
        this.#unchecked.length = 0
        return slot
      })
  }

  #typeName(contract: Contract): Partial<Name> {
    return this.#dotnet?.of(contract) ?? declaredName(contract)
  }

  /** The namespace of a type's children. */
  #spaceOf(contract: Contract, around: Space): Space {
    // A choice is no type in XML, only a part of the one around it.
    const { namespace, prefix } =
      isChoice(contract) && !hasTypeNamespace(contract) ? contract.xml : this.#typeName(contract)
    if (namespace !== undefined && !(this.#dotnet && isBuiltIn({ local: '', namespace }))) return { namespace, prefix }
    const { namespace: fallback } = this.#options
    const isType = (contract.kind === 'object' && !contract.choice) || contract.kind === 'variants'
    if (isType && fallback !== undefined) return { namespace: fallback }
    if (contract.kind === 'object' && contract.base) return this.#spaceOf(contract.base, around)
    return { namespace: around.namespace, prefix: around.prefix }
  }

  #content(contract: ReturnType<typeof nonNull>, space: Space): Content {
    const { namespace } = space
    checkText(contract)
    const rules = markupOf(contract)
    if (rules) return { kind: 'raw', contract, rules }
    if (isSimple(contract)) return { kind: 'simple', contract }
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
          rest: contract.rest && this.#item(contract, contract.rest, space),
        }
      case 'record':
        return this.#record(contract, space)
      case 'union':
        return {
          kind: 'union',
          contract,
          options: contract.options.map((option) => this.#slot(option, space)),
          arrange: this.#later((applied) => this.#slot(applied, space)),
        }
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

  #membersSpace({ xml }: Contract, space: Space): Space {
    return xml.qualified === false || this.#options.isEncoded ? { namespace: '' } : space
  }

  /** In OpenAPI a schema's name and namespace are its element's. */
  readonly #counts: Counts = (contract) => !this.#dotnet || !namesOnlyType(contract)

  #elementSpace(contract: Contract, parent: Space, counts: Counts): Space {
    const { namespace, prefix } = hasTypeNamespace(contract) ? nonNull(contract).xml : declaredName(contract)
    if (prefix === 'xml' && namespace === undefined) return { namespace: XML_NAMESPACE }
    return namespace === undefined || !counts(contract) ? parent : { namespace, prefix }
  }

  #item(list: Contract, item: Contract, space: Space): Element {
    const own = hasTypeNamespace(item) ? nonNull(item).xml.name : undefined
    const name = list.xml.itemName ?? own
    const local = name === undefined ? (this.#typeName(item).local ?? 'item') : escapeXmlName(name)
    return this.#element(item, {
      local,
      ...this.#elementSpace(item, this.#membersSpace(list, space), () => !this.#dotnet || hasTypeNamespace(list)),
    })
  }

  #holder(list: ListContract, space: Space): ObjectContent {
    const contract = { ...list, conversion: undefined, facets: {}, xml: { wrapped: false } }
    const member = { name: '', wireName: '', contract, required: true }
    const holder = { ...holderOf([member]), strict: list.strict, facets: { rule: list.facets.rule } }
    return this.#objectOf(holder, space.namespace, [
      this.#field(member, holder, this.#membersSpace(list, space), this.#counts),
    ])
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

  #object(contract: ObjectContract, space: Space): ObjectContent {
    // Such a type comes from an XML Schema, which has said what its order is.
    const members = orderedMembers(contract, hasTypeNamespace(contract) ? 'declared' : this.#options.memberOrder)
    const wished = members.map((member) => {
      const owner = ownerOf(contract, member)
      return this.#field(member, owner, this.#membersSpace(owner, this.#spaceOf(owner, space)), this.#counts)
    })
    const fields = wished.map((field): Field => {
      const { member, local, namespace } = field
      const namesakes =
        isTextual(member.contract) || contract.choice || hasTypeNamespace(contract)
          ? []
          : wished.filter((each) => each !== field && each.local === local)
      if (namesakes.length === 0) return field
      // Two members of one named type cannot both be called after it.
      const own = escapeXmlName(member.wireName)
      const clashes = namesakes.some((each) => each.namespace === namespace && isChild(each))
      return clashes ? { ...field, local: own } : { ...field, alias: own }
    })
    const extras = new Map(contract.extras.map((extra) => [extra.contract, this.#slot(extra.contract, space)]))
    return this.#objectOf(contract, space.namespace, fields, extras)
  }

  #objectOf(
    contract: ObjectContract,
    namespace: string,
    fields: Field[],
    extras = new Map<Contract, Slot>(),
  ): ObjectContent {
    const isEarly = ({ place }: Field): boolean => place === 'attribute' || place === 'attributes' || place === 'text'
    const ordered = [...fields.filter(isEarly), ...fields.filter((field) => !isEarly(field))]
    const content: ObjectContent = { kind: 'object', contract, namespace, fields: ordered, extras }
    this.#unchecked.push(content)
    return content
  }

  #field(member: Member, owner: ObjectContract, around: Space, counts: Counts, given?: Field['place']): Field {
    const { contract, wireName } = member
    const inner = nonNull(contract)
    const place = given ?? (owner.choice && wireName === TEXT_OPTION ? 'text' : placeOf(contract))
    const item = inner.kind === 'list' && ['repeated', 'choices', 'any'].includes(place) ? inner.item : undefined
    const nameOf = (type: Contract): string | undefined =>
      counts(type) || (item && counts === this.#counts) ? nonNull(type).xml.name : undefined
    const name = (owner.choice ? undefined : item ? (nameOf(item) ?? inner.xml.name) : nameOf(inner)) ?? wireName
    const own = this.#elementSpace(contract, place === 'attribute' ? { namespace: '' } : around, counts)
    const space = item ? this.#elementSpace(item, own, counts) : own
    const stated = (item && nonNull(item).xml.namespace) ?? inner.xml.namespace
    // `dc:creator` with a namespace is a prefix and a name.
    const [, prefix, local = name] =
      (stated || (owner.choice && stated === '') || name.startsWith('xml:') ? /^([^:]+):([^:]+)$/.exec(name) : null) ??
      []
    const named = { local: escapeXmlName(local), namespace: prefix === 'xml' ? XML_NAMESPACE : space.namespace }
    return {
      ...this.#element(item ?? contract, { ...named, prefix: space.prefix ?? prefix }),
      member,
      place,
      alias: prefix ? escapeXmlName(name) : [earlierXmlName(name), name].find((each) => each !== named.local),
      aliasNamespace: isTextual(contract) ? stated : undefined,
      isUnqualified: named.namespace === '' && (stated ?? owner.xml.namespace) === '',
    }
  }
}

const roots = new WeakMap<LayoutOptions, WeakMap<Contract, Element>>()

/** The layout of a whole document. It is made once for each contract and options. */
export function rootOf(contract: Contract, options: LayoutOptions): Element {
  const known = cached(roots, options, () => new WeakMap<Contract, Element>())
  return cached(known, contract, () => new Arranger(options).root(contract))
}

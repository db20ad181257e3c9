// C#'s types as shapes, as `XmlSerializer` writes them. Like those from an XML Schema, they state every name themselves.
import {
  annotated,
  call,
  rawXml,
  ref,
  type Declaration,
  type Options,
  type Property,
  type Shape,
} from '../../shapes.js'
import { MARKUP } from '../model/library.js'
import { isLibrary, isValueType, type ClrType } from '../model/program.js'
import type { Attribute, Member, Reflection } from '../model/reflection.js'
import type { Place } from '../source/syntax.js'
import { isPublicData } from './data-members.js'
import { KnownTypes } from './known-types.js'
import {
  STRING,
  enumShape,
  enumValuesOf,
  exportNameOf,
  initialValueOf,
  isEnum,
  nullable,
  primitiveShape,
  underlying,
  unknownShape,
  xsdTypeOf,
  zeroOf,
} from './scalars.js'

/** Gives the attributes of a member, a parameter or a result by name. */
export type AttributesOf = (name: string) => Attribute[]

/** Where a type is used. */
interface Use {
  at: Place
  /** A type that names no namespace has that of the element around it. */
  namespace: string
  dataType?: string
}

const DEEPEST = 8
const capital = (name: string): string => name.replace(/^./, (first) => first.toUpperCase())

function namespaceIn(attribute: Attribute | undefined, around: string): string {
  return attribute?.symbol('Form') === 'Unqualified' ? '' : (attribute?.text('Namespace') ?? around)
}

/** Makes the shapes of types for `XmlSerializer`. With `isScript`, they also serve ASMX's JSON, which has more. */
export class XmlSerializerTypes {
  readonly known: KnownTypes
  readonly #reflection: Reflection
  readonly #dates: boolean
  readonly #isScript: boolean
  readonly #open = new Set<ClrType>()

  constructor(reflection: Reflection, dates: boolean, isScript = false) {
    this.#reflection = reflection
    this.#dates = dates
    this.#isScript = isScript
    this.known = new KnownTypes(reflection, ['XmlInclude'])
  }

  /** The shape of a whole document. */
  rootOf(type: ClrType, at: Place): Shape {
    const [root] = this.#reflection.attributesOf(underlying(type), 'XmlRoot')
    const namespace = root?.text('Namespace') ?? ''
    const xml = { name: root?.text('ElementName', 0) || this.#nameOf(type), namespace }
    const shape = this.#nonNull(underlying(type), { at, namespace })
    const named = annotated(shape, { xml: shape.kind === 'call' ? { ...xml, typeNamespace: namespace } : xml })
    return isValueType(type) ? named : nullable(named)
  }

  /** The named schema of a type of the source. */
  declared(type: ClrType, around: string): Declaration {
    const namespace = this.#namespaceOf(type, around)
    const about = { wished: exportNameOf(type), rank: 1, doc: this.#reflection.syntaxOf(type).doc }
    return this.#reflection.declare(`xml ${this.#isScript} ${type.id} ${namespace}`, about, () =>
      this.#defined(type, namespace),
    )
  }

  /** A member of a class, a parameter or a result, by its attributes. `use.namespace` is that of its neighbours. */
  propertyOf(key: string, type: ClrType, attributes: AttributesOf, use: Use): Property {
    const named = (shape: Shape, attribute: Attribute | undefined, around = use.namespace): Shape => {
      const [name, namespace] = [attribute?.text('ElementName', 'AttributeName', 0), namespaceIn(attribute, around)]
      return annotated(shape, {
        xml: { name: name && name !== key ? name : undefined, namespace: namespace === around ? undefined : namespace },
      })
    }
    const [[attribute], [text], [array], elements] = [
      attributes('XmlAttribute'),
      attributes('XmlText'),
      attributes('XmlArray'),
      attributes('XmlElement'),
    ]
    const list = xsdTypeOf(type) ? undefined : this.#reflection.collectionOf(type)
    const [element] = elements
    const [optional, hasAny] = [!isValueType(type), attributes('XmlAnyElement').length > 0]
    const inner = (own: ClrType, by: Attribute | undefined): Shape =>
      this.#nonNull(underlying(by?.type() ?? own), {
        ...use,
        namespace: namespaceIn(by, use.namespace),
        dataType: by?.text('DataType'),
      })

    if (attributes('XmlAnyAttribute').length > 0)
      return { key, optional, shape: call('AnyAttributes', 'Record<string, string>') }
    if (hasAny && !element && !text) return { key, optional, shape: rawXml({ any: true }) }
    if (attribute) {
      const shape: Shape = list
        ? { kind: 'array', of: inner(list.item, attribute), options: { xml: { list: true } } }
        : inner(type, attribute)
      return { key, optional, shape: named(annotated(shape, { xml: { attribute: true } }), attribute, '') }
    }
    if (text && !element)
      return { key, optional, shape: annotated(list ? STRING : inner(type, text), { xml: { text: true } }) }
    const unwrapped = (of: Shape): Shape => (list ? { kind: 'array', of, options: { xml: { wrapped: false } } } : of)
    if (element && (elements.length > 1 || text || hasAny)) {
      const others: Property[] = [
        ...(text ? [{ key: '#text', shape: STRING }] : []),
        ...(hasAny ? [{ key: '#any', shape: rawXml({ any: true }) }] : []),
      ]
      return { key, optional, shape: unwrapped(this.#choice(elements, list?.item ?? type, use, others)) }
    }
    const isNillable = (own: ClrType): boolean =>
      isLibrary(own, 'Nullable') || (element ?? array)?.flag('IsNullable') === true
    if (list && element) {
      const item = named(inner(list.item, element), element)
      return { key, optional, shape: unwrapped(isNillable(list.item) ? nullable(item) : item) }
    }
    const namespace = namespaceIn(array, use.namespace)
    const shape = named(
      list && !list.key
        ? this.#list(type, list.item, { ...use, namespace }, attributes('XmlArrayItem'))
        : inner(type, element),
      element ?? array,
    )
    // A null is left out, unless it is asked for. ASMX's JSON always has it.
    return isNillable(type) || (optional && this.#isScript) ? { key, shape: nullable(shape) } : { key, optional, shape }
  }

  #namespaceOf(type: ClrType, around: string): string {
    const own = ['XmlType', 'XmlRoot'].map((name) => this.#reflection.attributesOf(type, name)[0]?.text('Namespace'))
    return own[0] ?? own[1] ?? around
  }

  #nameOf(type: ClrType): string {
    const [given, xsd] = [
      this.#reflection.attributesOf(type, 'XmlType')[0]?.text('TypeName', 0),
      xsdTypeOf(underlying(type)),
    ]
    if (given || xsd) return given || (xsd as string)
    if (underlying(type) !== type) return this.#nameOf(underlying(type))
    const item = this.#reflection.collectionOf(type)?.item
    if (item && item.depth <= type.depth && !this.#reflection.program.ancestorsOf(item).includes(type) && item !== type)
      return `ArrayOf${capital(this.#nameOf(item))}`
    if (!type.definition) return 'anyType'
    return type.args.length > 0
      ? `${type.name}Of${type.args.map((each) => exportNameOf(each, false)).join('')}`
      : type.name
  }

  #nonNull(type: ClrType, use: Use): Shape {
    const reflection = this.#reflection
    const xsd = xsdTypeOf(type)
    if (xsd) {
      // A DataType that is a number says only how a string is spelled.
      const stated =
        use.dataType && !/integer/i.test(use.dataType) ? primitiveShape(use.dataType, this.#dates) : undefined
      return stated ?? (primitiveShape(xsd, this.#dates) as Shape)
    }
    if (
      [type, ...reflection.program.ancestorsOf(type)].some(
        (each) => isLibrary(each, MARKUP) || isLibrary(each, 'IXmlSerializable'),
      )
    )
      return (reflection.warn(use.at, `${type.name} writes its own XML, so it is kept as raw XML`), rawXml())
    if (isLibrary(type, 'Stream')) return call('ByteStream', 'Uint8Array')
    const collection = reflection.collectionOf(type)
    if (type.depth > DEEPEST || this.#open.has(type) || (collection?.key && !this.#isScript))
      return unknownShape(type, use.at, reflection)
    if (collection) {
      this.#open.add(type)
      const shape: Shape = collection.key
        ? { kind: 'record', key: STRING, of: this.#item(collection.item, use) }
        : this.#list(type, collection.item, use, [])
      this.#open.delete(type)
      return shape
    }
    if (this.known.derivedFrom(type).length > 0)
      return ref(this.#variants(type, this.#namespaceOf(type, use.namespace)))
    const isOpaque = !type.definition || type.definition.parts[0].kind === 'interface'
    return isOpaque ? unknownShape(type, use.at, reflection) : ref(this.declared(type, use.namespace))
  }

  #item(type: ClrType, use: Use, isNullable = !isValueType(type)): Shape {
    const shape = this.#nonNull(underlying(type), use)
    return isNullable ? nullable(shape) : shape
  }

  #list(type: ClrType, item: ClrType, use: Use, items: Attribute[]): Shape {
    const options = { title: this.#nameOf(type), xml: { typeNamespace: use.namespace } }
    if (items.length > 1) return { kind: 'array', of: this.#choice(items, item, use), options }
    const [only] = items
    const [own, namespace, dataType] = [only?.type() ?? item, namespaceIn(only, use.namespace), only?.text('DataType')]
    const shape = this.#nonNull(underlying(own), { ...use, namespace, dataType })
    const placed = namespace === use.namespace ? shape : annotated(shape, { xml: { namespace } })
    const of = (only?.flag('IsNullable') ?? !isValueType(own)) ? nullable(placed) : placed
    return annotated(
      { kind: 'array', of, options },
      { xml: { itemName: only?.text('ElementName', 0) || (dataType ?? this.#nameOf(own)) } },
    )
  }

  #choice(elements: Attribute[], declared: ClrType, use: Use, others: Property[] = []): Shape {
    const options = new Map<string, Property>()
    for (const element of elements) {
      const [type, namespace] = [element.type() ?? declared, namespaceIn(element, use.namespace)]
      const key = element.text('ElementName', 0) || this.#nameOf(type)
      const shape = this.#nonNull(underlying(type), { ...use, namespace, dataType: element.text('DataType') })
      const placed = namespace === use.namespace ? shape : annotated(shape, { xml: { namespace } })
      if (options.has(key)) this.#reflection.warn(element.place, `the element ${key} is read as its namesake`)
      else options.set(key, { key, shape: element.flag('IsNullable') ? nullable(placed) : placed })
    }
    return { kind: 'choice', groups: [], properties: [...others, ...options.values()] }
  }

  #optionsOf(type: ClrType, namespace: string): Options {
    const { scope } = this.#reflection.syntaxOf(type)
    const clrName = this.#isScript ? [scope.namespace, type.name].filter(Boolean).join('.') : undefined
    return {
      title: this.#nameOf(type),
      xml: { typeNamespace: namespace },
      'x-clr-name': isEnum(type) ? undefined : clrName,
    }
  }

  #variants(type: ClrType, namespace: string): Declaration {
    const name = exportNameOf(type)
    const about = { wished: `Any${name}`, rank: 2, doc: `${name}, or any included type that derives from it.` }
    const variantOf = (each: ClrType): [string, Declaration] => [this.#nameOf(each), this.declared(each, namespace)]
    const build = (): Shape =>
      this.known.variantsOf(type, variantOf, { title: this.#nameOf(type), xml: { typeNamespace: namespace } })
    return this.#reflection.declare(`xml variants ${this.#isScript} ${type.id} ${namespace}`, about, build)
  }

  #defined(type: ClrType, namespace: string): Shape {
    const reflection = this.#reflection
    const options = this.#optionsOf(type, namespace)
    const enumName = (member: Member): string | undefined => member.attributes('XmlEnum')[0]?.text('Name', 0)
    if (isEnum(type)) return enumShape(type, enumValuesOf(type, enumName, reflection), options, reflection)
    this.known.check(type)
    const base = reflection.baseClassOf(type)
    const rank = (member: Member): number =>
      ['XmlElement', 'XmlArray', 'XmlAnyElement'].flatMap((name) => member.attributes(name))[0]?.number('Order') ??
      (member.syntax.kind === 'field' ? -2 : -1)
    const members = reflection.dataOf(type).filter((member) => this.#isWritten(member))
    const properties = members
      .sort((a, b) => rank(a) - rank(b))
      .map((member) => this.#property(member, type, namespace))
    return { kind: 'object', base: base && this.declared(base, namespace), properties, options }
  }

  #isWritten(member: Member): boolean {
    const has = (name: string): boolean => member.attributes(name).length > 0
    if (has('XmlNamespaceDeclarations') || member.syntax.type.at(-1)?.name === 'ExtensionDataObject') return false
    if (!this.#isScript) return !has('XmlIgnore') && isPublicData(member, this.#reflection)
    return (
      !has('ScriptIgnore') && member.is('public') && (member.syntax.kind === 'field' || member.syntax.getter === 'open')
    )
  }

  #property(member: Member, owner: ClrType, namespace: string): Property {
    const { name, syntax } = member
    const reflection = this.#reflection
    const property = {
      ...this.propertyOf(name, member.type(), member.attributes, { at: syntax, namespace }),
      doc: syntax.doc,
    }
    const isConditional = reflection
      .membersOf(owner)
      .some((each) => [`${name}Specified`, `ShouldSerialize${name}`].includes(each.name))
    if (isConditional || member.attributes('DefaultValue').length > 0 || !isPublicData(member, reflection))
      return { ...property, optional: true }
    if (!isValueType(member.type())) return property
    // .NET takes a document without the member, which then keeps its initial value.
    const initial =
      initialValueOf(member, reflection) ??
      (/^(DateTime|Char)$/.test(member.type().name) ? undefined : zeroOf(member.type()))
    return initial === undefined
      ? { ...property, optional: true }
      : { ...property, shape: annotated(property.shape, { default: initial }) }
  }
}

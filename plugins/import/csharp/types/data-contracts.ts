// C#'s types as shapes, as `DataContractSerializer` and `DataContractJsonSerializer` write them under `wcf()`.
import { cached } from '../../../../schemas/values/objects.js'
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
import { MARKUP, NO_DATA_LIST } from '../model/library.js'
import { isLibrary, isValueType, type ClrType } from '../model/program.js'
import type { Attribute, Collection, Member, Reflection } from '../model/reflection.js'
import type { Place } from '../source/syntax.js'
import { ContractNames } from './contract-names.js'
import { dataMembersOf, type DataMember } from './data-members.js'
import { KnownTypes } from './known-types.js'
import {
  STRING,
  UNKNOWN,
  enumShape,
  enumValuesOf,
  exportNameOf,
  isEnum,
  nullable,
  primitiveShape,
  underlying,
  unknownShape,
  xsdTypeOf,
  zeroOf,
} from './scalars.js'

const DEEPEST = 8
const enumName = (member: Member): string | undefined => member.attributes('EnumMember')[0]?.text('Value')

/** Makes the shapes of data contracts. */
export class DataContracts {
  readonly names: ContractNames
  readonly known: KnownTypes
  readonly #reflection: Reflection
  readonly #dates: boolean
  readonly #members = new Map<ClrType, DataMember[]>()
  /** The types whose shape or default is being made. */
  readonly #open = new Set<ClrType>()

  constructor(reflection: Reflection, dates: boolean) {
    this.#reflection = reflection
    this.#dates = dates
    this.names = new ContractNames(reflection)
    this.known = new KnownTypes(reflection, ['KnownType', 'ServiceKnownType'])
  }

  /** The shape for a use of a type. */
  shapeOf(type: ClrType, at: Place): Shape {
    const shape = this.#nonNull(underlying(type), at)
    return isValueType(type) || isLibrary(type, 'Stream') ? shape : nullable(shape)
  }

  /** A member or a parameter that gets its type's default if it is left out. */
  propertyOf(key: string, type: ClrType, at: Place, initial: unknown = this.#defaultOf(type)): Property {
    const shape = this.shapeOf(type, at)
    if (initial === undefined) return { key, shape, optional: shape === UNKNOWN || isValueType(type) }
    return { key, shape: annotated(shape, { default: initial }) }
  }

  /** The named schema of a type of the source. */
  declared(type: ClrType): Declaration {
    const about = { wished: exportNameOf(type), rank: 0, doc: this.#reflection.syntaxOf(type).doc }
    return this.#reflection.declare(type, about, () => this.#defined(type))
  }

  #nonNull(type: ClrType, at: Place): Shape {
    const reflection = this.#reflection
    const [xsd, collection] = [xsdTypeOf(type), this.names.collectionOf(type)]
    if (xsd) return primitiveShape(xsd, this.#dates) as Shape
    if (isLibrary(type, 'DateTimeOffset')) return call('DateTimeOffset', '{ dateTime: Date; offsetMinutes: number }')
    if (isLibrary(type, 'Stream')) return call('ByteStream', 'Uint8Array')
    if (isLibrary(type, 'Object'))
      return (
        reflection.warn(at, 'an object keeps its type in XML only if it is a string, a number or a boolean'),
        UNKNOWN
      )
    const bases = [type, ...reflection.program.ancestorsOf(type)]
    if (bases.some((each) => isLibrary(each, MARKUP) || isLibrary(each, 'IXmlSerializable')))
      return (reflection.warn(at, `${type.name} writes its own XML, so it is kept as raw XML`), rawXml())
    if (type.depth > DEEPEST || this.#open.has(type)) return unknownShape(type, at, reflection)
    if (collection && !this.names.attributeOf(type)) {
      if (bases.some((each) => isLibrary(each, NO_DATA_LIST)))
        reflection.warn(at, `.NET writes the private fields of ${type.name}; here it is a list`)
      this.#open.add(type)
      const shape = this.#collection(type, collection, at)
      this.#open.delete(type)
      return shape
    }
    if (this.known.derivedFrom(type).length > 0) return ref(this.#variants(type))
    const isOpaque =
      type.definition?.parts[0].kind === 'interface' || bases.some((each) => isLibrary(each, 'ISerializable'))
    return !type.definition || isOpaque ? unknownShape(type, at, reflection) : ref(this.declared(type))
  }

  #optionsOf(type: ClrType): Options {
    const { local, namespace } = this.names.of(type)
    return { title: local, xml: { namespace } }
  }

  #variants(type: ClrType): Declaration {
    const name = exportNameOf(type)
    const about = { wished: `Any${name}`, rank: 2, doc: `${name}, or any known type that derives from it.` }
    const variantOf = (each: ClrType): [string, Declaration] => [this.names.of(each).local, this.declared(each)]
    return this.#reflection.declare(`variants ${type.id}`, about, () =>
      this.known.variantsOf(type, variantOf, this.#optionsOf(type)),
    )
  }

  #collection(type: ClrType, collection: Collection, at: Place, attribute?: Attribute): Shape {
    const { key, item } = collection
    const [itemName, keyName, valueName] = ['ItemName', 'KeyName', 'ValueName'].map((name) => attribute?.text(name))
    const [of, keys] = [this.shapeOf(item, at), key && this.#nonNull(underlying(key), at)]
    const isUsual = (each: ClrType): boolean =>
      !isLibrary(each, 'Nullable') && (xsdTypeOf(each) !== undefined || (!each.isMissing && each.args.length === 0))
    // The suite names the usual collections itself, as .NET does.
    const isNamed = attribute !== undefined || ![item, key ?? item].every(isUsual)
    const { title, xml } = isNamed ? this.#optionsOf(type) : ({} as Options)
    const entryName = this.names.itemOf(collection).local
    const options = { title, xml: { ...xml, itemName: itemName ?? (isNamed && key ? entryName : undefined) } }
    if (!key || !keys) return { kind: 'array', of, options }
    const xsd = xsdTypeOf(key) ?? ''
    if (/^(string|int|guid)$/.test(xsd)) {
      const record: Shape = {
        kind: 'record',
        key: xsd === 'int' ? call('Type.Integer', 'number') : STRING,
        of,
        keys: xsd === 'guid' ? keys : undefined,
        options,
      }
      return annotated(record, { xml: { keyName, valueName } })
    }
    // An object cannot have such keys, so the handler gets the entries.
    const properties = [
      { key: 'Key', shape: annotated(keys, { xml: { name: keyName } }) },
      { key: 'Value', shape: annotated(of, { xml: { name: valueName } }) },
    ]
    const entry = { title: entryName, xml: { namespace: this.names.of(type).namespace } }
    return { kind: 'array', of: { kind: 'object', properties, options: entry }, options }
  }

  #defined(type: ClrType): Shape {
    const reflection = this.#reflection
    const [syntax, attribute, options] = [
      reflection.syntaxOf(type),
      this.names.attributeOf(type),
      this.#optionsOf(type),
    ]
    if (isEnum(type)) return enumShape(type, enumValuesOf(type, enumName, reflection), options, reflection)
    if (attribute?.flag('IsReference'))
      reflection.warn(attribute.place, `references to a ${type.name} are read, but are written as copies`)
    this.known.check(type)
    const collection = this.names.collectionOf(type)
    if (collection) return this.#collection(type, collection, syntax, attribute)
    const base = reflection.baseClassOf(type)
    const inherited = base ? this.#membersOf(base) : []
    const properties = this.#membersOf(type)
      .slice(inherited.length)
      .map((each) => this.#property(each))
    return { kind: 'object', base: base && this.declared(base), properties, options }
  }

  /** With those of its bases, which come first. */
  #membersOf(type: ClrType): DataMember[] {
    return cached(this.#members, type, () => {
      const base = this.#reflection.baseClassOf(type)
      const all = base && !this.names.collectionOf(base) ? [...this.#membersOf(base)] : []
      for (const each of dataMembersOf(type, this.#reflection)) {
        const isTaken = all.some(
          ({ member, wireName }) => member.name === each.member.name || wireName === each.wireName,
        )
        if (isTaken)
          this.#reflection.warn(
            each.member.syntax,
            `${each.member.name} is left out, since another member has its name`,
          )
        else all.push(each)
      }
      return all
    })
  }

  #property({ member, wireName, order, isRequired, omitsDefault, initial }: DataMember): Property {
    const { name, syntax } = member
    const { shape, optional } = isRequired
      ? { shape: this.shapeOf(member.type(), syntax), optional: false }
      : this.propertyOf(name, member.type(), syntax, initial)
    const omitDefault = (omitsDefault && !isRequired) || undefined
    const options = {
      wireName: wireName === name ? undefined : wireName,
      order,
      mustBeSent: isRequired || undefined,
      omitDefault,
    }
    return { key: name, doc: syntax.doc, optional: optional || omitDefault, shape: annotated(shape, options) }
  }

  /** The plain value of `default(T)`, for a value type whose contract has that value. */
  #defaultOf(type: ClrType): unknown {
    if (!isValueType(type) || type.depth > DEEPEST || this.#open.has(type)) return undefined
    const earliest = '0001-01-01T00:00:00Z'
    if (isLibrary(type, 'DateTimeOffset')) return { DateTime: earliest, OffsetMinutes: 0 }
    if (!type.definition) return this.#dates && type.name === 'DateTime' ? earliest : zeroOf(type)
    if (isEnum(type)) {
      if (this.#reflection.attributesOf(type, 'Flags').length > 0) return []
      return [...enumValuesOf(type, enumName, this.#reflection)].find(([, [, number]]) => number === 0)?.[0]
    }
    this.#open.add(type)
    const entries = this.#membersOf(type).map(({ member, wireName }) => [
      wireName,
      isValueType(member.type()) ? this.#defaultOf(member.type()) : null,
    ])
    this.#open.delete(type)
    return entries.length > 0 && entries.every(([, value]) => value !== undefined)
      ? Object.fromEntries(entries)
      : undefined
  }
}

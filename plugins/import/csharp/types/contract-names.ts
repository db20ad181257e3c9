// The names that the data contract serializers give C#'s types.
import { CLR_NAMESPACE, escapeXmlName } from '../../../../schemas/contract/names.js'
import { cached } from '../../../../schemas/values/objects.js'
import { ARRAYS, genericName, genericSuffix } from '../../../formats/xml/layout/data-contracts.js'
import { SERIALIZATION, isBuiltIn } from '../../../formats/xml/layout/type-names.js'
import { XSD, type Name } from '../../../formats/xml/syntax/names.js'
import { isLibrary, type ClrType, type Definition } from '../model/program.js'
import { Attribute, type Collection, type Reflection } from '../model/reflection.js'
import { underlying, xsdTypeOf } from './scalars.js'

/** The name of a type that has no contract of its own. */
export const ANY_TYPE: Name = { local: 'anyType', namespace: XSD }

const nesting = (definition: Definition | undefined): Definition[] =>
  definition ? [...nesting(definition.outer), definition] : []

/** Names types. A name is not escaped, except within a generic type's name. */
export class ContractNames {
  readonly #reflection: Reflection
  readonly #names = new Map<ClrType, Name>()

  constructor(reflection: Reflection) {
    this.#reflection = reflection
  }

  /** Its `[DataContract]` or `[CollectionDataContract]`. */
  attributeOf(type: ClrType): Attribute | undefined {
    return ['DataContract', 'CollectionDataContract'].flatMap((name) => this.#reflection.attributesOf(type, name))[0]
  }

  /** What the type holds, if the serializers take it for a collection. */
  collectionOf(type: ClrType): Collection | undefined {
    return xsdTypeOf(type) || this.attributeOf(type)?.place.name === 'DataContract'
      ? undefined
      : this.#reflection.collectionOf(type)
  }

  of(type: ClrType): Name {
    return cached(this.#names, type, () => {
      // A collection may be its own item.
      this.#names.set(type, ANY_TYPE)
      return this.#nameOf(type)
    })
  }

  /** The name of a collection's item. */
  itemOf({ key, item }: Collection): Name {
    if (!key) return this.of(underlying(item))
    return { local: genericName('KeyValue', [this.of(key), this.of(item)]), namespace: ARRAYS }
  }

  #nameOf(type: ClrType): Name {
    const xsd = xsdTypeOf(type)
    if (xsd) return { local: xsd, namespace: /^(guid|char|duration)$/.test(xsd) ? SERIALIZATION : XSD }
    const [attribute, collection] = [this.attributeOf(type), this.collectionOf(type)]
    if (collection && !attribute) {
      const item = collection.key ? this.itemOf(collection) : this.of(collection.item)
      return { local: `ArrayOf${item.local}`, namespace: isBuiltIn(item) ? ARRAYS : item.namespace }
    }
    const parameters = type.args.map((each) => this.of(each))
    if (isLibrary(type, /^(Nullable|DateTimeOffset)$/))
      return {
        local: parameters[0] ? genericName(type.name, parameters) : type.name,
        namespace: `${CLR_NAMESPACE}System`,
      }
    if (!type.definition || type.definition.parts[0].kind === 'interface') return ANY_TYPE

    const levels = nesting(type.definition).map(({ parts: [first] }) => first)
    const [own, counts] = [levels.map(({ name }) => name).join('.'), levels.map((each) => each.parameters.length)]
    const given = attribute?.text('Name')
    const expand = (whole: string, mark: string): string =>
      mark === '#' ? genericSuffix(parameters, counts) : (parameters[Number(mark)]?.local ?? whole)
    const local =
      parameters.length === 0
        ? (given ?? own)
        : (given?.replace(/\{(#|\d+)\}/g, expand) ?? genericName(own, parameters, counts))
    return { local: local || escapeXmlName(local), namespace: attribute?.text('Namespace') ?? this.#namespaceOf(type) }
  }

  /** `[assembly: ContractNamespace]` replaces the default, for data contracts and plain classes. */
  #namespaceOf(type: ClrType): string {
    const reflection = this.#reflection
    const { namespace, file } = reflection.syntaxOf(type).scope
    const isPlain =
      type.definition?.parts[0].kind !== 'enum' && reflection.attributesOf(type, 'Serializable').length === 0
    const mapping = (this.attributeOf(type) || isPlain ? reflection.program.files : [])
      .flatMap(({ project, attributes }) => (project === file.project ? attributes : []))
      .filter(({ name }) => name === 'ContractNamespace')
      .map((syntax) => new Attribute(syntax, undefined, reflection))
      .find((attribute) => (attribute.text('ClrNamespace') ?? '') === namespace)
    return mapping?.text(0) ?? CLR_NAMESPACE + encodeURI(namespace)
  }
}

// What a type is called in XML.
import type { Contract, ScalarContract, XmlHints } from '../../../../schemas/contract/contract.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { nonNull, declaredTypeOf } from '../../../../schemas/contract/traits.js'
import { XSD, type Name } from '../syntax/names.js'

/** The namespace of .NET's own primitive types. */
export const SERIALIZATION = 'http://schemas.microsoft.com/2003/10/Serialization/'

const INTEGERS = new Map(
  Object.entries({
    ...{ int8: 'byte', int16: 'short', int32: 'int', int64: 'long' },
    ...{ uint8: 'unsignedByte', uint16: 'unsignedShort', uint32: 'unsignedInt', uint64: 'unsignedLong' },
  }),
)
const BY_KIND = { boolean: 'boolean', date: 'dateTime', int64: 'long', decimal: 'decimal', bytes: 'base64Binary' }

/** The built-in XML Schema type. An integer with no `format` is .NET's `int` for data contracts, else a `long`. */
export function builtInType(contract: ScalarContract, dotnet: boolean): string {
  const { kind, facets, xml } = contract
  if (xml.type !== undefined && xml.type !== 'guid' && xml.type !== 'char') return xml.type
  if (kind === 'integer') return INTEGERS.get(facets.format ?? '') ?? (dotnet ? 'int' : 'long')
  if (kind === 'number') return facets.format === 'float' ? 'float' : 'double'
  if (kind === 'string' || kind === 'null') return 'string'
  if (contract.kind !== 'enum') return BY_KIND[kind as keyof typeof BY_KIND]
  const { values } = contract
  if (values.length > 0 && values.every(Number.isSafeInteger)) return dotnet ? 'int' : 'long'
  if (values.length > 0 && values.every((value) => typeof value === 'number')) return 'double'
  return values.length > 0 && values.every((value) => typeof value === 'boolean') ? 'boolean' : 'string'
}

/** The annotations that place a type. Variants that have none take their first one's, or their abstract base's. */
export function typeHints(contract: Contract): XmlHints {
  const inner = nonNull(contract)
  const head = inner.kind === 'variants' ? declaredTypeOf(inner) : undefined
  const isPlaced =
    (inner.xml.typeNamespace ?? (head?.xml.typeNamespace === undefined ? inner.xml.namespace : undefined)) !== undefined
  return head && !isPlaced ? head.xml : inner.xml
}

/** Its `xml.name` and `xml.namespace` are its element's alone, since the type has a `typeNamespace`. */
export const hasTypeNamespace = (contract: Contract): boolean => typeHints(contract).typeNamespace !== undefined

/** The type's own name and namespace. */
export function declaredName(contract: Contract): Partial<Name> {
  const inner = nonNull(contract)
  const name = inner.name ?? (inner.kind === 'variants' ? declaredTypeOf(inner)?.name : undefined)
  const { typeNamespace, namespace, prefix } = typeHints(inner)
  const local = name === undefined ? undefined : escapeXmlName(name)
  return typeNamespace === undefined ? { local, namespace, prefix } : { local, namespace: typeNamespace }
}

/** The namespace of an element of this type that stands alone. */
export const elementNamespace = (contract: Contract): string | undefined =>
  nonNull(contract).xml.namespace ?? declaredName(contract).namespace

/** Whether the name is a primitive type of XML Schema or of .NET. */
export const isBuiltIn = ({ namespace }: Name): boolean => namespace === XSD || namespace === SERIALIZATION

// The types of .NET itself that contracts use.
import { STATUS_CODES } from 'node:http'

/** A type that is one value. */
export interface Primitive {
  /** Its name in XML Schema, or in .NET's serialization namespace. */
  xsd: string
  /** The plain value of its `default`, if it is a value type. */
  zero?: unknown
}

const integer = (xsd: string): Primitive => ({ xsd, zero: 0 })

/** By the name of the .NET type. */
export const PRIMITIVES = new Map<string, Primitive>(
  Object.entries({
    ...{ SByte: integer('byte'), Int16: integer('short'), Int32: integer('int') },
    ...{ Byte: integer('unsignedByte'), UInt16: integer('unsignedShort'), UInt32: integer('unsignedInt') },
    ...{ Int64: { xsd: 'long', zero: '0' }, UInt64: { xsd: 'unsignedLong', zero: '0' } },
    ...{ Single: integer('float'), Double: integer('double'), Decimal: { xsd: 'decimal', zero: '0' } },
    ...{ Boolean: { xsd: 'boolean', zero: false }, Char: { xsd: 'char', zero: '\0' } },
    ...{ DateTime: { xsd: 'dateTime', zero: '0001-01-01T00:00:00' }, TimeSpan: { xsd: 'duration', zero: 'PT0S' } },
    Guid: { xsd: 'guid', zero: '00000000-0000-0000-0000-000000000000' },
    ...{ String: { xsd: 'string' }, Uri: { xsd: 'anyURI' }, XmlQualifiedName: { xsd: 'QName' } },
  }),
)

/** C#'s keywords for types, with the names of those types. */
export const KEYWORDS = new Map(
  Object.entries({
    ...{ sbyte: 'SByte', short: 'Int16', int: 'Int32', long: 'Int64', byte: 'Byte', ushort: 'UInt16', uint: 'UInt32' },
    ...{ ulong: 'UInt64', float: 'Single', double: 'Double', decimal: 'Decimal', bool: 'Boolean', char: 'Char' },
    ...{ string: 'String', object: 'Object', dynamic: 'Object', void: 'Void' },
  }),
)

/** The collections with one type argument, or with none for objects. */
export const LIST =
  /^(\[\]|I?(ReadOnly)?(List|Collection)|I(Ordered)?(Enumerable|Queryable)|(I|Hash|Sorted)Set|(Array|Linked|Binding)List|(Observable|String|Synchronized)Collection|ConcurrentBag|Queue|Stack)$/
/** The collections with two, or with none. */
export const DICTIONARY = /^((I|IReadOnly|Sorted|Concurrent|Ordered|List|Hybrid)?Dictionary|SortedList|Hashtable)$/
/** Those of the lists that the data contract serializers do not take for lists. */
export const NO_DATA_LIST = /^(ReadOnlyCollection|Queue|Stack)$/
/** The types that are markup. */
export const MARKUP = /^(XElement|XDocument|Xml(Element|Node|Document)|Data(Set|Table))$/

const OTHERS =
  /^(Object|Void|Nullable|DateTimeOffset|Stream|Message|(Value)?Task|KeyedCollection|ExtensionDataObject|XmlAttribute|XmlSerializerNamespaces|I(Xml)?Serializable|MarshalByRefObject|EventArgs|SoapHeader|WebService|(Duplex)?ClientBase)$/

/** Whether the importer knows a type of .NET's by this name, without a declaration. */
export const isLibraryType = (name: string): boolean =>
  PRIMITIVES.has(name) || [LIST, DICTIONARY, MARKUP, OTHERS].some((pattern) => pattern.test(name))

/** The numbers of `HttpStatusCode`. */
export const HTTP_STATUSES = new Map([
  ...Object.entries({ RequestEntityTooLarge: 413, RequestUriTooLong: 414, RequestedRangeNotSatisfiable: 416 }),
  ...Object.entries({ UnprocessableEntity: 422, HttpVersionNotSupported: 505 }),
  ...Object.entries(STATUS_CODES)
    .filter(([status]) => !/^(41[3468]|42[25]|50[59])$/.test(status))
    .map(([status, reason = '']) => [reason.replace(/\W/g, ''), Number(status)] as const),
])

function tuples(make: (parameters: string, numbers: number[]) => string): string {
  const lists = [1, 2, 3, 4, 5, 6, 7].map((length) => Array.from({ length }, (_, at) => at + 1))
  return lists.map((numbers) => make(numbers.map((number) => `T${number}`).join(), numbers)).join('\n')
}

/** The types that are written by their fields, declared with the fields that they have in .NET. */
export const PRELUDE = `
namespace System {
  public enum DayOfWeek { Sunday, Monday, Tuesday, Wednesday, Thursday, Friday, Saturday }
  public enum DateTimeKind { Unspecified, Utc, Local }
  [Serializable] public class Version { int _Major, _Minor, _Build, _Revision; }
  ${tuples((list, numbers) => `[Serializable] class Tuple<${list}> { ${numbers.map((n) => `T${n} m_Item${n};`).join('')} }`)}
  ${tuples((list, numbers) => `[Serializable] struct ValueTuple<${list}> { ${numbers.map((n) => `T${n} Item${n};`).join('')} }`)}
}
namespace System.Collections.Generic { [Serializable] public struct KeyValuePair<K, V> { K key; V value; } }
namespace System.Net { public enum HttpStatusCode { ${[...HTTP_STATUSES].map((each) => each.join('=')).join()} } }
namespace System.ServiceModel {
  [DataContract] public class ExceptionDetail {
    [DataMember] string HelpLink, Message, StackTrace, Type;
    [DataMember] ExceptionDetail InnerException;
  }
}`

import type { X2jOptions, XmlBuilderOptions } from 'fast-xml-parser'
import type { MemberOrder } from '../../../schemas/contract/traits.js'
import type { CommonOptions } from '../format.js'

/** The options of XML. */
export interface XmlOptions extends CommonOptions {
  /** Start with `<?xml …?>`. */
  declaration?: boolean
  /** The root element's name, in place of the type's. */
  root?: string
  /** An outer element around the root. */
  wrap?: string
  /** The namespace of the types that name none. */
  namespace?: string
  /** A number of spaces, or the white space itself; `true` is two spaces. */
  indent?: boolean | number | string
  /** Write an object that has only attributes, or no members, as `<a/>`. */
  selfClosing?: boolean
  /** `'datacontract'` names lists, dictionaries and primitives, and places namespaces, as .NET does. */
  naming?: 'openapi' | 'datacontract'
  /** `'ordinal'` sorts each type's members by name. */
  memberOrder?: MemberOrder
  /** `'dotnet'` has `1E+21`, no trailing zeros in a date's fraction of a second, and control characters as references. */
  spelling?: 'javascript' | 'dotnet'
  /** Mark the scalars of unknown values with `xsi:type`, so that they keep their types. */
  typeHints?: boolean
  /** `'null'` reads a required nullable member that is left out as null, as .NET does. */
  omitted?: 'missing' | 'null'
  /** False refuses `INF` and `NaN` in requests. */
  nonFinite?: boolean
  /** `'exact'` refuses a root of another name, and skips a list's children that do not have its items' name. */
  names?: 'lenient' | 'exact'
  /** A whole `<!DOCTYPE …>` with no internal subset, to write before the root. False refuses any in requests. */
  doctype?: string | false
  /** Where a body has no schema, fast-xml-parser's `XMLParser` reads it with these options. */
  parser?: X2jOptions
  /** Where a reply has no schema, fast-xml-parser's `XMLBuilder` writes it with these options. */
  builder?: XmlBuilderOptions
}

declare module '../format.js' {
  interface FormatOptions {
    xml: XmlOptions
  }
}

/** The options of one layout and its writer. With `isEncoded`, they follow SOAP encoding. */
export type LayoutOptions = XmlOptions & { isEncoded?: boolean }

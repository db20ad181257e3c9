import type { X2jOptions, XmlBuilderOptions } from 'fast-xml-parser'
import type { MemberOrder } from '../../../schemas/contract/traits.js'
import type { CommonOptions } from '../format.js'
import { BOOLEAN, NAME, OBJECT, STRING, among, optionChecker } from '../options.js'
import { doctypeEnd } from './syntax/scanner.js'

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
  /** `'dotnet'` writes `1E+21`, and no trailing zeros in a date's fraction of a second. */
  spelling?: 'javascript' | 'dotnet'
  /** Mark the scalars of unknown values with `xsi:type`, so that they keep their types. */
  typeHints?: boolean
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

const isIndent = (value: unknown): boolean =>
  typeof value === 'string'
    ? /^[ \t]*$/.test(value)
    : BOOLEAN[1](value) || (Number.isInteger(value) && Number(value) >= 0)

export const checkXmlOptions = optionChecker('xml', {
  declaration: BOOLEAN,
  root: NAME,
  wrap: NAME,
  namespace: STRING,
  indent: ['true, a number of spaces, or spaces and tabs', isIndent],
  naming: among('openapi', 'datacontract'),
  memberOrder: among('declared', 'ordinal'),
  spelling: among('javascript', 'dotnet'),
  selfClosing: BOOLEAN,
  typeHints: BOOLEAN,
  nonFinite: BOOLEAN,
  names: among('lenient', 'exact'),
  doctype: [
    'false, or a DOCTYPE with no internal subset, such as <!DOCTYPE note SYSTEM "note.dtd">',
    (value) => value === false || (typeof value === 'string' && doctypeEnd(value, 0) === value.length),
  ],
  parser: OBJECT,
  builder: OBJECT,
})

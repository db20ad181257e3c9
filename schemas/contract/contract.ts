import type { Fault } from '../values/fault.js'
import type { FlagRules, MarkupRules } from './rules.js'
import type { ModelState, StartTag, XsdFacets } from './xsd.js'

/** OpenAPI's XML object, with the additions that text members and named collections need. */
export interface XmlHints {
  name?: string
  namespace?: string
  prefix?: string
  attribute?: boolean
  wrapped?: boolean
  /** The member is its parent element's own text. */
  text?: boolean
  /** Element names inside a list or a dictionary. */
  itemName?: string
  keyName?: string
  valueName?: string
  /** The text is written in a CDATA section. */
  cdata?: boolean
  /** The list is one piece of text, with spaces between its items. */
  list?: boolean
  /** The member takes what no other names: a `RawXml` the elements, and a record with `attribute` the attributes. */
  any?: boolean
  /** On a nullable `text` member: null is `xsi:nil` on the element, which keeps its attributes. */
  nil?: boolean
  /** The namespace of the type and its members. `name` and `namespace` are then only those of the element that has it. */
  typeNamespace?: string
  /** False, beside `typeNamespace`: the members have no namespace, unless they name one. */
  qualified?: boolean
  /** A built-in type of XML Schema, such as `'dateTime'`, `'QName'` or `'hexBinary'`. */
  type?: string
  /** The text that an empty element stands for. A required element that has it must still be there. */
  default?: string
}

/** A rule that `Restricted` or `ContentModel` brings. No validator knows it, so decoding checks it. */
export interface Rule {
  /** Makes the test of a plain value that has the contract's type. */
  testOf(contract: Contract): (plain: unknown) => Fault | undefined
  /** Of `Restricted`, from the innermost to the outermost. */
  facets?: XsdFacets[]
  /** The pattern that the text in XML must match, if that text is not the value itself. */
  spellingOf?(contract: Contract): SpellingRule | undefined
  /** The start of the automaton of a `ContentModel`. */
  start?(): ModelState
  /** A plain value that passes, made from one that may not. */
  sampleOf(contract: Contract, usual: unknown): unknown
}

/** A pattern on the text of a number, a boolean, a date, bytes or a list. */
export interface SpellingRule {
  check(text: string): Fault | undefined
  /** A text with the same value that matches the pattern, if there is one. */
  respell(text: string): string
}

/** What `Strict` brings. */
export interface StrictRules {
  /** Makes the check of the start tag of an element that has these attributes as members. */
  tagCheck(contract: Contract, attributes: StartTag['attributes']): (tag: StartTag) => Fault | undefined
  /** The start of the automaton for the children of an object or a list. */
  start(contract: Contract): ModelState
}

/** The rules on a value beyond its type. A bound of an `Int64` or a `Decimal` is a string of digits. */
export interface Facets {
  format?: string
  minimum?: number | string
  maximum?: number | string
  exclusiveMinimum?: number
  exclusiveMaximum?: number
  minLength?: number
  maxLength?: number
  minItems?: number
  maxItems?: number
  pattern?: RegExp
  rule?: Rule
  /** The schema has rules that only the app's validator knows how to check. */
  opaque?: boolean
}

/** The steps between a value on the wire and the handler's. */
export interface Conversion {
  decode(value: unknown): unknown
  encode(value: unknown): unknown
}

/**
 * How strictly a value is held to a subschema. All but the last two are for a handler's value.
 * - `fastify`: as the validator in Fastify's serializer does it.
 * - `exact`: the same, but a date or bytes are never an object.
 * - `own`: as `exact`, but a scalar must have the JavaScript type that the handler is given.
 * - `relaxed`: `toJSON` and defaults count, null may stand for an absent member, and other members are allowed.
 * - `converted`: as `relaxed`, and a scalar may have any type that converts.
 * - `unbounded`: as `converted`, with no bounds, patterns or formats.
 * - `plain`: a plain value.
 * - `plain-open`: a plain value that may have other members, and may lack those with defaults.
 */
export type Strictness = 'fastify' | 'exact' | 'own' | 'relaxed' | 'converted' | 'unbounded' | 'plain' | 'plain-open'

/** A subschema that decides something, such as an option of a union or an `if`. It makes the test of a value. */
export type Condition = (strictness: Strictness) => (value: unknown) => boolean

/** The `if`s of a schema. The contract that has them lists all that any branch may hold. */
export interface Branches {
  /** The contract by which a reader looks at what the conditions are about. */
  probe(): Contract
  /** The contract under the branches that hold for a value. A request's keeps the members of the others too. */
  select(value: unknown, strictness: Strictness, direction: 'reply' | 'request'): Contract
}

/** What every contract has, whatever its kind. */
export interface Described {
  name?: string
  description?: string
  example?: unknown
  xml: XmlHints
  facets: Facets
  /** Set by `Type.Transform`. Formats never apply it: they see the value on the wire. */
  conversion?: Conversion
  /** Standard keywords that no format acts on, such as `readOnly`, `multipleOf` and `x-` extensions, as JSON. */
  keywords?: Record<string, unknown>
  /** The schema's `const`. A reply shows it in place of the handler's value, as Fastify's JSON does. */
  constant?: unknown
  /** Set where an `if` decides what a value holds. */
  branches?: Branches
  /** It is a `Strict`. */
  strict?: StrictRules
  /** It was reached through a `Lazy`, which only we can follow. */
  lazy?: boolean
  /** The `$ref` of the shared schema that this is. */
  id?: string
  /** The shared schemas that it adds to, by `allOf` or by keywords beside a `$ref`. All that they say is in it too. */
  includes?: Contract[]
}

/** A value of an enum. */
export type Literal = string | number | boolean

/** A scalar that is not an enum. */
export interface SimpleContract extends Described {
  kind: 'null' | 'boolean' | 'integer' | 'number' | 'string' | 'date' | 'int64' | 'decimal' | 'bytes'
  /** The bytes are a `ByteStream`. */
  isStream?: boolean
  /** The string is a `RawXml`. */
  markup?: MarkupRules
  /** The string is a `JsonText`, and this is what it holds. */
  json?: { contract: Contract; schema: object }
}

/** One of a fixed set of values: `enum`, `const`, or a union of literals. */
export interface EnumContract extends Described {
  kind: 'enum'
  values: Literal[]
  /** Each name's number, for an `Enumeration`. */
  numbers?: Map<string, number>
}

/** Any value. */
export interface UnknownContract extends Described {
  kind: 'unknown'
  /** False where there is no schema at all, as opposed to one that allows anything. */
  declared: boolean
}

/** Any number of items of one type. */
export interface ListContract extends Described {
  kind: 'list'
  item: Contract
  /** It is a `Flags`, and its item is an enum with numbers. */
  flags?: FlagRules
  /** It is a `Streamed`: its value is an `AsyncIterable`. */
  isStreamed?: boolean
}

/** A list with a type for each position. */
export interface TupleContract extends Described {
  kind: 'tuple'
  items: Contract[]
  /** The type of the items after these, if the schema declares any. */
  rest?: Contract
}

/** Members that are allowed without being named. */
export interface Extra {
  pattern?: RegExp
  contract: Contract
}

/** An object that names no members, and whose values have one type. */
export interface RecordContract extends Described {
  kind: 'record'
  key: Contract
  pattern?: RegExp
  value: Contract
}

/** A named member of an object. */
export interface Member {
  /** The name in the handler. */
  name: string
  wireName: string
  contract: Contract
  required: boolean
  /** As a plain value. */
  default?: unknown
  order?: number
  /** If it is left out, it does not get the default that .NET has for its type. */
  mustBeSent?: boolean
  /** It is not written if it has the default that .NET has for its type. */
  omitDefault?: boolean
  description?: string
  /** A branch of an `if` declares it, or declares more of it. */
  isConditional?: boolean
  /** The keywords beside its `$ref`, which are the member's and not the type's. */
  keywords?: Record<string, unknown>
}

/** An object with named members. */
export interface ObjectContract extends Described {
  kind: 'object'
  /** In writing order; those of `base` come first. */
  members: Member[]
  base?: ObjectContract
  extras: Extra[]
  /** Undeclared members are forbidden outright. */
  closed: boolean
  /** Members with no type that a reader keeps: those that a keyword such as `required` names, or all. */
  untyped?: string[] | 'all'
  /** It is a `Choice`: a value has exactly one of the members. */
  choice?: boolean
}

/** Null, or a value of `of`. */
export interface NullableContract extends Described {
  kind: 'nullable'
  of: Contract
  /** The option that is not null, if this is an `anyOf` or a `oneOf`. */
  condition?: Condition
}

/** A value of any of the options. They are told apart by the value's shape. */
export interface UnionContract extends Described {
  kind: 'union'
  options: Contract[]
  /** One for each option. A union that only lists what a member may be has none. */
  conditions?: Condition[]
  /** It is a `oneOf`, so a value must fit no second option. */
  exclusive?: boolean
}

/** One of the object types of a `Variants`. Its `tag` is the value of the discriminator. */
export interface Variant {
  tag: string
  /** Without the discriminator. */
  contract: ObjectContract
}

/** Object types that are told apart by the member `discriminator`. */
export interface VariantsContract extends Described {
  kind: 'variants'
  discriminator: string
  variants: Variant[]
  /** A value must say which it is. Otherwise one that does not is of the first. */
  abstract?: boolean
}

/** A value that is one piece of text in XML and in forms. */
export type ScalarContract = SimpleContract | EnumContract

/**
 * What a schema says, in the form that every format works from. A recursive schema gives a cyclic graph.
 *
 * @example
 * const columns = (row: Contract): string[] => (row.kind === 'object' ? row.members.map((each) => each.wireName) : [])
 */
export type Contract =
  | ScalarContract
  | UnknownContract
  | ListContract
  | TupleContract
  | RecordContract
  | ObjectContract
  | NullableContract
  | UnionContract
  | VariantsContract

/** Stands where there is no schema. */
export const NO_CONTRACT: UnknownContract = { kind: 'unknown', declared: false, xml: {}, facets: {} }
/** The contract of a schema that allows any value. */
export const ANYTHING: UnknownContract = { ...NO_CONTRACT, declared: true }
/** The contract of any string. */
export const TEXT: SimpleContract = { kind: 'string', xml: {}, facets: {} }

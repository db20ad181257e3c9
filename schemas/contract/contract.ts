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
}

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
  /** The schema has rules that only the app's validator knows how to check. */
  opaque?: boolean
}

export interface Conversion {
  decode(value: unknown): unknown
  encode(value: unknown): unknown
}

export interface Described {
  name?: string
  description?: string
  example?: unknown
  xml: XmlHints
  facets: Facets
  /** Set by `Type.Transform`. Formats never apply it: they see the value on the wire. */
  conversion?: Conversion
}

export type Literal = string | number | boolean

export interface SimpleContract extends Described {
  kind: 'null' | 'boolean' | 'integer' | 'number' | 'string' | 'date' | 'int64' | 'decimal' | 'bytes'
}

export interface EnumContract extends Described {
  kind: 'enum'
  values: Literal[]
  /** Each name's number, for an `Enumeration`. */
  numbers?: Map<string, number>
}

export interface UnknownContract extends Described {
  kind: 'unknown'
  /** False where there is no schema at all, as opposed to one that allows anything. */
  declared: boolean
}

export interface ListContract extends Described {
  kind: 'list'
  item: Contract
}

export interface TupleContract extends Described {
  kind: 'tuple'
  items: Contract[]
}

/** Members that are allowed without being named. */
export interface Extra {
  pattern?: RegExp
  contract: Contract
}

export interface RecordContract extends Described {
  kind: 'record'
  key: Contract
  pattern?: RegExp
  value: Contract
}

export interface Member {
  /** The name in the handler. */
  name: string
  wireName: string
  contract: Contract
  required: boolean
  /** As a plain value. */
  default?: unknown
  order?: number
  description?: string
}

export interface ObjectContract extends Described {
  kind: 'object'
  /** In writing order; those of `base` come first. */
  members: Member[]
  base?: ObjectContract
  extras: Extra[]
  /** Undeclared members are forbidden outright. */
  closed: boolean
}

export interface NullableContract extends Described {
  kind: 'nullable'
  of: Contract
}

export interface UnionContract extends Described {
  kind: 'union'
  options: Contract[]
  /** It is a `oneOf`, so a value must fit no second option. */
  exclusive?: boolean
}

export interface Variant {
  tag: string
  /** Without the discriminator. */
  contract: ObjectContract
}

export interface VariantsContract extends Described {
  kind: 'variants'
  discriminator: string
  variants: Variant[]
}

export type ScalarContract = SimpleContract | EnumContract

/** What a schema says, in the form that every format works from. A recursive schema gives a cyclic graph. */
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

export const NO_CONTRACT: UnknownContract = { kind: 'unknown', declared: false, xml: {}, facets: {} }
export const ANYTHING: UnknownContract = { ...NO_CONTRACT, declared: true }
export const TEXT: SimpleContract = { kind: 'string', xml: {}, facets: {} }

import type { MemberOrder } from '../../../schemas/contract/traits.js'
import { isObject } from '../../../schemas/values/objects.js'
import type { CommonOptions } from '../format.js'
import { BOOLEAN, FUNCTION, STRING, among, either, optionChecker } from '../options.js'

/** Your own way to read and write a `DateTime` in JSON. */
export interface DateSpelling {
  /** Give `undefined` to fall back to ISO 8601 and `/Date(ms)/`. */
  read?(value: string | number): Date | undefined
  write?(date: Date): string | number
}

/** JSON's options: the `json` setting, and what `codec(jsonFormat, …)` takes. */
export interface JsonOptions extends CommonOptions {
  /** How `DateTime` is written. `'wcf'` is `"\/Date(ms)\/"`, and escapes every slash as .NET does. */
  dates?: 'iso' | 'wcf' | DateSpelling
  /** Another engine, such as JSON5. */
  parse?(text: string): unknown
  stringify?(value: unknown): string
  /** Read one object where a list is declared as a list of one. */
  singleAsList?: boolean
  /** `'ordinal'` sorts each type's members by name. */
  memberOrder?: MemberOrder
  bytes?: 'base64' | 'array'
  enums?: 'name' | 'number'
  /** `'pairs'` is a list of `{ Key, Value }`. */
  records?: 'object' | 'pairs'
  /** `'dotnet'` writes `1E+21` for `1e+21`, and reads the strings `INF`, `-INF` and `NaN`. */
  numbers?: 'javascript' | 'dotnet'
  /** Mark variants with `__type`. The value is the XML namespace of the types that name none. */
  typeHints?: string
}

declare module '../format.js' {
  interface FormatOptions {
    json: JsonOptions
  }
}

const isSpelling = (value: unknown): boolean =>
  isObject(value) && Object.entries(value).every(([key, work]) => /^(read|write)$/.test(key) && FUNCTION[1](work))

export const checkJsonOptions = optionChecker('json', {
  dates: either(among('iso', 'wcf'), ['{ read, write }', isSpelling]),
  parse: FUNCTION,
  stringify: FUNCTION,
  singleAsList: BOOLEAN,
  memberOrder: among('declared', 'ordinal'),
  bytes: among('base64', 'array'),
  enums: among('name', 'number'),
  records: among('object', 'pairs'),
  numbers: among('javascript', 'dotnet'),
  typeHints: STRING,
})

export const TYPE_MEMBER = '__type'

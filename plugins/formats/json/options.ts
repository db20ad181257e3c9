import type { MemberOrder } from '../../../schemas/contract/traits.js'
import type { CommonOptions } from '../format.js'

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
  /** `'null'` reads a required nullable member that is left out as null, as .NET does. */
  omitted?: 'missing' | 'null'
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
  /** With `typeHints`: mark every object that has a name too, as WCF's script services do, or as ASMX's do. */
  markedTypes?: 'wcf' | 'asmx'
}

declare module '../format.js' {
  interface FormatOptions {
    json: JsonOptions
  }
}

/** The member in which .NET names a variant. */
export const TYPE_MEMBER = '__type'

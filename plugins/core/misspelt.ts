// Makes a misspelt key in a route's `config.formats` a compile error. Fastify infers the config's type from the object
// that is given, so TypeScript's own check for extra keys never sees one.
import type { CommonOptions } from '../formats/format.js'
import type { Settings } from './settings.js'

type Objects<Value> = Exclude<Extract<Value, object>, readonly unknown[]>
type Keys<Value> = Value extends object ? (string extends keyof Value ? never : keyof Value & string) : never

/** A key that is not known can only be a custom format's, and so has an object, or a `false` that is widened. */
type StrayAt<Key extends string, Value> = Key extends keyof Settings
  ? [Objects<Settings[Key]>] extends [never]
    ? never
    : `${Key}.${Exclude<Keys<Value>, keyof Objects<Settings[Key]> | keyof CommonOptions>}`
  : unknown extends Value
    ? never
    : [Value] extends [object | boolean | undefined]
      ? never
      : Key

/** The paths in `Given` that the settings have no place for, such as `'xml.indnet'`. */
type Strays<Given> = Given extends object
  ? { [Key in Keys<Given>]: StrayAt<Key, Given[Key & keyof Given]> }[Keys<Given>]
  : never

/** Through `infer`, settings whose type is a type parameter have nothing to report. */
type Report<Paths> = [Paths] extends [infer Path] ? (Path extends string ? { unknownSetting: Path } : never) : never

declare module 'fastify' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface repeats its parameters
  interface RouteShorthandOptions<RawServer, RawRequest, RawReply, RouteGeneric, ContextConfig> {
    /**
     * Not an option. Every object has this method, so its type is where `config.formats` can be checked: an error here
     * means that `config.formats` has the `unknownSetting` that the error names.
     */
    propertyIsEnumerable?(key: ContextConfig extends { formats?: infer Given } ? Report<Strays<Given>> : never): boolean
  }
}

import { SchemaError } from '../../schemas/values/fault.js'
import { DEFAULT_LIMITS, type Limits } from '../../schemas/values/limits.js'
import { isObject } from '../../schemas/values/objects.js'
import type { XmlOptions } from '../formats/xml/options.js'
import type { CommonOptions, FormatName, FormatOptions } from '../formats/format.js'
import { BOOLEAN, COUNT, MEDIA_TYPES, NAME, NAMES, OBJECT } from '../formats/options.js'
import { among, checkOptions, either, type Rule } from '../formats/options.js'

/** The settings that belong to no format. */
export interface CoreSettings {
  /** Off: replies use the default format. Requests are read in any format either way. */
  automatic?: boolean
  /** The format of a reply when the client has no preference. */
  default?: FormatName
  /** The formats that are read. */
  request?: readonly FormatName[]
  /** The formats that are offered. */
  response?: readonly FormatName[]
  /** Answer 406 where Accept matches nothing. */
  strict?: boolean
  /** The query parameter that names a format, as in `?format=xml`. */
  formatParam?: string | false
  /** Follow a browser's Accept header too, which prefers XML to JSON. */
  respectBrowserAccept?: boolean
  /** Send errors as RFC 9457 problems. */
  problemDetails?: boolean
  /** Off: a string or bytes with a contract is written in a format even when the client asks for none. */
  plainText?: boolean
  /** Off: a `Type.Transform` is left to the handler, which decodes and encodes it itself. */
  transforms?: boolean
  /** `'form'` reads a query by the rules for forms, so `ids[]=1` is a list. `'dotnet'` also takes what .NET sends. */
  querystring?: 'fastify' | 'form' | 'dotnet'
  /** The bounds on a request's body, where they differ from the defaults. */
  limits?: Partial<Limits>
}

/** The suite's options, those of a second `register` in a child scope, and a route's `config.formats`. */
export type Settings = CoreSettings & { [Name in keyof FormatOptions]?: FormatOptions[Name] | false }

/** A contract's settings may come from a variable, whose literals are widened or read-only. */
type Widened<Value> = Value extends string
  ? Value | (string & {})
  : Value extends boolean
    ? boolean
    : Value extends readonly (infer Item)[]
      ? readonly Widened<Item>[]
      : Value extends (...given: never) => unknown
        ? Value
        : { [Key in keyof Value]: Widened<Value[Key]> }

declare module '../../schemas/vocabulary/service.js' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it merges
  interface OperationFormats extends Widened<Settings> {}
}

/** The settings after defaults and overrides. */
export interface Resolved extends Required<Omit<CoreSettings, 'request' | 'response' | 'limits'>> {
  request?: readonly string[]
  response?: readonly string[]
  limits: Limits
  /** By format name. A format that is dropped keeps its options, in case a nearer scope takes it up again. */
  options: ReadonlyMap<string, CommonOptions>
  dropped: ReadonlySet<string>
}

/** The settings where the app gives none. */
export const DEFAULT_SETTINGS: Resolved = {
  automatic: true,
  default: 'json',
  strict: false,
  formatParam: false,
  respectBrowserAccept: false,
  problemDetails: false,
  plainText: true,
  transforms: true,
  querystring: 'fastify',
  limits: DEFAULT_LIMITS,
  options: new Map(),
  dropped: new Set(),
}

const RULES: Record<keyof CoreSettings, Rule> = {
  automatic: BOOLEAN,
  default: NAME,
  request: NAMES,
  response: NAMES,
  strict: BOOLEAN,
  formatParam: either(NAME, among(false)),
  respectBrowserAccept: BOOLEAN,
  problemDetails: BOOLEAN,
  plainText: BOOLEAN,
  transforms: BOOLEAN,
  querystring: among('fastify', 'form', 'dotnet'),
  limits: OBJECT,
}

/** Whether a key of the settings is a setting, and not the name of a format. */
export const isCoreSetting = (key: string): boolean => Object.hasOwn(RULES, key)

function defined<T extends object>(settings: T): Partial<T> {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)) as Partial<T>
}

/** Checks what can be checked before all formats are known. */
export function checkSettings(settings: unknown): asserts settings is Settings {
  if (!isObject(settings)) throw new SchemaError('the settings must be an object')
  for (const [key, value] of Object.entries(defined(settings))) {
    if (isCoreSetting(key) || (value !== false && !isObject(value))) {
      if (!isCoreSetting(key))
        throw new SchemaError(`unknown setting "${key}", or a format that is not given an object or false`)
      checkOptions({ [key]: value }, RULES)
      if (key === 'limits')
        checkOptions(value as object, { depth: COUNT, items: COUNT, backtracking: COUNT, rowSize: COUNT }, key)
    } else if (value !== false) {
      checkOptions({ mediaTypes: value.mediaTypes }, { mediaTypes: MEDIA_TYPES }, key)
    }
  }
}

/** Throws if the settings name a format that is not known. */
export function checkFormatNames(settings: Settings, known: ReadonlySet<string>): void {
  const listed = `the formats are ${[...known].join(', ')}`
  for (const key of Object.keys(defined(settings))) {
    if (!isCoreSetting(key) && !known.has(key)) throw new SchemaError(`unknown setting or format "${key}"; ${listed}`)
  }
  for (const name of [settings.default ?? [], settings.request ?? [], settings.response ?? []].flat()) {
    if (!known.has(name)) throw new SchemaError(`unknown format "${name}"; ${listed}`)
  }
}

/** The nearer settings override only what they name. */
export function override(farther: Resolved, nearer: Settings): Resolved {
  const core: CoreSettings = {}
  const options = new Map(farther.options)
  const dropped = new Set(farther.dropped)
  for (const [key, value] of Object.entries(defined(nearer)) as [string, unknown][]) {
    if (isCoreSetting(key)) Object.assign(core, { [key]: value })
    else if (value === false) dropped.add(key)
    else {
      dropped.delete(key)
      options.set(key, { ...options.get(key), ...defined(value as object) })
    }
  }
  return { ...farther, ...core, limits: { ...farther.limits, ...defined(core.limits ?? {}) }, options, dropped }
}

/** Whether these are the settings of `wcf()`. */
export function isDotnet({ options }: Resolved): boolean {
  const xml: XmlOptions | undefined = options.get('xml')
  return xml?.naming === 'datacontract'
}

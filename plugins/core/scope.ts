// The settings and formats of one encapsulation context.
import { SchemaError } from '../../schemas/values/fault.js'
import { activated, type ActiveFormat } from '../formats/active.js'
import { isBuiltIn } from '../formats/built-in.js'
import type { Format } from '../formats/format.js'
import { MEDIA_TYPES, NAME } from '../formats/options.js'
import { DEFAULT_SETTINGS, checkFormatNames, checkSettings, isCoreSetting, override } from './settings.js'
import type { Resolved, Settings } from './settings.js'

/** The key of a `Scope` on a Fastify instance. */
export const kScope = Symbol('fastify-formats.scope')

/** The settings and formats that hold for a scope or a route. */
export interface Setup {
  settings: Resolved
  /** Those that are dropped too. */
  known: Map<string, Format>
  active: ActiveFormat[]
}

const NO_OPTIONS = Object.freeze({})

function checkFormat(format: Format): void {
  if (!NAME[1](format?.name) || isCoreSetting(format.name)) {
    throw new SchemaError("a format needs a name that is no setting's")
  }
  if (!MEDIA_TYPES[1](format.mediaTypes) || format.mediaTypes.length === 0) {
    throw new SchemaError(`the format "${format.name}" needs a list of media types`)
  }
  if (typeof format.reader !== 'function' && typeof format.writer !== 'function') {
    throw new SchemaError(`the format "${format.name}" needs a reader or a writer`)
  }
}

function setupOf(settings: Resolved, known: Map<string, Format>): Setup {
  const active = [...known.values()]
    .filter(({ name }) => !settings.dropped.has(name))
    .map((format) => activated(format, settings.options.get(format.name) ?? NO_OPTIONS))
  return { settings, known, active }
}

/** The settings and formats that one Fastify instance adds to its parent's. */
export class Scope {
  readonly owner: object
  readonly root: Scope
  /** On the root: a validator in this tree may report every error, as Ajv does with `allErrors`. */
  listsAllErrors = false
  readonly #parent?: Scope
  readonly #layers: Settings[] = []
  readonly #formats = new Map<string, Format>()
  /** Shared by the whole tree: settings may name a format that only a child scope adds. */
  readonly #namesAnywhere: Set<string>
  #setup?: Setup

  constructor(owner: object, parent?: Scope) {
    this.owner = owner
    this.#parent = parent
    this.root = parent?.root ?? this
    this.#namesAnywhere = parent ? parent.#namesAnywhere : new Set()
  }

  get formats(): Map<string, Format> {
    return new Map([...(this.#parent?.formats ?? []), ...this.#formats])
  }

  /** Whether its formats are all ours, which take every ordinary schema. */
  get hasOnlyBuiltIns(): boolean {
    return [...this.#formats.values()].every(isBuiltIn) && (this.#parent?.hasOnlyBuiltIns ?? true)
  }

  /** Whether its routes offer JSON, which can write every contract. */
  get offersJson(): boolean {
    const { response, dropped } = this.final().settings
    return !dropped.has('json') && (response?.includes('json') ?? true)
  }

  get settings(): Resolved {
    return this.#layers.reduce(override, this.#parent?.settings ?? DEFAULT_SETTINGS)
  }

  configure(settings: unknown): void {
    checkSettings(settings)
    this.#layers.push(settings)
  }

  add(format: Format): void {
    checkFormat(format)
    this.#formats.set(format.name, format)
    this.#namesAnywhere.add(format.name)
  }

  /** The setup as it stands now, for a route with these settings of its own. */
  current(own?: unknown): Setup {
    if (own === undefined) return setupOf(this.settings, this.formats)
    checkSettings(own)
    return setupOf(override(this.settings, own), this.formats)
  }

  /** The same, checked, once all plugins have loaded. */
  final(own?: unknown): Setup {
    if (own === undefined) return (this.#setup ??= this.#checked())
    const setup = this.current(own)
    checkFormatNames(own as Settings, new Set(setup.known.keys()))
    return setup
  }

  #checked(): Setup {
    for (const layer of this.#layers) checkFormatNames(layer, this.#namesAnywhere)
    return this.current()
  }
}

/** The scope of a Fastify instance, if the suite is registered there or above. */
export function scopeOf(instance: object): Scope | undefined {
  return (instance as { [kScope]?: Scope })[kScope]
}

/** The formats that a `request` or `response` list names, in its order. */
export function listed(formats: ActiveFormat[], names: readonly string[] | undefined): ActiveFormat[] {
  return names?.flatMap((name) => formats.filter(({ format }) => format.name === name)) ?? formats
}

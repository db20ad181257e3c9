// The types that the source defines, and C#'s rules for finding the type that a name means.
import { cached } from '../../../../schemas/values/objects.js'
import {
  nameText,
  type NamePart,
  type Scope,
  type SourceFile,
  type TypeName,
  type TypeSyntax,
  type Using,
} from '../source/syntax.js'
import { KEYWORDS, PRIMITIVES, isLibraryType } from './library.js'

/** A type of the source, with all its parts if it is partial. */
export interface Definition {
  parts: [TypeSyntax, ...TypeSyntax[]]
  outer?: Definition
  /** By `keyOf`. */
  nested: Map<string, Definition[]>
  /** Those of the outer types come first. */
  parameters: string[]
  id: number
}

/** A type with its arguments. Equal types are one object. With no `definition`, it is .NET's own, or is not found. */
export interface ClrType {
  name: string
  args: ClrType[]
  definition?: Definition
  isMissing?: boolean
  id: number
  /** How deeply its arguments are nested. */
  depth: number
}

/** Where a name is written. */
export interface Site {
  scope: Scope
  within?: ClrType
}

/** A namespace is its name. */
type Found = ClrType | string | undefined

const keyOf = (name: string, count: number): string => `${name}\`${count}`
const joined = (namespace: string, name: string): string => (namespace ? `${namespace}.${name}` : name)
const OF_LIBRARY = /^(System|CoreWCF)(\.|$)/

/** Whether its values cannot be null. */
export function isValueType({ name, definition, isMissing }: ClrType): boolean {
  if (definition) return /^(struct|enum)$/.test(definition.parts[0].kind)
  return !isMissing && (name === 'DateTimeOffset' || PRIMITIVES.get(name)?.zero !== undefined)
}

/** Whether it is the type of .NET's that has this name. */
export const isLibrary = ({ name, definition, isMissing }: ClrType, wanted: string | RegExp): boolean =>
  !definition && !isMissing && (typeof wanted === 'string' ? name === wanted : wanted.test(name))

function sharedLength(a: string, b: string): number {
  let length = 0
  while (length < a.length && a[length] === b[length]) length++
  return length
}

/** All the source of one import. */
export class Program {
  readonly files: SourceFile[]
  /** With the nested ones. */
  readonly definitions: Definition[] = []
  readonly #byName = new Map<string, Definition[]>()
  readonly #prelude = new Map<string, Definition[]>()
  readonly #namespaces = new Set(['System', 'CoreWCF'])
  readonly #types = new Map<string, ClrType>()
  readonly #bases = new Map<ClrType, ClrType[]>()
  readonly #targets = new Map<Using, Found>()
  readonly #globalUsings = new Map<string, Using[]>()

  constructor(files: SourceFile[], prelude: SourceFile) {
    this.files = files
    for (const part of prelude.types) this.#define(part, this.#prelude, '')
    for (const file of files) {
      cached(this.#globalUsings, file.project, () => []).push(...file.globalUsings)
      for (const part of file.types) {
        for (let scope: Scope | undefined = part.scope; scope; scope = scope.parent)
          this.#namespaces.add(scope.namespace)
        this.#define(part, this.#byName, part.scope.namespace)
      }
    }
  }

  #define(part: TypeSyntax, table: Map<string, Definition[]>, namespace: string, outer?: Definition): void {
    const namesakes = cached(table, keyOf(joined(namespace, part.name), part.parameters.length), () => [])
    const isPartOf = ({ parts: [first] }: Definition): boolean =>
      first.scope.file.project === part.scope.file.project &&
      [first, part].every((each) => each.modifiers.includes('partial'))
    let definition = namesakes.find(isPartOf)
    if (definition) definition.parts.push(part)
    else {
      const parameters = [...(outer?.parameters ?? []), ...part.parameters]
      definition = { parts: [part], outer, nested: new Map(), parameters, id: this.definitions.length }
      namesakes.push(definition)
      this.definitions.push(definition)
    }
    for (const inner of part.nested) this.#define(inner, definition.nested, '', definition)
  }

  /** The one object for a type of .NET's, or of the source. */
  type(of: string | Definition, args: ClrType[] = [], isMissing = false): ClrType {
    const [name, definition] = typeof of === 'string' ? [of] : [of.parts[0].name, of]
    return cached(this.#types, `${name} ${definition?.id ?? isMissing} ${args.map(({ id }) => id).join()}`, () => {
      const depth = Math.max(0, ...args.map((each) => each.depth + 1))
      return { name, args, definition, isMissing, depth, id: this.#types.size }
    })
  }

  /** A definition's own type. If it is generic, its arguments are types that are not found. */
  open(definition: Definition): ClrType {
    return this.type(
      definition,
      definition.parameters.map((name) => this.type(name, [], true)),
    )
  }

  /** The type that this one is nested in. */
  outerOf({ definition, args }: ClrType): ClrType | undefined {
    return definition?.outer && this.type(definition.outer, args.slice(0, definition.outer.parameters.length))
  }

  /** Its base class and its interfaces, with theirs, the nearest first. */
  ancestorsOf(type: ClrType): ClrType[] {
    const found = new Set([type])
    for (const each of found) for (const base of each.depth < 20 ? this.basesOf(each) : []) found.add(base)
    return [...found].slice(1)
  }

  /** The types in its base lists. */
  basesOf(type: ClrType): ClrType[] {
    if (!this.#bases.has(type)) {
      // The names in the list are looked up in the type too, which must not lead back here.
      this.#bases.set(type, [])
      const bases = type.definition?.parts.flatMap(({ bases, scope }) =>
        bases.map((name) => this.resolve(name, { scope, within: type })),
      )
      this.#bases.set(type, bases ?? [])
    }
    return this.#bases.get(type) as ClrType[]
  }

  /** The type that a name means. It may be one that `isMissing`. */
  resolve(name: TypeName, site: Site): ClrType {
    const found = this.#lookUp(name, site)
    return typeof found === 'object' ? found : this.type(nameText(name), [], true)
  }

  /** The types whose static members can be named alone at a site. */
  staticScopesOf({ scope, within }: Site): ClrType[] {
    const types: ClrType[] = []
    for (let type = within; type; type = this.outerOf(type)) types.push(type)
    for (let at: Scope | undefined = scope; at; at = at.parent)
      for (const using of this.#usingsOf(at))
        if (using.isStatic) types.push(this.resolve(using.target, { scope: { ...at, usings: [] } }))
    return types
  }

  #usingsOf({ usings, parent, file }: Scope): Using[] {
    return parent ? usings : [...usings, ...(this.#globalUsings.get(file.project) ?? [])]
  }

  #lookUp([first, ...rest]: TypeName, site: Site): Found {
    const argsOf = (part: NamePart): ClrType[] => part.args.map((each) => this.resolve(each, site))
    const start = first?.name === 'global::' ? '' : first && this.#first(first.name, argsOf(first), site)
    return rest.reduce<Found>((outer, part) => this.#within(outer, part.name, argsOf(part), site.scope), start)
  }

  #first(name: string, args: ClrType[], { scope, within }: Site): Found {
    const [only] = args
    if (name === '?' && only) return isValueType(only) ? this.type('Nullable', args) : only
    if (name === '[]' || KEYWORDS.has(name)) return this.type(KEYWORDS.get(name) ?? name, args)
    const index = only ? -1 : (within?.definition?.parameters.lastIndexOf(name) ?? -1)
    let found: Found = within?.args[index]
    for (let type = within; type && !found; type = this.outerOf(type)) found = this.#within(type, name, args, scope)
    for (let at: Scope | undefined = scope; at && !found; at = at.parent)
      found = this.#declaredIn(at.namespace, name, args, scope) ?? this.#imported(at, name, args)
    return found ?? this.#ofLibrary(name, args)
  }

  #imported(scope: Scope, name: string, args: ClrType[]): Found {
    const targetOf = (using: Using): Found => {
      if (!this.#targets.has(using)) {
        this.#targets.set(using, undefined)
        this.#targets.set(using, this.#lookUp(using.target, { scope: { ...scope, usings: [] } }))
      }
      return this.#targets.get(using)
    }
    const usings = this.#usingsOf(scope)
    const alias = args.length === 0 && usings.find((using) => using.alias === name)
    if (alias) return targetOf(alias) ?? this.type(nameText(alias.target), [], true)
    for (const target of usings.filter((using) => !using.alias).map(targetOf)) {
      const found =
        typeof target === 'string'
          ? this.#declaredIn(target, name, args, scope)
          : this.#within(target, name, args, scope)
      if (typeof found === 'object') return found
    }
    return undefined
  }

  /** Of namesakes in several projects, it takes the one that is nearest to the file that names it. */
  #declaredIn(namespace: string, name: string, args: ClrType[], { file }: Scope): Found {
    const full = joined(namespace, name)
    const nearness = ({ parts: [{ scope }] }: Definition): number =>
      sharedLength(scope.file.path, file.path) + (scope.file.project === file.project ? 1e6 : 0)
    const [definition] = this.#byName.get(keyOf(full, args.length))?.toSorted((a, b) => nearness(b) - nearness(a)) ?? []
    return definition ? this.type(definition, args) : args.length === 0 && this.#namespaces.has(full) ? full : undefined
  }

  #within(outer: Found, name: string, args: ClrType[], scope: Scope): Found {
    if (typeof outer === 'string') {
      const found = this.#declaredIn(outer, name, args, scope)
      return found ?? (OF_LIBRARY.test(outer) ? (this.#ofLibrary(name, args) ?? joined(outer, name)) : undefined)
    }
    for (const type of outer ? [outer, ...this.ancestorsOf(outer)] : []) {
      const [definition] = type.definition?.nested.get(keyOf(name, args.length)) ?? []
      if (definition) return this.type(definition, [...type.args, ...args])
    }
    return undefined
  }

  #ofLibrary(name: string, args: ClrType[]): ClrType | undefined {
    const [definition] = this.#prelude.get(keyOf(name, args.length)) ?? []
    return definition || isLibraryType(name) ? this.type(definition ?? name, args) : undefined
  }
}

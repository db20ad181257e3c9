// Types and members as .NET's reflection shows them: with resolved types, and attributes that have values.
import { cached, lazy } from '../../../../schemas/values/objects.js'
import { Declarations } from '../../translation.js'
import type { AttributeSyntax, MemberSyntax, Place, SourceFile, TypeSyntax } from '../source/syntax.js'
import { Constants, type Constant, type Named } from './constants.js'
import { DICTIONARY, LIST } from './library.js'
import { isLibrary, type ClrType, type Program, type Site } from './program.js'

type Key = string | number

/** An attribute. An argument that is not given is `undefined`. So is one that is not known, after a warning. */
export class Attribute {
  readonly place: AttributeSyntax
  readonly #reflection: Reflection
  readonly #site: Site

  constructor(syntax: AttributeSyntax, within: ClrType | undefined, reflection: Reflection) {
    this.place = syntax
    this.#reflection = reflection
    this.#site = { scope: syntax.scope, within }
  }

  has(key: Key): boolean {
    return this.place.args.has(key)
  }

  /** An argument's value, of any kind. */
  value(key: Key): Constant {
    return this.#reflection.constants.evaluate(this.place.args.get(key), this.#site)
  }

  /** The first of these arguments that is a string. The argument at a position may have another type. */
  text(...keys: Key[]): string | undefined {
    return keys
      .map((key) => this.#checked<string>(key, (value) => typeof value === 'string'))
      .find((each) => each !== undefined)
  }

  flag(key: Key): boolean | undefined {
    return this.#checked(key, (value) => typeof value === 'boolean')
  }

  number(key: Key): number | undefined {
    const value = this.#checked<bigint>(key, (each) => typeof each === 'bigint')
    return value === undefined ? undefined : Number(value)
  }

  /** The name of an enum's value. */
  symbol(key: Key): string | undefined {
    return this.#checked<Named>(key, (value) => typeof value === 'object' && 'symbol' in (value ?? {}))?.symbol
  }

  /** The first argument that is a `typeof`. */
  type(): ClrType | undefined {
    const key = [...this.place.args].find(([, { kind }]) => kind === 'typeof')?.[0]
    return key === undefined ? undefined : (this.value(key) as ClrType)
  }

  #checked<Value>(key: Key, test: (value: Constant) => boolean): Value | undefined {
    if (!this.has(key) || this.place.args.get(key)?.kind === 'typeof') return undefined
    const value = this.value(key)
    if (test(value)) return value as Value
    const what = typeof key === 'string' ? key : 'an argument'
    if (value !== null)
      this.#reflection.warn(this.place, `${what} of [${this.place.name}] is not a constant that the source defines`)
    return undefined
  }
}

/** A member of a type, or a parameter of a method. */
export interface Member {
  syntax: MemberSyntax
  name: string
  site: Site
  type: () => ClrType
  is: (modifier: string) => boolean
  /** Those with no target, unless one is named. */
  attributes: (name: string, target?: string) => Attribute[]
  parameters: Member[]
}

/** A collection's types. A list has no key. */
export interface Collection {
  key?: ClrType
  item: ClrType
}

/** What the parts of a C# import share. */
export class Reflection extends Declarations {
  readonly program: Program
  readonly constants: Constants
  readonly warnings = new Set<string>()
  readonly #members = new Map<ClrType, Member[]>()
  readonly #used = new Set<SourceFile>()

  constructor(program: Program) {
    super()
    this.program = program
    this.constants = new Constants(program)
  }

  warn({ file, line }: Place, message: string): void {
    this.warnings.add(`${file.path}:${line}: ${message}`)
  }

  /** Tells what was noticed when a file was read, since the module depends on that file. */
  use(file: SourceFile): void {
    if (this.#used.has(file)) return
    this.#used.add(file)
    for (const [line, message] of file.remarks) this.warn({ file, line }, message)
  }

  /** The declaration of a type that the module has. */
  syntaxOf({ definition }: ClrType): TypeSyntax {
    const parts = definition?.parts ?? []
    for (const { scope } of parts) this.use(scope.file)
    return parts.find(({ doc }) => doc) ?? (parts[0] as TypeSyntax)
  }

  attributesOf(type: ClrType, name: string): Attribute[] {
    const all = type.definition?.parts.flatMap(({ attributes }) => attributes) ?? []
    return all.filter((each) => each.name === name).map((each) => new Attribute(each, type, this))
  }

  isAbstract({ definition }: ClrType): boolean {
    return (
      definition?.parts.some(({ kind, modifiers }) => kind === 'interface' || modifiers.includes('abstract')) === true
    )
  }

  /** Its own members, without those that it inherits. */
  membersOf(type: ClrType): Member[] {
    const memberOf = (syntax: MemberSyntax, site: Site): Member => ({
      ...{ syntax, site, name: syntax.name },
      type: lazy(() => this.program.resolve(syntax.type, site)),
      is: (modifier) => syntax.modifiers.includes(modifier),
      attributes: (name, target) =>
        syntax.attributes
          .filter((each) => each.name === name && (target ? each.target === target : each.target !== 'return'))
          .map((each) => new Attribute(each, type, this)),
      parameters: syntax.parameters?.map((each) => memberOf(each, site)) ?? [],
    })
    return cached(this.#members, type, () =>
      (type.definition?.parts ?? []).flatMap(({ members, scope }) =>
        members.map((each) => memberOf(each, { scope, within: type })),
      ),
    )
  }

  /** The fields and properties of its instances. One that overrides belongs to the base. */
  dataOf(type: ClrType): Member[] {
    const isData = ({ syntax, is }: Member): boolean =>
      syntax.kind !== 'method' && !['static', 'const', 'override'].some(is)
    return this.membersOf(type).filter(isData)
  }

  /** The base class, if the source defines it. It warns of one that is not found. */
  baseClassOf(type: ClrType): ClrType | undefined {
    const bases = type.definition?.parts[0].kind === 'class' ? this.program.basesOf(type) : []
    const missing = bases.find(({ isMissing, name }) => isMissing && !/(^|\.)I[A-Z]\w*(<.*)?$/.test(name))
    if (missing)
      this.warn(
        this.syntaxOf(type),
        `the base ${missing.name} of ${type.name} is not found, so its members are missing`,
      )
    const base = bases.find(({ definition }) => definition?.parts[0].kind === 'class')
    return base && base.depth < 20 && !this.program.ancestorsOf(base).includes(type) && base !== type ? base : undefined
  }

  /** What it holds, if it is an array or a collection of .NET's, or derives from one. `byte[]` is one too. */
  collectionOf(type: ClrType): Collection | undefined {
    const object = this.program.type('Object')
    const all = [type, ...this.program.ancestorsOf(type)].sort((a, b) => b.args.length - a.args.length)
    const dictionary = all.find((each) => isLibrary(each, DICTIONARY))
    if (dictionary) return { key: dictionary.args[0] ?? object, item: dictionary.args[1] ?? object }
    const list = all.find((each) => isLibrary(each, LIST) || isLibrary(each, 'KeyedCollection'))
    return list && { item: list.args.at(-1) ?? object }
  }

  /** The names and numbers of an enum. A value that a JavaScript number cannot hold is left out, with a warning. */
  valuesOf(type: ClrType): [Member, number][] {
    const [{ name: base = 'Int32' } = {}] = this.program.basesOf(type)
    const bits = Number(/\d+/.exec(base)?.[0] ?? 8)
    return this.membersOf(type).flatMap((member): [Member, number][] => {
      const value = this.constants.valueOf(member.syntax, this.syntaxOf(type), type)
      const number =
        typeof value === 'bigint' && Number(BigInt[/^(U|Byte)/.test(base) ? 'asUintN' : 'asIntN'](bits, value))
      if (number !== false && Number.isSafeInteger(number)) return [[member, number]]
      this.warn(
        member.syntax,
        `${type.name}.${member.name} is left out, since its number is not known or is beyond 2^53`,
      )
      return []
    })
  }
}

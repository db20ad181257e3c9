// The types that may stand where another is declared.
import { cached } from '../../../../schemas/values/objects.js'
import type { Declaration, Options, Shape } from '../../shapes.js'
import type { ClrType } from '../model/program.js'
import type { Attribute, Reflection } from '../model/reflection.js'

const isClosed = (type: ClrType): boolean => !type.isMissing && type.args.every(isClosed)

/** The types that attributes such as `[KnownType]` name, anywhere in the source. */
export class KnownTypes {
  readonly #reflection: Reflection
  readonly #names: string[]
  #byAncestor?: Map<ClrType, Set<ClrType>>

  /** `names` are those of the attributes. */
  constructor(reflection: Reflection, names: string[]) {
    this.#reflection = reflection
    this.#names = names
  }

  /** Warns of what a type's attributes name but the source does not show. */
  check(type: ClrType): void {
    for (const attribute of this.#attributesOf(type)) {
      const known = attribute.has(1) ? undefined : attribute.type()
      if (!known)
        this.#reflection.warn(attribute.place, 'a method gives these known types, so every derived type is taken')
      else if (known.isMissing) this.#reflection.warn(attribute.place, `the known type ${known.name} is not found`)
    }
  }

  /** The known types that derive from this one, and that can have instances. */
  derivedFrom(type: ClrType): ClrType[] {
    return [...((this.#byAncestor ??= this.#collect()).get(type) ?? [])]
  }

  /** The `Variants` of a type and its derived types. `variantOf` gives a type's name on the wire, and its schema. */
  variantsOf(type: ClrType, variantOf: (type: ClrType) => [string, Declaration], options: Options): Shape {
    const isAbstract = this.#reflection.isAbstract(type)
    const variants = new Map<string, Declaration>()
    for (const each of [...(isAbstract ? [] : [type]), ...this.derivedFrom(type)]) {
      const [tag, declaration] = variantOf(each)
      if (!variants.has(tag)) variants.set(tag, declaration)
      else
        this.#reflection.warn(this.#reflection.syntaxOf(each), `${tag} is read as its namesake among the known types`)
    }
    return { kind: 'variants', of: [...variants], options: isAbstract ? { abstract: true, ...options } : {} }
  }

  #attributesOf(type: ClrType): Attribute[] {
    const reflection = this.#reflection
    const has = ({ attributes }: { attributes: { name: string }[] }): boolean =>
      attributes.some(({ name }) => this.#names.includes(name))
    const members = type.definition?.parts.some(({ members }) => members.some(has)) ? reflection.membersOf(type) : []
    return this.#names.flatMap((name) => [
      ...reflection.attributesOf(type, name),
      ...members.flatMap((each) => each.attributes(name)),
    ])
  }

  #collect(): Map<ClrType, Set<ClrType>> {
    const reflection = this.#reflection
    const { program } = reflection
    const all = program.definitions.map((definition) => program.open(definition))
    const known = new Set<ClrType>()
    for (const type of all)
      for (const attribute of this.#attributesOf(type)) {
        const named = attribute.has(1) ? undefined : attribute.type()
        const mayBeMeant = (each: ClrType): boolean =>
          attribute.place.name === 'ServiceKnownType'
            ? reflection.attributesOf(each, 'DataContract').length > 0
            : program.ancestorsOf(each).includes(type)
        for (const each of named ? [named] : all.filter(mayBeMeant)) known.add(each)
      }
    const byAncestor = new Map<ClrType, Set<ClrType>>()
    for (const type of known) {
      const isObject = /^(class|struct)$/.test(type.definition?.parts[0].kind ?? '') && !reflection.collectionOf(type)
      if (!isObject || !isClosed(type) || reflection.isAbstract(type)) continue
      for (const ancestor of program.ancestorsOf(type)) cached(byAncestor, ancestor, () => new Set<ClrType>()).add(type)
    }
    return byAncestor
  }
}

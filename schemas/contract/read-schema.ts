// The one step from a schema to a Contract.
import { checkXsdType, keywordsOf, refuseEmptyLoops, sharingOf } from '#schemas'
import { describe, first } from './annotations.js'
import {
  ANYTHING,
  NO_CONTRACT,
  type Contract,
  type Conversion,
  type Described,
  type Literal,
  type Variant,
} from './contract.js'
import { Descent } from '../values/descent.js'
import { SchemaError } from '../values/fault.js'
import { cached, type Members } from '../values/objects.js'
import { alternatives, isNull, typesOf, unfold, type Part } from './parts.js'
import {
  MARK,
  NotUnderstood,
  References,
  conversionsOf,
  jsonSchemaOf,
  locate,
  richKind,
  type Located,
  type Mark,
  type RawSchema,
  type Schema,
} from './json-schema.js'
import { readObject } from './read-object.js'

const SIMPLE_TYPES = ['null', 'boolean', 'integer', 'number', 'string'] as const
const OBJECT_KEYWORDS = ['properties', 'patternProperties', 'additionalProperties']

const BARE_SCALARS = new Map<unknown, Contract>(SIMPLE_TYPES.map((kind) => [kind, { kind, xml: {}, facets: {} }]))

/** Most members are a type and nothing else. Sharing their contracts shortens start-up. */
function bareScalar(schema: RawSchema): Contract | undefined {
  return Object.keys(schema).length === 1 && conversionsOf(schema).length === 0
    ? BARE_SCALARS.get(schema.type)
    : undefined
}

function literalsOf(schemas: RawSchema[]): unknown[] | undefined {
  const lists = schemas.flatMap((schema) => ('const' in schema ? [[schema.const]] : schema.enum ? [schema.enum] : []))
  return lists[0]?.filter((value) => lists.every((list) => list.includes(value)))
}

function typeOf(parts: Part[]): string | undefined {
  const types = parts.flatMap((part) => typesOf(part) ?? [])
  if (types.length > 0) return types.includes('integer') ? 'integer' : types[0]
  if (parts.some(({ schema }) => OBJECT_KEYWORDS.some((keyword) => keyword in schema))) return 'object'
  return parts.some(({ schema }) => 'items' in schema || 'prefixItems' in schema) ? 'array' : undefined
}

class SchemaReader {
  #references: References
  /** The contracts that are known to have no union as its own option. */
  readonly #checked = new Set<Contract>()
  readonly #ids = new Map<unknown, number>()
  readonly #contracts = new Map<string, Contract>()
  readonly #untagged = new Map<object, Variant['contract']>()
  /** Steps that look inside other contracts, which in a recursive schema are whole only at the end. */
  readonly #last: (() => void)[] = []
  readonly #descent = new Descent()
  readonly #transforms: boolean

  constructor(references: References, transforms: boolean) {
    this.#references = references
    this.#transforms = transforms
  }

  readRoot(schema: unknown): Contract {
    if (schema === undefined) return NO_CONTRACT
    const jsonSchema = jsonSchemaOf(schema)
    if (jsonSchema === undefined) throw new SchemaError('the schema is not JSON Schema')
    const root = locate(jsonSchema)
    this.#references = this.#references.within(root.schema)
    const contract = this.#readSchemas([root])
    for (const step of this.#last.splice(0)) step()
    refuseEmptyLoops(contract, this.#checked)
    return contract
  }

  readonly #readSchemas = (schemas: Located[]): Contract =>
    (schemas.length === 1 ? bareScalar((schemas[0] as Located).schema) : undefined) ??
    this.#read(schemas.flatMap((located) => unfold(located, this.#references)))

  /** `Type.Optional` copies a schema, and a large service has thousands of such copies. They count as the original. */
  #idOf(schema: RawSchema): number {
    const idOf = (value: unknown): number => cached(this.#ids, value, () => this.#ids.size)
    if (!(schema.properties ?? schema.anyOf ?? schema.items) || conversionsOf(schema).length > 0) return idOf(schema)
    return cached(this.#ids, schema, () => idOf(Object.entries(schema).flat().map(idOf).join()))
  }

  #read(parts: Part[]): Contract {
    const key = parts
      .map((part) => [this.#idOf(part.schema), part.naming, part.spent, part.decided, part.type].join())
      .join(' ')
    const known = this.#contracts.get(key)
    if (known) return known
    // Stored before it is filled, so that a recursive schema finds it.
    const contract = {} as Contract
    this.#contracts.set(key, contract)
    const isObject = parts.some(({ schema }) => schema.properties)
    this.#descent.fill(isObject, () => checkXsdType(Object.assign(contract, this.#build(parts))))
    return contract
  }

  #build(parts: Part[]): Contract {
    const schemas = (keep: (part: Part) => boolean): RawSchema[] => parts.filter(keep).map((part) => part.schema)
    const ruling = schemas(() => true)
    const described = Object.assign(
      describe(
        schemas((part) => part.naming),
        ruling,
        this.#conversions(parts),
      ),
      keywordsOf(
        schemas((part) => part.naming && !part.spent),
        ruling,
      ),
      sharingOf(parts, this.#references, this.#readSchemas),
    )
    const options = alternatives(parts, this.#references)
    if (!options) return this.#single(parts, described)

    const mark = schemas((part) => !part.decided).find((schema) => schema[MARK]?.discriminator !== undefined)?.[MARK]
    if (mark) return this.#variants(options, mark, described)
    const others = options.filter((option) => !isNull(option))
    if (others.length === 0) return { ...described, kind: 'null' }
    const exclusive = parts.some(({ schema, decided }) => !decided && schema.oneOf !== undefined)
    if (others.length === options.length) return this.#union(others, described, exclusive)
    const inner = withinNullable(described)
    const of = others.length === 1 ? this.#read(others[0] as Part[]) : this.#union(others, inner, exclusive)
    return { ...described, facets: {}, kind: 'nullable', of }
  }

  /** From the innermost to the outermost. */
  #conversions(parts: Part[]): Conversion[] {
    return parts.toReversed().flatMap((part) => (part.spent ? [] : conversionsOf(part.schema, this.#transforms)))
  }

  #isOnlyLiterals(parts: Part[]): boolean {
    const schemas = parts.map((part) => part.schema)
    const isConverted = this.#conversions(parts).length > 0 || schemas.some((schema) => schema[MARK]?.numbers)
    return literalsOf(schemas) !== undefined && !isConverted
  }

  #union(options: Part[][], described: Described, exclusive: boolean): Contract {
    if (options.every((option) => this.#isOnlyLiterals(option))) {
      const values = options.flatMap((option) => literalsOf(option.map((part) => part.schema)) ?? [])
      return enumOf([...new Set(values)], described)
    }
    return {
      ...described,
      kind: 'union',
      options: options.map((option) => this.#read(option)),
      ...(exclusive && { exclusive }),
    }
  }

  #variants(options: Part[][], { discriminator = '', abstract }: Mark, described: Described): Contract {
    const variants: Variant[] = []
    // What is said of the whole is not said of each, so that every use of a variant has one contract.
    const contracts = options.map((option) => this.#read(option.filter(({ spent }) => !spent)))
    this.#last.push(() => {
      for (const contract of contracts) {
        const marker =
          contract.kind === 'object' ? contract.members.find(({ name }) => name === discriminator) : undefined
        if (contract.kind !== 'object' || marker?.contract.kind !== 'enum') {
          throw new SchemaError('each of the Variants must be an object with a title')
        }
        const untagged = cached(this.#untagged, marker, () => withoutMember(contract, discriminator))
        variants.push({ tag: String(marker.contract.values[0]), contract: untagged })
      }
    })
    return { ...described, kind: 'variants', discriminator, variants, ...(abstract && { abstract }) }
  }

  #single(parts: Part[], described: Described): Contract {
    const schemas = parts.map((part) => part.schema)
    const rich = first(schemas, richKind)
    if (rich) return { ...described, kind: rich }

    const markup = first(schemas, (schema) => schema[MARK]?.markup)
    if (markup) return { ...described, kind: 'string', markup }
    const special = parts.find(({ schema }) => schema[MARK]?.is === 'json')
    if (special) {
      const inner = locate(special.schema.contentSchema ?? true, special.document)
      return { ...described, kind: 'string', json: { contract: this.#readSchemas([inner]), schema: inner.schema } }
    }

    const type = typeOf(parts)
    const literals = literalsOf(schemas)
    if (literals) {
      // A list of types has been split by now, and null has its own branch.
      const split = parts.some((part) => part.type !== undefined)
      const ofType = (value: unknown): boolean => typeof value === (type === 'integer' ? 'number' : type)
      const numbers = first(schemas, (schema) => schema[MARK]?.numbers)
      return enumOf(split ? literals.filter(ofType) : literals, described, numbers)
    }
    if (type === 'object') return readObject(parts, described, this.#references, this.#readSchemas)
    const flags = first(schemas, (schema) => schema[MARK]?.flags)
    if (type === 'array') return { ...this.#array(parts, described), ...(flags && { flags }) }
    if (type === undefined) return { ...described, kind: 'unknown', declared: true }
    if (type === 'RegExp') return { ...described, kind: 'string' }
    const kind = type === 'undefined' || type === 'void' ? 'null' : SIMPLE_TYPES.find((simple) => simple === type)
    if (!kind) throw new NotUnderstood(`the type "${type}" has no form on the wire`)
    return { ...described, kind }
  }

  #array(parts: Part[], described: Described): Contract {
    for (const { schema, document } of parts) {
      const positions = schema.prefixItems ?? (Array.isArray(schema.items) ? schema.items : undefined)
      if (!positions) continue
      const items = positions.map((item) => this.#readSchemas([locate(item, document)]))
      const maxItems = schema.additionalItems === false ? items.length : described.facets.maxItems
      return { ...described, facets: { ...described.facets, maxItems }, kind: 'tuple', items }
    }
    const items = parts.flatMap(({ schema, document }) =>
      schema.items ? [locate(schema.items as Schema, document)] : [],
    )
    return { ...described, kind: 'list', item: items.length > 0 ? this.#readSchemas(items) : ANYTHING }
  }
}

/** Without what is true only of the nullable type as a whole. */
function withinNullable<T extends Described>(outer: T): T {
  return { ...outer, conversion: undefined, keywords: undefined, id: undefined, includes: undefined }
}

function withoutMember(contract: Variant['contract'], name: string): Variant['contract'] {
  const members = contract.members.filter((member) => member.name !== name)
  return { ...contract, members, base: contract.base && withoutMember(contract.base, name) }
}

function enumOf(literals: unknown[], described: Described, numbers?: Record<string, number>): Contract {
  const values = literals.filter((value) => value !== null) as Literal[]
  if (values.some((value) => typeof value === 'object')) {
    return { ...described, facets: { opaque: true }, kind: 'unknown', declared: true }
  }
  if (values.length === 0 && literals.length > 0) return { ...described, kind: 'null' }
  const contract: Contract = {
    ...described,
    kind: 'enum',
    values,
    numbers: numbers && new Map(Object.entries(numbers)),
  }
  if (values.length === literals.length) return contract
  return { ...described, kind: 'nullable', of: withinNullable(contract) }
}

/** Makes a `contractOf` for several schemas, which gives one contract for a schema that they share. */
export function contractReader(shared: () => Members, transforms = true): (schema: unknown) => Contract {
  const reader = new SchemaReader(new References({}, shared), transforms)
  return (schema) => reader.readRoot(schema)
}

/**
 * The Contract of a TypeBox schema or a plain JSON Schema.
 * `shared` gives the schemas that `$ref` may name, as Fastify's `getSchemas` does.
 * With `transforms: false`, a `Type.Transform` is the type that it wraps.
 *
 * @example
 * const contract = contractOf(Type.Object({ due: DateTime({ wireName: 'Due' }) }))
 * if (contract.kind === 'object') contract.members.map((member) => member.wireName) // ['Due']
 */
export function contractOf(schema: unknown, shared: () => Members = () => ({}), { transforms = true } = {}): Contract {
  return contractReader(shared, transforms)(schema)
}

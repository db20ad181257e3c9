// The one step from a schema to a Contract.
import { checkXsdType } from '../xsd-types.js'
import { describe, first } from './annotations.js'
import { conditionReader, typeCondition } from './condition.js'
import {
  ANYTHING,
  NO_CONTRACT,
  type Condition,
  type Contract,
  type Conversion,
  type Described,
  type Literal,
  type Variant,
} from '../contract.js'
import { Descent } from '../../values/generate/descent.js'
import { SchemaError } from '../../values/fault.js'
import { cached, isComposite, isDeepEqual, type Members } from '../../values/objects.js'
import { alternatives, isNull, isOpen, typesOf, conjunctsOf, type Alternative, type Conjunct } from './conjuncts.js'
import {
  MARK,
  NotUnderstood,
  References,
  conversionsOf,
  isDataReference,
  jsonSchemaOf,
  locate,
  richKind,
  type Located,
  type Mark,
  type RawSchema,
  type Schema,
} from './json-schema.js'
import { branchesIn, branchesOf, conditionalConjuncts, declares, withoutConditions } from './branches.js'
import { keywordsOf } from './keywords.js'
import { refuseEmptyLoops } from './loops.js'
import { readObject } from './object.js'
import { withMembers, withObjects } from '../reshape.js'
import { sharingOf } from './sharing.js'

const SIMPLE_TYPES = ['null', 'boolean', 'integer', 'number', 'string'] as const
/** The keywords from which Fastify's serializer takes the type of a schema that names none. */
const TYPE_KEYWORDS = Object.entries({
  object: 'properties patternProperties additionalProperties required minProperties maxProperties dependencies',
  array: 'items prefixItems additionalItems minItems maxItems uniqueItems contains',
  string: 'minLength maxLength pattern',
  number: 'multipleOf minimum maximum exclusiveMinimum exclusiveMaximum',
}).map(([type, keywords]) => ({ type, keywords: keywords.split(' ') }))

const BARE_SCALARS = new Map<unknown, Contract>(SIMPLE_TYPES.map((kind) => [kind, { kind, xml: {}, facets: {} }]))

/** Most members are a type and nothing else. Sharing their contracts shortens start-up. */
function bareScalar(schema: RawSchema): Contract | undefined {
  return Object.keys(schema).length === 1 && conversionsOf(schema).length === 0
    ? BARE_SCALARS.get(schema.type)
    : undefined
}

function literalsOf(schemas: RawSchema[]): unknown[] | undefined {
  const lists = schemas
    .filter((schema) => !isDataReference(schema.const ?? schema.enum))
    .flatMap((schema) => ('const' in schema ? [[schema.const]] : schema.enum ? [schema.enum] : []))
  return lists[0]?.filter((value) => lists.every((list) => list.some((each) => isDeepEqual(each, value))))
}

function typeOf(parts: Conjunct[]): string | undefined {
  const types = parts.flatMap((part) => typesOf(part) ?? [])
  if (types.length > 0) return types.includes('integer') ? 'integer' : types[0]
  return TYPE_KEYWORDS.find(({ keywords }) => parts.some(({ schema }) => keywords.some((key) => key in schema)))?.type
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
  readonly #conditionReaders = new Map<References, (located: Located) => Condition>()

  constructor(references: References, transforms: boolean) {
    this.#references = references
    this.#transforms = transforms
  }

  readRoot(schema: unknown): Contract {
    if (schema === undefined) return NO_CONTRACT
    const jsonSchema = jsonSchemaOf(schema)
    if (jsonSchema === undefined) throw new SchemaError('the schema is not JSON Schema')
    const root = locate(jsonSchema)
    return this.#finished(this.#references.within(root.schema), () => this.#readSchemas([root]))
  }

  #finished(references: References, read: () => Contract): Contract {
    this.#references = references
    const contract = read()
    for (const step of this.#last.splice(0)) step()
    refuseEmptyLoops(contract, this.#checked)
    return contract
  }

  readonly #readSchemas = (schemas: Located[]): Contract =>
    (schemas.length === 1 ? bareScalar((schemas[0] as Located).schema) : undefined) ??
    this.#read(schemas.flatMap((located) => conjunctsOf(located, this.#references)))

  /** `Type.Optional` copies a schema, and a large service has thousands of such copies. They count as the original. */
  #idOf(schema: RawSchema): number {
    const idOf = (value: unknown): number => cached(this.#ids, value, () => this.#ids.size)
    if (!(schema.properties ?? schema.anyOf ?? schema.items) || conversionsOf(schema).length > 0) return idOf(schema)
    return cached(this.#ids, schema, () => idOf(Object.entries(schema).flat().map(idOf).join()))
  }

  #read(parts: Conjunct[]): Contract {
    const key = parts
      .map((part) => [this.#idOf(part.schema), part.namesType, part.isTransformApplied, part.decided, part.type].join())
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

  #build(parts: Conjunct[]): Contract {
    const schemas = (keep: (part: Conjunct) => boolean): RawSchema[] => parts.filter(keep).map((part) => part.schema)
    const ruling = schemas(() => true)
    const described = Object.assign(
      describe(
        schemas((part) => part.namesType),
        ruling,
        this.#conversions(parts),
      ),
      keywordsOf(
        schemas((part) => part.namesType && !part.isTransformApplied),
        ruling,
      ),
      sharingOf(parts, this.#references, this.#readSchemas),
    )
    const options = alternatives(parts, this.#references)
    if (!options) return this.#conditional(parts, described) ?? this.#single(parts, described)

    const mark = schemas((part) => isOpen(part, 'anyOf')).find((schema) => schema[MARK]?.discriminator !== undefined)
    if (mark && options.every(({ when }) => typeof when === 'object'))
      return this.#variants(options, mark[MARK] as Mark, described)
    const others = options.filter((option) => !isNull(option.parts))
    const [only] = others
    if (!only) return { ...described, kind: 'null' }
    const exclusive = parts.some((part) => isOpen(part, 'oneOf'))
    if (others.length === options.length) return this.#union(others, described, exclusive)
    const of = others.length === 1 ? this.#read(only.parts) : this.#union(others, withinNullable(described), exclusive)
    const condition = others.length === 1 && typeof only.when === 'object' && this.#conditionOf(only.when)
    return { ...described, facets: {}, kind: 'nullable', of, ...(condition && { condition }) }
  }

  /** The contract of parts with an `if` that decides what a value holds. */
  #conditional(parts: Conjunct[], described: Described): Contract | undefined {
    const references = this.#references
    const conditional = conditionalConjuncts(parts, references)
    const type = typeOf(parts)
    const isScalar = type !== undefined && type !== 'object' && type !== 'array'
    // Where there is no type, even `required` gives one.
    const matters = (part: Conjunct): boolean =>
      isScalar ? 'const' in part.schema : type === undefined || declares(part)
    if (!conditional.some(matters)) return undefined

    const base = withoutConditions(parts)
    const types = (): Contract[] => [...branchesIn(parts, references), []].map((own) => this.#read([...base, ...own]))
    const overview: Contract =
      type === 'object' || isScalar
        ? this.#single(parts, described, conditional)
        : { ...described, facets: { opaque: true }, kind: 'union', options: types() }
    const branches = branchesOf(parts, overview, {
      references,
      read: (chosen) => this.#finished(references, () => this.#read(chosen)),
      conditionOf: (located) => this.#conditionOf(located, references),
    })
    return { ...overview, branches }
  }

  #conditionOf(when: Located | string, references = this.#references): Condition {
    if (typeof when === 'string') return typeCondition(when)
    return cached(this.#conditionReaders, references, () => conditionReader(references, this.#transforms))(when)
  }

  /** From the innermost to the outermost. */
  #conversions(parts: Conjunct[]): Conversion[] {
    return parts
      .toReversed()
      .flatMap((part) => (part.isTransformApplied ? [] : conversionsOf(part.schema, this.#transforms)))
  }

  #isOnlyLiterals(parts: Conjunct[]): boolean {
    const schemas = parts.map((part) => part.schema)
    const isConverted = this.#conversions(parts).length > 0 || schemas.some((schema) => schema[MARK]?.numbers)
    return literalsOf(schemas)?.some(isComposite) === false && !isConverted
  }

  #union(options: Alternative[], described: Described, exclusive: boolean): Contract {
    if (options.every(({ parts }) => this.#isOnlyLiterals(parts))) {
      const values = options.flatMap(({ parts }) => literalsOf(parts.map((part) => part.schema)) ?? [])
      return enumOf([...new Set(values)], described)
    }
    return {
      ...described,
      kind: 'union',
      options: options.map(({ parts }) => this.#read(parts)),
      conditions: options.map(({ when }) => this.#conditionOf(when as Located | string)),
      ...(exclusive && { exclusive }),
    }
  }

  #variants(options: Alternative[], { discriminator = '', abstract }: Mark, described: Described): Contract {
    const variants: Variant[] = []
    // What is said of the whole is not said of each, so that every use of a variant has one contract.
    const contracts = options.map(({ parts }) => this.#read(parts.filter((part) => !part.isTransformApplied)))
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

  #single(parts: Conjunct[], described: Described, conditional: Conjunct[] = []): Contract {
    const schemas = parts.map((part) => part.schema)
    const rich = first(schemas, richKind)
    const isStream = schemas.some((schema) => schema[MARK]?.is === 'stream')
    if (rich) return { ...described, kind: rich, ...(isStream && { isStream }) }

    const markup = first(schemas, (schema) => schema[MARK]?.markup)
    if (markup) return { ...described, kind: 'string', markup }
    const special = parts.find(({ schema }) => schema[MARK]?.is === 'json')
    if (special) {
      const inner = locate(special.schema.contentSchema ?? true, special.document)
      return { ...described, kind: 'string', json: { contract: this.#readSchemas([inner]), schema: inner.schema } }
    }

    const type = typeOf(parts)
    const literals = literalsOf(schemas)
    const constant = first(schemas, (schema) => (isDataReference(schema.const) ? undefined : schema.const)) ?? undefined
    if (constant !== undefined) described.constant = constant
    // Only the validator holds an object to an `enum`. It is read and written by its type.
    if (literals?.some(isComposite)) {
      described.facets.opaque = true
      if (constant !== undefined) return { ...described, kind: 'unknown', declared: true }
    } else if (literals) {
      // A list of types has been split by now, and null has its own branch.
      const split = parts.some((part) => part.type !== undefined)
      const ofType = (value: unknown): boolean => typeof value === (type === 'integer' ? 'number' : type)
      const numbers = first(schemas, (schema) => schema[MARK]?.numbers)
      return enumOf(split ? literals.filter(ofType) : literals, described, numbers)
    }
    if (type === 'object')
      return readObject(parts, conditional, described, { references: this.#references, read: this.#readSchemas })
    const flags = first(schemas, (schema) => schema[MARK]?.flags)
    const isStreamed = schemas.some((schema) => schema[MARK]?.is === 'rows')
    if (type === 'array')
      return { ...this.#array(parts, described), ...(flags && { flags }), ...(isStreamed && { isStreamed }) }
    if (type === undefined) return { ...described, kind: 'unknown', declared: true }
    if (type === 'RegExp') return { ...described, kind: 'string' }
    const kind = type === 'undefined' || type === 'void' ? 'null' : SIMPLE_TYPES.find((simple) => simple === type)
    if (!kind) throw new NotUnderstood(`the type "${type}" has no form on the wire`)
    return { ...described, kind }
  }

  #array(parts: Conjunct[], described: Described): Contract {
    const positionsOf = (schema: RawSchema): Schema[] | undefined =>
      schema.prefixItems ?? (Array.isArray(schema.items) ? schema.items : undefined)
    const restOf = (schema: RawSchema): unknown => (Array.isArray(schema.items) ? schema.additionalItems : schema.items)
    const itemAt = (index: number): Contract | undefined => {
      const schemas = parts.flatMap(({ schema, document }) => {
        const item = positionsOf(schema)?.[index] ?? (restOf(schema) || undefined)
        return item === undefined ? [] : [locate(item as Schema, document)]
      })
      return schemas.length > 0 ? this.#readSchemas(schemas) : undefined
    }
    const length = Math.max(...parts.map(({ schema }) => positionsOf(schema)?.length ?? -1))
    if (length < 0) return { ...described, kind: 'list', item: itemAt(0) ?? ANYTHING }
    const isClosed = parts.some(({ schema }) => restOf(schema) === false)
    const items = Array.from({ length }, (_, index) => itemAt(index) as Contract)
    const rest = isClosed ? undefined : itemAt(length)
    const facets = { ...described.facets, maxItems: isClosed ? length : described.facets.maxItems }
    return { ...described, facets, kind: 'tuple', items, ...(rest && { rest }) }
  }
}

/** Without what is true only of the nullable type as a whole. */
function withinNullable<T extends Described>(outer: T): T {
  return { ...outer, conversion: undefined, keywords: undefined, id: undefined, includes: undefined }
}

function withoutMember(contract: Variant['contract'], name: string): Variant['contract'] {
  const without = (object: typeof contract): typeof contract =>
    withMembers(object, (member) => (member.name === name ? [] : [member]))
  return withObjects(contract, without) as typeof contract
}

function enumOf(literals: unknown[], described: Described, numbers?: Record<string, number>): Contract {
  const values = literals.filter((value) => value !== null) as Literal[]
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

// What the JSON Schemas of a contract's JSON and of its XML share: scalars, null, unions, remarks and references.
import type { Contract, Member, ScalarContract } from '../../../schemas/contract/contract.js'
import { nameInId } from '../../../schemas/contract/read/json-schema.js'
import { sharedTypeOf } from '../../../schemas/contract/shared.js'
import { nonNull } from '../../../schemas/contract/traits.js'
import { lexicalFormOf } from '../../../schemas/contract/xsd-types.js'
import { isHex } from '../../../schemas/values/scalars/bytes.js'
import { put, type Members } from '../../../schemas/values/objects.js'
import { Definition, type Definitions } from './definitions.js'
import { keywordsIn, type Spell, type Version } from './keywords.js'

/** The document that a schema is written for. */
export interface Target {
  definitions: Definitions
  version: Version
  /** Shared schemas are written in place, like any other. */
  inPlace?: boolean
}

/** A member of an object's schema. */
export type Property = [name: string, schema: Members, required: boolean]

const KINDS = {
  date: { type: 'string', format: 'date-time' },
  int64: { type: 'integer', format: 'int64' },
  decimal: { type: 'number', format: 'decimal' },
  bytes: { type: 'string', format: 'byte' },
}

const NULLS = {
  '2.0': { 'x-nullable': true, enum: [null] },
  // `nullable` holds only beside a type.
  '3.0': { type: 'string', nullable: true, enum: [null] },
  '3.1': { type: 'null' },
}

/** The members that have a value. */
export function withoutUndefined(members: Members): Members {
  const result: Members = {}
  for (const key in members) if (members[key] !== undefined) put(result, key, members[key])
  return result
}

/** The keywords that `known` does not have already. */
export function beyond(keywords: Members, known: Members): Members {
  const isNew = ([key, value]: [string, unknown]): boolean => JSON.stringify(value) !== JSON.stringify(known[key])
  return Object.fromEntries(Object.entries(keywords).filter(isNew))
}

/** Writes the parts of one schema. A node is whatever the format makes one schema of. */
export class SchemaWriter<Node> {
  readonly #target: Target
  readonly #suffix: string
  readonly #spell: Spell
  readonly #defined = new Map<Node, Definition>()
  #open = new Set<Node>()

  /** `suffix` ends the name of a definition that holds only for this format. */
  constructor(target: Target, suffix: string, spell: Spell) {
    this.#target = target
    this.#suffix = suffix
    this.#spell = spell
  }

  /** The schema that `make` gives, in place; or, if the node turns out to contain itself, a reference to it. */
  once(node: Node, name: string, make: () => Members): Members {
    if (this.#open.has(node) && !this.#defined.has(node)) this.#defined.set(node, new Definition(name))
    if (!this.#defined.has(node)) {
      this.#open.add(node)
      const schema = make()
      this.#open.delete(node)
      const definition = this.#defined.get(node)
      if (!definition) return schema
      definition.schema = schema
    }
    return { $ref: this.#defined.get(node) }
  }

  /** The shared type to refer to for a contract, if there is one. */
  sharedType(contract: Contract): Contract | undefined {
    return this.#target.inPlace ? undefined : sharedTypeOf(contract)
  }

  /** A reference to the schema that `make` gives for a shared type. */
  shared(node: Node, { id = '' }: Contract, make: () => Members): Members {
    if (!this.#defined.has(node)) {
      const definition = new Definition(nameInId(id) + this.#suffix, id)
      this.#defined.set(node, definition)
      // The reference ends any loop, and what is defined must not depend on the way by which it was reached.
      const around = this.#open
      this.#open = new Set()
      definition.schema = make()
      this.#open = around
    }
    return { $ref: this.#defined.get(node) }
  }

  /** A reference takes no other keywords beside it. */
  annotated(schema: Members, notes: Members): Members {
    const given = withoutUndefined(notes)
    return '$ref' in schema && Object.keys(given).length > 0 ? { allOf: [schema], ...given } : { ...schema, ...given }
  }

  nullable(schema: Members): Members {
    const { version } = this.#target
    const values = Array.isArray(schema.enum) ? { enum: [...(schema.enum as unknown[]), null] } : {}
    if (version === '2.0') return this.annotated(schema, { 'x-nullable': true, ...values })
    if (typeof schema.type !== 'string') return { anyOf: [schema, NULLS[version]] }
    return { ...schema, ...(version === '3.0' ? { nullable: true } : { type: [schema.type, 'null'] }), ...values }
  }

  /** Swagger 2 has no unions. It is told the type that all options have, and the options in an extension. */
  union(options: Members[], exclusive = false): Members {
    const keyword = exclusive ? 'oneOf' : 'anyOf'
    if (this.#target.version !== '2.0') return { [keyword]: options }
    const type = options[0]?.type
    const isCommon = type !== 'array' && options.every((option) => option.type === type)
    return withoutUndefined({ type: isCommon ? type : undefined, [`x-${keyword}`]: options })
  }

  /** The one schema for all of these, if there are any. */
  either(options: Members[]): Members | undefined {
    return options.length > 1 ? this.union(options) : options[0]
  }

  tuple(items: Members[], rest?: Members): Members {
    const hasPositions = this.#target.version === '3.1' && items.length > 0
    return {
      type: 'array',
      ...(hasPositions
        ? { prefixItems: items, ...(rest && { items: rest }) }
        : { items: this.either(rest ? [...items, rest] : items) ?? {} }),
      ...(!rest && { maxItems: items.length }),
    }
  }

  /** What a contract says apart from its shape. */
  notes(contract: Contract): Members {
    const { name: title, description, facets } = contract
    const keywords = keywordsIn(this.#target.version, contract, this.#spell)
    return withoutUndefined({ title, description, minItems: facets.minItems, maxItems: facets.maxItems, ...keywords })
  }

  /** What a member says that its type does not. */
  memberNotes({ contract, description, default: fallback, keywords }: Member): Members {
    if (description === undefined && fallback === undefined && !keywords) return {}
    const own = { ...contract, keywords: { default: fallback, ...keywords } }
    const notes = keywordsIn(this.#target.version, own, this.#spell)
    return beyond({ description, ...notes }, { ...this.notes(nonNull(contract)), ...this.notes(contract) })
  }

  /** A string that holds JSON. Before 3.1 there is no keyword for that, so it is an extension. */
  jsonText(held: () => Members): Members {
    const prefix = this.#target.version === '3.1' ? '' : 'x-'
    return { type: 'string', [`${prefix}contentMediaType`]: 'application/json', [`${prefix}contentSchema`]: held() }
  }

  scalar(contract: ScalarContract): Members {
    const { version } = this.#target
    if (contract.kind === 'null') return NULLS[version]
    if (contract.kind === 'bytes' && isHex(contract)) return { type: 'string', pattern: '^([0-9A-Fa-f]{2})*$' }
    if (contract.kind === 'enum') {
      const { values } = contract
      if (values.length === 0) return version === '2.0' ? {} : { not: {} }
      const types = new Set(values.every(Number.isInteger) ? ['integer'] : values.map((value) => typeof value))
      return withoutUndefined({ type: types.size === 1 ? [...types][0] : undefined, enum: values })
    }
    const { format, minLength, maxLength, pattern, minimum, maximum, exclusiveMinimum, exclusiveMaximum } =
      contract.facets
    const bound = (key: string, exclusiveKey: string, inclusive: unknown, exclusive: number | undefined): Members =>
      version !== '3.1' && exclusive !== undefined
        ? { [key]: Number(exclusive), [exclusiveKey]: true }
        : {
            [key]: inclusive === undefined ? undefined : Number(inclusive),
            [exclusiveKey]: exclusive === undefined ? undefined : Number(exclusive),
          }
    return withoutUndefined({
      ...(contract.kind in KINDS ? KINDS[contract.kind as keyof typeof KINDS] : { type: contract.kind, format }),
      ...{
        minLength,
        maxLength,
        pattern: (pattern ?? (contract.xml.type === 'QName' ? undefined : lexicalFormOf(contract)?.pattern))?.source,
      },
      ...bound('minimum', 'exclusiveMinimum', minimum, exclusiveMinimum),
      ...bound('maximum', 'exclusiveMaximum', maximum, exclusiveMaximum),
    })
  }
}

/** The schema of an object with these members. `others` is for those that it does not name. */
export function objectSchema(properties: Property[], others?: Members | false): Members {
  const required = properties.filter((property) => property[2]).map(([name]) => name)
  return withoutUndefined({
    type: 'object',
    properties: Object.fromEntries(properties.map(([name, schema]) => [name, schema])),
    required: required.length > 0 ? required : undefined,
    additionalProperties: others,
  })
}

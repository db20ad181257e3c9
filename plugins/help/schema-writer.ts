// What the JSON Schemas of a contract's JSON and of its XML share: scalars, null and recursion.
import type { Contract, ScalarContract } from '../../schemas/contract/contract.js'
import type { Members } from '../../schemas/values/objects.js'

/** Where recursive types are defined, and how null is said. */
export interface Target {
  definitions: Members
  pointer: string
  /** OpenAPI 3.0 has `nullable`, and booleans for exclusive bounds. */
  openapi30?: boolean
}

const KINDS = {
  date: { type: 'string', format: 'date-time' },
  int64: { type: 'integer', format: 'int64' },
  decimal: { type: 'number', format: 'decimal' },
  bytes: { type: 'string', format: 'byte' },
}

export function withoutUndefined(members: Members): Members {
  return Object.fromEntries(Object.entries(members).filter(([, value]) => value !== undefined))
}

export class SchemaWriter<Node> {
  readonly target: Target
  readonly #open = new Set<Node>()
  readonly #defined = new Map<Node, string>()

  constructor(target: Target) {
    this.target = target
  }

  /** The schema that `make` gives, in place; or, if the node turns out to contain itself, a reference to it. */
  once(node: Node, wished: string | undefined, make: () => Members): Members {
    const { definitions, pointer } = this.target
    if (this.#open.has(node) && !this.#defined.has(node)) {
      const base = (wished ?? 'Recursive').replace(/[^\w.-]/g, '_')
      let name = base
      for (let count = 2; name in definitions; count++) name = base + count
      definitions[name] = {}
      this.#defined.set(node, name)
    }
    if (!this.#defined.has(node)) {
      this.#open.add(node)
      const schema = make()
      this.#open.delete(node)
      if (!this.#defined.has(node)) return schema
      definitions[this.#defined.get(node) as string] = schema
    }
    return { $ref: pointer + this.#defined.get(node) }
  }

  /** A reference takes no other keywords beside it. */
  annotated(schema: Members, notes: Members): Members {
    const given = withoutUndefined(notes)
    return '$ref' in schema && Object.keys(given).length > 0 ? { allOf: [schema], ...given } : { ...schema, ...given }
  }

  nullable(schema: Members): Members {
    const values = Array.isArray(schema.enum) ? { enum: [...(schema.enum as unknown[]), null] } : {}
    if (this.target.openapi30) return this.annotated(schema, { nullable: true, ...values })
    return typeof schema.type === 'string'
      ? { ...schema, type: [schema.type, 'null'], ...values }
      : { anyOf: [schema, { type: 'null' }] }
  }

  tuple(items: Members[]): Members {
    const each = items.length > 0 ? { anyOf: items } : {}
    return {
      type: 'array',
      ...(this.target.openapi30 || items.length === 0 ? { items: each } : { prefixItems: items }),
      maxItems: items.length,
    }
  }

  notes({ name, description, facets }: Contract): Members {
    return withoutUndefined({ title: name, description, minItems: facets.minItems, maxItems: facets.maxItems })
  }

  scalar(contract: ScalarContract): Members {
    if (contract.kind === 'null') return this.target.openapi30 ? { nullable: true, enum: [null] } : { type: 'null' }
    if (contract.kind === 'enum') {
      const types = new Set(contract.values.map((value) => typeof value))
      if (types.size === 0) return { not: {} }
      return withoutUndefined({ type: types.size === 1 ? [...types][0] : undefined, enum: contract.values })
    }
    const { format, minLength, maxLength, pattern, minimum, maximum, exclusiveMinimum, exclusiveMaximum } =
      contract.facets
    const bound = (key: string, exclusiveKey: string, inclusive: unknown, exclusive: number | undefined): Members =>
      this.target.openapi30 && exclusive !== undefined
        ? { [key]: exclusive, [exclusiveKey]: true }
        : { [key]: inclusive === undefined ? undefined : Number(inclusive), [exclusiveKey]: exclusive }
    return withoutUndefined({
      ...(contract.kind in KINDS ? KINDS[contract.kind as keyof typeof KINDS] : { type: contract.kind, format }),
      ...{ minLength, maxLength, pattern: pattern?.source },
      ...bound('minimum', 'exclusiveMinimum', minimum, exclusiveMinimum),
      ...bound('maximum', 'exclusiveMaximum', maximum, exclusiveMaximum),
    })
  }
}

export function objectSchema(
  properties: [name: string, schema: Members, required: boolean][],
  others?: Members | false,
): Members {
  const required = properties.filter((property) => property[2]).map(([name]) => name)
  return withoutUndefined({
    type: 'object',
    properties: Object.fromEntries(properties.map(([name, schema]) => [name, schema])),
    required: required.length > 0 ? required : undefined,
    additionalProperties: others,
  })
}

export function anyOf(options: Members[]): Members | undefined {
  return options.length > 1 ? { anyOf: options } : options[0]
}

// A route's schemas, as the contracts that formats work from and the projections that validators do.
import type { FastifyInstance, FastifySchema } from 'fastify'
import { NO_CONTRACT, type Contract } from '../../schemas/contract/contract.js'
import { NotUnderstood, jsonSchemaOf } from '../../schemas/contract/read/json-schema.js'
import { contractOf } from '../../schemas/contract/read/schema.js'
import { standardJsonSchemaOf, type Direction } from '../../schemas/contract/read/standard-schema.js'
import { isRich } from '../../schemas/contract/traits.js'
import { projectionOf, type Projected, type ProjectionOptions } from '../../schemas/validation/projection.js'
import { cached, isObject, type Members } from '../../schemas/values/objects.js'

/** The contract of a schema that gives no JSON Schema. Only the app's compilers can apply it. */
export const FOREIGN: Contract = { ...NO_CONTRACT }

// By instance, since `$ref` means what that instance's shared schemas say.
const results = new WeakMap<FastifyInstance, Map<string, WeakMap<object, { value: unknown }>>>()

/** Works on a schema once. `unresolved` is for one that only the app's compiler can understand. */
function once<T>(instance: FastifyInstance, work: string, schema: unknown, make: () => T, unresolved: T): T {
  const attempt = (): { value: T } => {
    try {
      return { value: make() }
    } catch (error) {
      if (error instanceof NotUnderstood) return { value: unresolved }
      throw error
    }
  }
  if (!isObject(schema)) return attempt().value
  const byWork = cached(results, instance, () => new Map<string, WeakMap<object, { value: unknown }>>())
  const bySchema = cached(byWork, work, () => new WeakMap<object, { value: unknown }>())
  return cached(bySchema, schema, attempt).value as T
}

const foreignContracts = new WeakSet<Contract>([FOREIGN])
const converted = { input: new WeakMap<object, Contract>(), output: new WeakMap<object, Contract>() }

/** Whether it is the contract of another library's schema, such as Zod's. That library validates and converts. */
export const isForeign = (contract: Contract): boolean => foreignContracts.has(contract)

function foreignContract(schema: unknown, direction: Direction): Contract {
  if (Object(schema) !== schema) return FOREIGN
  return cached(converted[direction], schema as object, () => {
    try {
      const jsonSchema = standardJsonSchemaOf(schema, direction)
      const contract = jsonSchema && contractOf(jsonSchema)
      if (!contract || contract.kind === 'unknown' || isRich(contract)) return FOREIGN
      foreignContracts.add(contract)
      return contract
    } catch {
      // The app's compilers can apply the schema, so its routes work, with untyped XML and forms.
      return FOREIGN
    }
  })
}

/** The contract of one of a route's schemas. */
export function contractFor(
  instance: FastifyInstance,
  schema: unknown,
  transforms = true,
  direction: Direction = 'output',
): Contract {
  if (schema !== undefined && jsonSchemaOf(schema) === undefined) return foreignContract(schema, direction)
  const read = (): Contract => contractOf(schema, () => instance.getSchemas(), { transforms })
  return once(instance, `contract ${transforms}`, schema, read, FOREIGN)
}

/** What a validator is given in place of one of a route's schemas, if not the schema itself. */
export function projectionFor(
  instance: FastifyInstance,
  schema: unknown,
  options: ProjectionOptions,
): Projected | undefined {
  const project = (): Projected | undefined => projectionOf(schema, () => instance.getSchemas(), options)
  return once(
    instance,
    `projection ${options.portable} ${options.lowerCase} ${options.timeSpans} ${options.forReplies}`,
    schema,
    project,
    undefined,
  )
}

/** The schemas by media type, if this is a `content` map. */
export function contentOf(schema: unknown): [mediaType: string, schema: unknown][] | undefined {
  if (!isObject(schema) || !isObject(schema.content) || jsonSchemaOf(schema) === undefined) return undefined
  return Object.entries(schema.content).map(([mediaType, entry]) => [mediaType, (entry as Members | undefined)?.schema])
}

/** All of a route's schemas. A `content` map stands as it is. */
export function schemasOf(schema: FastifySchema = {}): unknown[] {
  const { body, params, querystring, query, headers, response } = schema as Members
  const responses = isObject(response) ? Object.values(response) : []
  return [body, params, querystring, query, headers, ...responses].filter((each) => each !== undefined)
}

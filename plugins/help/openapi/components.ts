// Rewrites the shared schemas in @fastify/swagger's document as they are on the wire, under the names that it gave them.
import type { FastifyInstance } from 'fastify'
import { nameInId } from '../../../schemas/contract/read/json-schema.js'
import { outlineOf, sharedSchemasOf, type SharedSchema } from '../../../schemas/contract/shared.js'
import { stripAnnotations } from '../../../schemas/validation/projection.js'
import { SchemaError } from '../../../schemas/values/fault.js'
import { isObject, put, type Members } from '../../../schemas/values/objects.js'
import { FOREIGN, contractFor } from '../../core/route-schemas.js'
import { routeTableOf, type Route, type RouteTable } from '../../core/routes.js'
import { scopeOf, type Scope } from '../../core/scope.js'
import { jsonFormat } from '../../formats/json/format.js'
import { Definitions } from '../schemas/definitions.js'
import { jsonSchemaFor } from '../schemas/json-schema.js'
import type { Version } from '../schemas/keywords.js'
import type { Target } from '../schemas/writer.js'

interface Copy {
  name: string
  title: unknown
  outline: string
}

// A transform is not told what the `refResolver` called a schema, and the copy has no id. So it is known by its
// outline and, from the surest sign to the weakest, by these. Twins come in the order in which they were added.
const SIGNS: ((copy: Copy, shared: SharedSchema) => boolean)[] = [
  ({ name }, { id }) => name === id,
  // The default resolver makes the id the title of a schema that has none.
  ({ title }, { id, title: own }) => own === undefined && (title === id || title === `${id}#`),
  ({ name }, { id }) => name === nameInId(id),
  ({ title }, shared) => title === shared.title,
]

/** The named schemas of one OpenAPI or Swagger document. */
export class Components implements Target {
  readonly definitions: Definitions
  readonly version: Version
  /** Those that no shared schema has been found for yet. */
  readonly #copies: Set<Copy>
  readonly #found = new Set<string>()
  readonly #tables = new Set<RouteTable>()

  constructor(schemas: Members, version: Version) {
    this.definitions = new Definitions(schemas, version === '2.0' ? '#/definitions/' : '#/components/schemas/')
    this.version = version
    const copies = Object.entries(schemas).filter((entry): entry is [string, Members] => isObject(entry[1]))
    this.#copies = new Set(copies.map(([name, copy]) => ({ name, title: copy.title, outline: outlineOf(copy) })))
    for (const [, copy] of copies) stripAnnotations(copy)
  }

  /** Takes in the shared schemas of every scope that has routes, in the route's tree of scopes. */
  include({ instance }: Route): void {
    const table = routeTableOf(scopeOf(instance) as Scope)
    if (this.#tables.has(table)) return
    this.#tables.add(table)
    for (const each of new Set(table.routes.map((route) => route.instance))) {
      for (const id of this.#place(sharedSchemasOf(each.getSchemas()))) this.#rewrite(each, id)
    }
  }

  /** Finds the copies of these schemas, and gives the ids that now have a place. */
  #place(schemas: SharedSchema[]): string[] {
    const places = new Map<string, string>()
    for (const sign of SIGNS) {
      for (const shared of schemas.filter(({ id }) => !this.#found.has(id))) {
        const copy = [...this.#copies].find((each) => each.outline === shared.outline && sign(each, shared))
        if (!copy) continue
        this.#copies.delete(copy)
        this.#found.add(shared.id)
        places.set(shared.id, copy.name)
        // @fastify/swagger lifts a schema's own definitions out of it.
        for (const { key, id } of shared.definitions) {
          const name = `${copy.name}-${key}`
          if (Object.hasOwn(this.definitions.schemas, name)) places.set(id, name)
        }
      }
    }
    for (const [id, name] of places) this.definitions.places.set(id, name)
    return [...places.keys()]
  }

  /** The place is for the JSON of the scope's settings. */
  #rewrite(instance: FastifyInstance, id: string): void {
    const { places, schemas } = this.definitions
    if (!places.has(id)) return
    const { active, settings } = (scopeOf(instance) as Scope).final()
    const options = active.find(({ format }) => format === jsonFormat)?.options ?? {}
    try {
      const contract = contractFor(instance, { $ref: id }, settings.transforms)
      const schema = contract === FOREIGN ? undefined : jsonSchemaFor(contract, options, this)
      // It is only another name for a schema, so no definition has taken its place.
      if (schema && places.has(id)) put(schemas, places.get(id) as string, schema)
    } catch (error) {
      // No route of ours uses it, or the app would not have started.
      if (!(error instanceof SchemaError)) throw error
    }
    places.delete(id)
  }
}

// The named schemas of one document. Each is defined once, however many routes and formats lead to it.
import { pointerStep } from '../../../schemas/contract/read/json-schema.js'
import { cached, put, type Members } from '../../../schemas/values/objects.js'

/** A schema that is referred to. It stands as the value of `$ref` until `Definitions` gives it a name. */
export class Definition {
  /** The name that it would like. */
  readonly name: string
  /** Of the shared schema that it describes. */
  readonly id?: string
  schema: Members = {}

  constructor(name: string, id?: string) {
    this.name = name.replace(/[^\w.-]/g, '_')
    this.id = id
  }
}

function stringify(schema: Members, refer: (definition: Definition) => string): string {
  return JSON.stringify(schema, (_key, value: unknown) => (value instanceof Definition ? refer(value) : value))
}

/** Names definitions, and keeps them in a document's `components.schemas`, `definitions` or `$defs`. */
export class Definitions {
  readonly schemas: Members
  /** By id, the names that the document has for shared schemas. The first definition with that id takes the place. */
  readonly places = new Map<string, string>()
  readonly #pointer: string
  readonly #texts = new Map<string, number>()
  readonly #contents = new WeakMap<Definition, { text: number; uses: Definition[] }>()
  readonly #bySignature = new Map<string, string>()
  readonly #names = new WeakMap<Definition, string>()

  constructor(schemas: Members, pointer: string) {
    this.schemas = schemas
    this.#pointer = pointer
  }

  /** A copy of the schema with real references. What they lead to is added to the document, unless it is there. */
  link(schema: Members): Members {
    return JSON.parse(stringify(schema, (each) => this.#pointer + pointerStep(this.#nameOf(each)))) as Members
  }

  #nameOf(definition: Definition): string {
    return cached(this.#names, definition, () => {
      const signature = this.#signatureOf(definition)
      const known = this.#bySignature.get(signature)
      if (known !== undefined) return known
      const name = this.#newName(definition)
      // Noted before it is linked, so that a recursive one finds itself.
      this.#bySignature.set(signature, name)
      put(this.schemas, name, {})
      put(this.schemas, name, this.link(definition.schema))
      return name
    })
  }

  #newName({ name: wished, id = '' }: Definition): string {
    const place = this.places.get(id)
    this.places.delete(id)
    let name = wished
    for (let count = 2; Object.hasOwn(this.schemas, name); count++) name = wished + count
    return place ?? name
  }

  /** Equal for definitions that say the same, in all that they lead to as well. */
  #signatureOf(root: Definition): string {
    const reached = new Set([root])
    for (const definition of reached) for (const used of this.#contentOf(definition).uses) reached.add(used)
    const texts = new Set([...reached].map((definition) => this.#contentOf(definition).text))
    return [this.#contentOf(root).text, ...[...texts].sort((a, b) => a - b)].join()
  }

  #contentOf(definition: Definition): { text: number; uses: Definition[] } {
    return cached(this.#contents, definition, () => {
      const uses: Definition[] = []
      const text = stringify({ id: definition.id, schema: definition.schema }, (used) => {
        uses.push(used)
        return used.id ?? ''
      })
      return { text: cached(this.#texts, text, () => this.#texts.size), uses }
    })
  }
}

// Leads a place in a projection back to the schema that the user wrote, so that errors name that one.
import { pointerStep, type RawSchema } from '../contract/read/json-schema.js'
import { cached, isObject, type Members } from '../values/objects.js'

const stepOf = (segment: string): string => decodeURIComponent(segment).replaceAll('~1', '/').replaceAll('~0', '~')

const child = (node: unknown, step: string): unknown =>
  typeof node === 'object' && node !== null ? (node as Members)[step] : undefined

/** The steps from a schema to one within it. One schema may stand in several places, so `likely` is tried first. */
function stepsTo(from: object, to: object, likely: string[]): string[] {
  if (from === to) return []
  if (likely.reduce(child, from) === to) return likely
  const paths = new Map<unknown, string[]>([[from, []]])
  for (const [node, path] of paths) {
    if (node === to) return path
    for (const [key, value] of Object.entries(node as Members)) {
      if (typeof value === 'object' && value !== null && !paths.has(value)) paths.set(value, [...path, key])
    }
  }
  return likely
}

interface Root {
  projected: RawSchema
  source: RawSchema
  /** The `$ref` by which the user's schema names it. */
  reference: string
}

/** What each part of one projection was made from. */
export class Origins {
  readonly #sources = new Map<unknown, RawSchema>()
  readonly #roots = new Map<string, Root>()
  readonly #paths = new Map<string, string | null>()

  /** The first note on a schema holds. Gives `projected`. */
  note(projected: RawSchema, source: RawSchema): RawSchema {
    if (!this.#sources.has(projected)) this.#sources.set(projected, source)
    return projected
  }

  /** Notes that `copy` stands for whatever `projected` does. Gives `copy`. */
  noteCopy(copy: RawSchema, projected: unknown): RawSchema {
    const source = this.#sources.get(projected)
    return source ? this.note(copy, source) : copy
  }

  /** Notes a schema that paths may start from: the whole one under `#`, or one that is referred to by `id`. */
  noteRoot(id: string, root: Root): void {
    this.#roots.set(id, root)
  }

  /** The user's `schemaPath` for one of Ajv's, or null for a condition that is ours and says nothing more. */
  pathOf(schemaPath: string): string | null {
    return cached(this.#paths, schemaPath, () => {
      const [id = '', ...segments] = schemaPath.split('/')
      const named = this.#roots.get(id)
      // Ajv starts again from `#` within a schema that it compiles as a function of its own.
      for (const root of id === '#' ? this.#roots.values() : named ? [named] : []) {
        const steps = this.#walk(root, segments.map(stepOf))
        if (!steps) continue
        const keyword = segments.at(-1)
        if (keyword === 'if' && child(steps.reduce(child, root.source), keyword) === undefined) return null
        return [named?.reference, ...steps.map(pointerStep), keyword].join('/')
      }
      return schemaPath
    })
  }

  /** The user's steps for all but the last, which is the keyword. */
  #walk(root: Root, steps: string[]): string[] | undefined {
    const result: string[] = []
    let node: unknown = root.projected
    let { source } = root
    let pending: string[] = []
    for (const [index, step] of steps.entries()) {
      const next = this.#sources.get(node)
      if (next) result.push(...stepsTo(source, next, pending))
      if (next) [source, pending] = [next, []]
      if (index === steps.length - 1) break
      node = child(node, step)
      pending.push(step)
    }
    const isThere = isObject(node) ? (steps.at(-1) as string) in node : node === false
    return isThere ? [...result, ...pending] : undefined
  }
}

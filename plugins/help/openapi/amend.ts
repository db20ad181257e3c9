// @fastify/swagger builds an operation from a fixed list of keys, which lacks a body's `encoding` and a single
// parameter's `style`, and it calls no transform afterwards. So they are added as it stores the operation.
import { isObject, type Members } from '../../../schemas/values/objects.js'

/** What to add to an operation. It is JSON, so the document is valid even if this stays in it. */
export interface Amendments {
  /** By media type. */
  bodies: Record<string, Members>
  /** By name. */
  query: Record<string, Members>
}

interface Operation {
  [KEY]?: Amendments
  parameters?: Members[]
  requestBody?: { content: Record<string, Members | undefined> }
}

// Extensions are copied from a route's schema to its operation.
const KEY = 'x-formats-amendments'

function apply(operation: Operation): void {
  const { bodies = {}, query = {} } = operation[KEY] ?? {}
  delete operation[KEY]
  for (const [type, more] of Object.entries(bodies)) Object.assign(operation.requestBody?.content[type] ?? {}, more)
  for (const [name, more] of Object.entries(query)) {
    const parameter = operation.parameters?.find((each) => each.in === 'query' && each.name === name)
    Object.assign(parameter ?? {}, more)
  }
}

function watchNextPath(document: { paths?: object }): void {
  const { paths = {} } = document
  document.paths = new Proxy(paths, {
    set(_paths, url, item: Members) {
      document.paths = paths
      const operations = [...Object.values(item), ...Object.values((item.additionalOperations ?? {}) as Members)]
      for (const operation of operations.filter(isObject)) apply(operation)
      return Reflect.set(paths, url, item)
    },
  })
}

/** Has the operation that is made from a transformed `schema` amended. */
export function amend(schema: object, document: { paths?: object }, amendments: Amendments): void {
  if (Object.values(amendments).every((each: object) => Object.keys(each).length === 0)) return
  // It is not read for a route that is hidden, whose operation is never stored.
  Object.defineProperty(schema, KEY, {
    enumerable: true,
    configurable: true,
    get() {
      watchNextPath(document)
      return amendments
    },
  })
}

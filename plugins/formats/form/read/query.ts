// A query string by the rules for forms. Fastify's parser leaves `place[town]` and `ids[]` as keys.
import type { Contract } from '../../../../schemas/contract/contract.js'
import { isNested } from '../../../../schemas/contract/traits.js'
import { isObject, lazy, type Members } from '../../../../schemas/values/objects.js'
import type { Limits } from '../../../../schemas/values/limits.js'
import type { ReadContext } from '../../format.js'
import { formReader } from './document.js'
import { fieldsOfFlat } from './fields.js'
import { parsedFormReader } from './parsed.js'

/** Makes the step that reads a whole query. Keys that the contract does not name stay as they are. */
export function wholeQueryReader(contract: Contract, limits: Limits): (query: unknown) => unknown {
  const read = lazy(() => parsedFormReader(contract))
  return (query) => {
    const context: ReadContext = { mediaType: '', limits }
    const plain = read()(query, context)
    return isObject(plain) ? { ...context.undeclared, ...plain } : plain
  }
}

/** Makes the step that reads only the members that are objects, if the contract has any. It changes nothing else. */
export function nestedQueryReader(contract: Contract, limits: Limits): ((query: unknown) => unknown) | undefined {
  if (contract.kind !== 'object') return undefined
  const { closed } = contract
  const readers = contract.members
    .filter((member) => isNested(member.contract))
    .map((member) => ({
      name: member.wireName,
      read: lazy(() => formReader({ kind: 'object', members: [member], extras: [], closed, xml: {}, facets: {} })),
    }))
  if (readers.length === 0) return undefined
  const declared = new Set(contract.members.map((member) => member.wireName))

  return (query) => {
    if (!isObject(query)) return query
    for (const { name, read } of readers.filter((each) => query[each.name] === undefined)) {
      const isWithin = (key: string): boolean => key.startsWith(`${name}[`) || key.startsWith(`${name}.`)
      const keys = Object.keys(query).filter((key) => isWithin(key) && !declared.has(key))
      const fields = fieldsOfFlat(keys.map((key) => [key, query[key]]))
      if (fields.length > 0) Object.assign(query, read()(fields, { mediaType: '', limits }) as Members)
      if (closed) for (const key of keys) delete query[key]
    }
    return query
  }
}

// A multipart body that @fastify/multipart has made keys and values of, read by the rules for forms.
// The tree holds only text, so a placeholder stands in it for each file, and for each part that was JSON.
import { randomBytes } from 'node:crypto'
import { platform } from '#platform'
import type { Contract } from '../../../../schemas/contract/contract.js'
import { allowsNull, nonNull, isRich, itemOf } from '../../../../schemas/contract/traits.js'
import { tolerating } from '../../../../schemas/values/mistakes.js'
import { LOOSE } from '../../../../schemas/values/scalars/from-parser.js'
import { Fault } from '../../../../schemas/values/fault.js'
import { parseJsonText } from '../../../../schemas/values/walk/json-text.js'
import { normalizer } from '../../../../schemas/values/walk/normalize.js'
import { isObject, lazy, put, take, type Members } from '../../../../schemas/values/objects.js'
import type { TolerantContext } from '../../bind.js'
import { decodeText } from '../../charset.js'
import type { ReadContext, Reader } from '../../format.js'
import type { Read } from './context.js'
import { formReader } from './document.js'
import { fieldsOfFlat, NO_FILE } from './fields.js'

/** Those of the body that is being read, by placeholder. */
let attachments = new Map<string, unknown>()

/** How the lists that came from its files were read. */
let tables = new Map<unknown, ReadContext>()

/** After any byte-order mark and white space, in any Unicode charset. */
const STARTS_AS_JSON = /^[\0\s\xEF\xBB\xBF\xFE\xFF]*[[{]/

const isData = (value: unknown): boolean =>
  Array.isArray(value) || (isObject(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value) as object))

/** With `attachFieldsToBody: true` a value is the plugin's own record of a part, and `onFile` may put anything. */
const isValue = (value: unknown): boolean =>
  typeof value !== 'object' ||
  value === null ||
  value instanceof Uint8Array ||
  (isData(value) && !('fieldname' in value && 'fields' in value))

/** Whether the body is as `attachFieldsToBody: 'keyValues'` makes it. */
export function isKeyValues(body: unknown): body is Members {
  return isObject(body) && isData(body) && Object.values(body).flat().every(isValue)
}

/** An object with no members is how apps declare a file for Ajv. Any other object wants the file's JSON. */
function describesObjects(contract: Contract): boolean {
  const inner = nonNull(contract)
  if (inner.kind === 'union') return inner.options.some(describesObjects)
  if (inner.kind === 'record') return inner.value.kind !== 'unknown'
  return inner.kind === 'variants' || (inner.kind === 'object' && inner.members.length + inner.extras.length > 0)
}

/** Gives the reader of a file that is a table with the contract's rows. */
export type TableReaders = (list: Contract) => Reader | undefined

function withAttachments(contract: Contract, read: Read, tableReaderOf: TableReaders): Read {
  const inner = nonNull(contract)
  const isList = inner.kind === 'list' || inner.kind === 'tuple'
  const takesFile = (type: Contract): boolean =>
    type.kind === 'bytes' || (type.kind === 'union' && type.options.map(nonNull).some(takesFile))
  const isForFiles = takesFile(inner.kind === 'list' ? nonNull(inner.item) : inner)
  const isForJson = !isForFiles && describesObjects(itemOf(contract))
  const normalize = lazy(() => normalizer(contract, LOOSE))
  const readTable = lazy(() => (inner.kind === 'list' ? tableReaderOf(inner) : undefined))
  return (node, depth, tally) => {
    const placeholder = node.size === 0 && node.valueCount === 1 ? node.value : undefined
    if (!placeholder || !attachments.has(placeholder)) return read(node, depth, tally)
    const content = attachments.get(placeholder)
    const isFile = content instanceof Uint8Array
    // A browser sends an empty file for an input in which none was chosen.
    if (isFile && (isForFiles || isForJson) && content.length === 0)
      return isList ? [] : allowsNull(contract) ? null : undefined
    if (isFile && isForJson) {
      const readFile = STARTS_AS_JSON.test(platform.toText(content.subarray(0, 100), 'latin1'))
        ? undefined
        : readTable()
      if (readFile) {
        const context: ReadContext = { mediaType: '', limits: node.limits }
        const rows = readFile(platform.toBuffer(content), context)
        tables.set(rows, context)
        return rows
      }
      const value = parseJsonText(decodeText(content), node.limits)
      if (value === undefined) throw new Fault('value', 'must be an object, found a file that is no JSON')
      return normalize()(value)
    }
    if (isList && !Array.isArray(content) && content !== null) return read(node, depth, tally)
    return (isFile ? isForFiles : isRich(contract)) ? normalize()(content) : content
  }
}

/** Puts back what the placeholders stand for, where no contract has asked for it. */
function withAttachmentsRestored(value: unknown): unknown {
  if (typeof value === 'string') return attachments.has(value) ? attachments.get(value) : value
  if (tables.has(value)) return value
  if (Array.isArray(value)) return value.map(withAttachmentsRestored)
  if (!isObject(value) || value instanceof Uint8Array) return value
  for (const [key, member] of Object.entries(value)) put(value, key, withAttachmentsRestored(member))
  return value
}

/** Finds the row in a file for a path into the body. */
function locator(body: unknown, files: typeof tables): ReadContext['locate'] {
  return (path) => {
    for (
      let [value, depth] = [body, 0];
      isObject(value) || Array.isArray(value);
      value = take(value as Members, path[depth++] ?? '')
    )
      if (files.has(value)) return files.get(value)?.locate?.(path.slice(depth))
    return undefined
  }
}

/** Gives the plain value. Fields that the contract does not name stay, as the plugin gave them. */
export function uploadReader(
  contract: Contract,
  tableReaderOf: TableReaders,
): (body: Members, context: TolerantContext) => unknown {
  const read = formReader(contract, (type, inner) => withAttachments(type, inner, tableReaderOf))
  return (body, context) => {
    const textOf = (value: unknown): string => {
      if (typeof value === 'string') return value
      // It is base64, so that it rules out no option of a union that has bytes.
      const placeholder =
        value instanceof Uint8Array && value.length === 0 ? NO_FILE : randomBytes(18).toString('base64')
      attachments.set(placeholder, value)
      return placeholder
    }
    try {
      const value = tolerating(context.faults, () => read(fieldsOfFlat(Object.entries(body), textOf), context))
      context.locate = locator(value, tables)
      context.nonFinite = [...tables.values()].some(({ nonFinite }) => nonFinite)
      return withAttachmentsRestored(isObject(value) ? Object.assign(value, context.undeclared) : value)
    } finally {
      attachments = new Map()
      tables = new Map()
    }
  }
}

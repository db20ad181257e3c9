// References between elements. With .NET's `z:Ref`, an element has the value of the earlier element with that `z:Id`.
// SOAP's `href` is followed by hrefs.ts.
import { Fault, quote } from '../../../../schemas/values/fault.js'
import { checkLimits } from '../../../../schemas/values/limits.js'
import { cached } from '../../../../schemas/values/objects.js'
import type { Content } from '../layout/layout.js'
import { SERIALIZATION } from '../layout/type-names.js'
import type { Attribute } from '../syntax/attributes.js'
import type { Cursor } from '../syntax/cursor.js'
import type { Read } from './context.js'

/** References may stand for this many characters, and for as many as the document has times the factor. */
const [ALLOWANCE, FACTOR] = [2 ** 21, 4]
const SOAP_ENCODING = /\/soap(\/encoding\/|-encoding)$/

interface References {
  /** A target with no size is still being read. The size counts what the references within it stand for. */
  targets: Map<string, { value?: unknown; size?: number }>
  added: number
}

/** Which references an element may be. A contract that has their attributes as members reads them as they are. */
export interface ReferenceKinds {
  dotnet: boolean
  href: boolean
}

/** The references that an element of this content may be. */
export function referenceKinds(content: Content): ReferenceKinds {
  const fields = content.kind === 'object' ? content.fields : []
  const isKept = content.kind === 'raw' || fields.some(({ place }) => place === 'attributes')
  return {
    dotnet: !isKept && !fields.some(({ namespace }) => namespace === SERIALIZATION),
    href: !fields.some(({ place, local }) => place === 'attribute' && local === 'href'),
  }
}

const documents = new WeakMap<Cursor, References>()
const referencesOf = (cursor: Cursor): References => cached(documents, cursor, () => ({ targets: new Map(), added: 0 }))

/** Forgets the ids so far. The rows of a stream are not kept, so no later row can refer to them. */
export const forgetReferences = (cursor: Cursor): boolean => documents.delete(cursor)

/** The `id` of the element that the cursor is on, in either version of SOAP. */
export const idOf = ({ attributes }: Cursor): string | undefined =>
  attributes.find(({ local, namespace }) => local === 'id' && (namespace === '' || SOAP_ENCODING.test(namespace)))
    ?.value

const hrefOf = ({ local, namespace, value }: Attribute): string | undefined =>
  local === 'href' && namespace === '' && value.startsWith('#')
    ? value.slice(1)
    : local === 'ref' && SOAP_ENCODING.test(namespace)
      ? value.replace(/^#/, '')
      : undefined

/** Counts what a reference stands for against the document's bound. */
export function grow(size: number, cursor: Cursor): void {
  if ((referencesOf(cursor).added += size) > ALLOWANCE + FACTOR * cursor.source.length)
    throw new Fault('items', 'has references that would make the document too large', cursor.start)
}

/** The fault of a reference to an element that contains it. */
export const cycle = (id: string, { start }: Cursor): Fault =>
  new Fault('cycle', `refers to ${quote(id)}, which contains it`, start)

/** The value is shared, but each later walk visits it again. So its size counts against a bound. */
function followDotnet(id: string, cursor: Cursor, references: References): unknown {
  const target = references.targets.get(id)
  if (!target) throw new Fault('value', `refers to ${quote(id)}, which no earlier member has as its id`, cursor.start)
  if (target.size === undefined) throw cycle(id, cursor)
  grow(target.size, cursor)
  checkLimits(target.value, cursor.limits, cursor.depth)
  cursor.pass()
  return target.value
}

/** Reads an element that has attributes, and so may have an id or be a reference. */
export function readWithReferences(cursor: Cursor, read: Read, kinds: ReferenceKinds, name?: string): unknown {
  const { attributes, start } = cursor
  for (const attribute of kinds.href ? attributes : []) {
    if (!cursor.followHref) break
    const id = hrefOf(attribute)
    if (id !== undefined && cursor.isEmpty())
      return cursor.followHref(id, cursor, () => readWithReferences(cursor, read, kinds))
    if (
      SOAP_ENCODING.test(attribute.namespace) &&
      /^(position|offset)$/.test(attribute.local) &&
      attribute.value !== '[0]'
    )
      throw new Fault('value', 'must be a whole array, found a sparse or a partial one', start)
  }
  const mark =
    kinds.dotnet &&
    attributes.find(({ local, namespace }) => namespace === SERIALIZATION && (local === 'Id' || local === 'Ref'))
  if (!mark) return read(cursor, name)
  const references = referencesOf(cursor)
  if (mark.local === 'Ref') return followDotnet(mark.value, cursor, references)
  const before = references.added
  references.targets.set(mark.value, {})
  const value = read(cursor, name)
  references.targets.set(mark.value, { value, size: cursor.position - start + references.added - before })
  return value
}

// From a document straight to the plain value, led by the layout.
import { platform } from '#platform'
import { compiler } from '../../../../schemas/values/compile.js'
import type { ScalarContract } from '../../../../schemas/contract/contract.js'
import { Fault, mismatch } from '../../../../schemas/values/fault.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { oneOf, present, type Spelling } from '../../../../schemas/values/scalars.js'
import { textReader } from '../../../../schemas/values/text.js'
import { allowsNull, isUndeclared } from '../../../../schemas/contract/traits.js'
import { decodeText, isWideName } from '../../charset.js'
import type { ReadContext, Reader } from '../../format.js'
import { Cursor } from '../syntax/cursor.js'
import type { Content, Element, Slot, VariantsContent } from '../layout/layout.js'
import type { XmlOptions } from '../options.js'
import { readAny, skipNil } from './any.js'
import { dictionaryReader, listReader, recordReader, tupleReader } from './collections.js'
import { objectReader } from './object.js'
import { unionReader } from './union.js'
import { noteNonFinite, withPosition, type Read, type Reading } from './context.js'
import { placeOf } from '../syntax/scanner.js'

const DECLARED_ENCODING = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]+)["']/

function scalarReader(contract: ScalarContract, nothing: null | undefined, spelling: Spelling): Read {
  const read = contract.kind === 'string' ? undefined : textReader(contract, spelling)
  return (cursor) => {
    if (cursor.nil) return skipNil(cursor) ?? nothing
    const text = cursor.text()
    return read ? (noteNonFinite(cursor, read(text)) ?? nothing) : text
  }
}

function variantsReader({ contract, options }: VariantsContent, contentReader: (content: Content) => Read): Read {
  const readers = options.map((option) => contentReader(option.content))
  const tags = contract.variants.map((variant) => variant.tag)
  return (cursor) => {
    const type = cursor.typeName()
    const index = type ? options.findIndex((option) => option.type.local === type.local) : 0
    const read = readers[index]
    if (!read) throw mismatch(`of an xsi:type that is ${oneOf(tags)}`, cursor.type)
    const result = { [contract.discriminator]: undefined, ...(read(cursor) as Members) }
    put(result, contract.discriminator, tags[index])
    return result
  }
}

export function elementReader(root: Slot, options: XmlOptions): Read {
  const spelling = { nonFinite: options.nonFinite ?? true }
  const reading: Reading = { readerOf, spelling }
  const contentReader: (content: Content) => Read = compiler((content: Content): Read => {
    switch (content.kind) {
      case 'scalar':
        return scalarReader(content.contract, undefined, spelling)
      case 'any':
        return (cursor) => readAny(cursor, content.declared)
      case 'object':
        return objectReader(content, reading)
      case 'list':
        return listReader(content, reading)
      case 'tuple':
        return tupleReader(content.items, reading)
      case 'record':
        return recordReader(content, reading)
      case 'dictionary':
        return dictionaryReader(content, reading)
      case 'union':
        return unionReader(content, reading)
      case 'variants':
        return variantsReader(content, contentReader)
    }
  })

  function readerOf({ contract, content }: Slot): Read {
    // What a nil element gives, and an empty one that is no value of the type.
    const nothing = allowsNull(contract) ? null : undefined
    if (content.kind === 'scalar') return scalarReader(content.contract, nothing, spelling)
    const read = contentReader(content)
    return (cursor) => (cursor.nil ? skipNil(cursor) : read(cursor)) ?? nothing
  }

  return readerOf(root)
}

// A declaration that can be read as ASCII is not in UTF-16, whatever it says; .NET's StringWriter makes these.
function declaredEncoding(body: Uint8Array): string | undefined {
  const declared =
    body[1] === 0x3f ? DECLARED_ENCODING.exec(platform.toText(body.subarray(0, 200), 'latin1'))?.[1] : undefined
  return declared !== undefined && isWideName(declared) ? undefined : declared
}

/** Runs `read` on a body's root element, checks the rest, and gives any fault its line and column. */
export function readDocument<T>(body: Uint8Array, context: ReadContext, read: (cursor: Cursor) => T): T {
  const cursor = new Cursor(decodeText(body, context.charset, declaredEncoding), context.limits)
  try {
    cursor.root()
    const value = read(cursor)
    cursor.finish()
    if (cursor.nonFinite) context.nonFinite = true
    return value
  } catch (error) {
    if (error instanceof Fault) error.place = placeOf(cursor.source, error.offset ?? cursor.start)
    throw error
  }
}

export function documentReader(root: Element, options: XmlOptions): Reader {
  const read = elementReader(root, options)
  const wrap = options.wrap && escapeXmlName(options.wrap)

  function readRoot(cursor: Cursor): unknown {
    const { start } = cursor
    try {
      return present(read(cursor), root.contract)
    } catch (error) {
      throw withPosition(error, undefined, start)
    }
  }

  function readWrapped(cursor: Cursor): unknown {
    if (cursor.local !== wrap) return readRoot(cursor)
    cursor.envelopes = 1
    const value = cursor.nextChild() ? readRoot(cursor) : undefined
    if (value === undefined || cursor.nextChild()) throw new Fault('value', `must be one element inside <${wrap}>`)
    return value
  }

  // Some clients name a type on a DELETE that has no body.
  const mayBeEmpty = isUndeclared(root.contract)
  return (body, context) => (mayBeEmpty && body.length === 0 ? undefined : readDocument(body, context, readWrapped))
}

// From a document straight to the plain value, led by the layout.
import { platform } from '#platform'
import { compiler } from '../../../../schemas/values/generate/compile.js'
import { isSimpleType, strictOf } from '../../../../schemas/contract/places.js'
import type { ScalarContract, StrictRules } from '../../../../schemas/contract/contract.js'
import { Fault, excerpt, mismatch } from '../../../../schemas/values/fault.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { lazy, type Members } from '../../../../schemas/values/objects.js'
import { oneOf, requireValue, type Spelling } from '../../../../schemas/values/scalars/parse.js'
import { textReader } from '../../../../schemas/values/scalars/text.js'
import { allowsNull, isFreeText, isUndeclared, nonNull } from '../../../../schemas/contract/traits.js'
import { decodeText, isWideName, type CharsetRules } from '../../charset.js'
import type { ReadContext, Reader } from '../../format.js'
import { stepInto } from '../../../../schemas/values/walk/steps.js'
import { namespacesAgree } from '../syntax/names.js'
import { Cursor } from '../syntax/cursor.js'
import {
  contentsOf,
  optionNames,
  slotsOf,
  withoutHolderStep,
  type Content,
  type Element,
  type Field,
  type Slot,
} from '../layout/layout.js'
import type { XmlOptions } from '../options.js'
import { readAny, readNil } from './any.js'
import { dictionaryReader, recordReader, tupleReader, wrongName } from './collections.js'
import { listReader } from './list.js'
import { readWithReferences, referenceKinds } from './references.js'
import { variantsReader } from './variants.js'
import { declaresNil, nilTextTest, objectReader } from './object.js'
import { readRawContent } from './raw.js'
import { xmlTextReader } from './simple.js'
import { conditionalReader, unionReader } from './union.js'
import { freeName, noteNonFinite, withPosition, type Read, type ReaderContext } from './context.js'
import { placeOf } from '../syntax/scanner.js'
import { withTagCheck } from './strict.js'

const DECLARED_ENCODING = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]+)["']/

function scalarReader(contract: ScalarContract, nothing: null | undefined, spelling: Spelling): Read {
  const read = isFreeText(contract) ? undefined : textReader(contract, spelling)
  return (cursor) => {
    if (cursor.nil) return readNil(cursor) ?? nothing
    const text = cursor.text()
    return read ? (noteNonFinite(cursor, read(text)) ?? nothing) : text
  }
}

/** Makes the reader of one element and all within it. */
export const elementReader = (root: Slot, options: XmlOptions): Read => readerContext(root, options).readerOf(root)

/** What the readers of all elements within a root share. */
export function readerContext(root: Slot, options: XmlOptions): ReaderContext {
  const spelling = { nonFinite: options.nonFinite ?? true }
  const namespaces = lazy(() => {
    const slots: (Slot & { namespace?: string })[] = [root, ...contentsOf(root).flatMap(slotsOf)]
    return new Set(slots.map(({ namespace = '' }) => namespace))
  })
  const context: ReaderContext = {
    readerOf,
    spelling,
    namespaces,
    exact: options.names === 'exact',
    impliesNull: options.omitted === 'null',
  }
  const contentReader: (content: Content) => Read = compiler((content: Content): Read => {
    if (content.conditional) return conditionalReader(content.conditional, contentReader)
    switch (content.kind) {
      case 'scalar':
        return scalarReader(content.contract, undefined, spelling)
      case 'simple': {
        const read = xmlTextReader(content.contract, spelling)
        return (cursor) => {
          const value = read(cursor.textBetween(), cursor)
          cursor.text()
          return value
        }
      }
      case 'raw':
        return (cursor) => readRawContent(cursor, content.rules)
      case 'choices': {
        const read = contentReader(content.holder)
        return (cursor) => withoutHolderStep(() => (read(cursor) as Members)[''])
      }
      case 'any':
        return (cursor) => readAny(cursor, content.declared)
      case 'object':
        return objectReader(content, context)
      case 'list':
        return listReader(content, context)
      case 'tuple':
        return tupleReader(content, context)
      case 'record':
        return recordReader(content, context)
      case 'dictionary':
        return dictionaryReader(content, context)
      case 'union':
        return unionReader(content, context)
      case 'variants':
        return variantsReader(content, (option) =>
          checked({ contract: option.contract, content: option }, contentReader(option)),
        )
    }
  })

  function checked(slot: Slot, read: Read, around?: StrictRules): Read {
    const strict = nonNull(slot.contract).strict ?? (isSimpleType(slot.contract) ? around : undefined)
    return strict ? withTagCheck(slot, strict, read) : read
  }

  function valueReader({ contract, content }: Slot): Read {
    // What a nil element gives, and an empty one that is no value of the type.
    const nothing = allowsNull(contract) ? null : undefined
    if (content.kind === 'scalar') return scalarReader(content.contract, nothing, spelling)
    const [first, second, third] = content.kind === 'union' ? content.options : []
    if (first?.content.kind === 'object' && declaresNil(first.content) && second && !third) {
      const [readWithAttributes, readOther] = [readerOf(first), readerOf(second)]
      return (cursor, name) => {
        if (!cursor.nil) return readOther(cursor, name)
        return nothing === null && cursor.attributes.length === 0 ? readNil(cursor) : readWithAttributes(cursor)
      }
    }
    const read = contentReader(content)
    const isNilText = content.kind === 'object' ? nilTextTest(content, nothing === null) : undefined
    return (cursor, name) => (cursor.nil && !isNilText?.(cursor) ? readNil(cursor) : read(cursor, name)) ?? nothing
  }

  function readerOf(slot: Slot, around?: StrictRules): Read {
    const read = checked(slot, valueReader(slot), around)
    const kinds = referenceKinds(slot.content)
    return (cursor, name) =>
      cursor.attributes.length === 0 ? read(cursor, name) : readWithReferences(cursor, read, kinds, name)
  }

  return context
}

/** A declaration that can be read as ASCII is not in UTF-16, whatever it says; .NET's StringWriter makes these. */
function declaredEncoding(body: Uint8Array): string | undefined {
  const declared =
    body[1] === 0x3f ? DECLARED_ENCODING.exec(platform.toText(body.subarray(0, 200), 'latin1'))?.[1] : undefined
  return declared !== undefined && isWideName(declared) ? undefined : declared
}

/** How XML finds its charset. */
export const XML_CHARSET: CharsetRules = { declared: declaredEncoding }

/** Runs `read` on a body's root element, checks the rest, and gives any fault its line and column. */
export function readDocument<T>(
  body: Uint8Array,
  context: ReadContext,
  read: (cursor: Cursor) => T,
  { doctype, spelling }: XmlOptions,
): T {
  const cursor = new Cursor(decodeText(body, context.charset, XML_CHARSET), context.limits)
  cursor.takesControls = spelling === 'dotnet'
  try {
    cursor.root(doctype !== false)
    const value = read(cursor)
    cursor.finish()
    if (cursor.nonFinite) context.nonFinite = true
    return value
  } catch (error) {
    if (error instanceof Fault) error.place = placeOf(cursor.source, error.offset ?? cursor.start)
    throw error
  }
}

/** Reads the element as the option of a `Choice` that it is named after. */
function optionReader(fields: Field[], options: XmlOptions): Read {
  const readers = fields.map((field) => ({ field, read: lazy(() => elementReader(field, options)) }))
  return (cursor) => {
    const named = readers.filter(({ field }) => field.local === cursor.local)
    const fits = ({ field }: (typeof named)[number]): boolean => namespacesAgree(field.namespace, cursor.namespace)
    const { field, read } = named.find((each) => each.field.namespace === cursor.namespace) ?? named.find(fits) ?? {}
    if (!field || !read) throw mismatch(`the element ${oneOf(fields.map(({ local }) => local))}`, cursor.openName())
    const { wireName } = field.member
    return { [wireName]: stepInto(wireName, () => requireValue(read()(cursor), field.contract), cursor) }
  }
}

/** Makes the check of the root's name, which only `names: 'exact'` and a `Strict` element ask for. */
export function rootNameChecker(root: Element, options: XmlOptions): (cursor: Cursor) => void {
  const names = optionNames(root.content)
  const isStrict = strictOf(root.contract) !== undefined && nonNull(root.contract).xml.name !== undefined
  const isExact =
    (options.names === 'exact' || isStrict) &&
    !root.options &&
    (!isUndeclared(root.contract) || options.root !== undefined)

  return (cursor) => {
    if (!isExact) return
    if (!isStrict && names.has(cursor.local) && cursor.local !== root.local) return
    if (cursor.local !== root.local) throw wrongName(root.local, cursor)
    if ((root.namespace === '' && !isStrict) || cursor.namespace === root.namespace) return
    throw new Fault(
      'value',
      `must be in the namespace "${root.namespace}", found it in "${excerpt(cursor.namespace, 100)}"`,
    )
  }
}

/** Makes the reader of whole XML bodies. */
export function documentReader(root: Element, options: XmlOptions): Reader {
  const read = root.options ? optionReader(root.options, options) : elementReader(root, options)
  const wrap = options.wrap && escapeXmlName(options.wrap)

  const nameOf = freeName(root)
  const checkName = rootNameChecker(root, options)

  function readRoot(cursor: Cursor): unknown {
    const { start } = cursor
    try {
      checkName(cursor)
      return requireValue(read(cursor, nameOf(cursor)), root.contract)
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
  return (body, context) =>
    mayBeEmpty && body.length === 0 ? undefined : readDocument(body, context, readWrapped, options)
}

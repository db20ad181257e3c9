// XML with no contract, by fast-xml-parser under the app's own options. It gets and gives only well-formed documents.
import { escapeXmlName } from '../../../schemas/contract/names.js'
import { Fault, faultWithDetail } from '../../../schemas/values/fault.js'
import { lazy } from '../../../schemas/values/objects.js'
import { stepInto } from '../../../schemas/values/walk/steps.js'
import type { Reader } from '../format.js'
import libraries from '../libraries.cjs'
import type { XmlOptions } from './options.js'
import { readDocument } from './read/document.js'
import { Cursor } from './syntax/cursor.js'
import { prologOf } from './write/document.js'

const UNLIMITED = { depth: Infinity, items: Infinity }
const MARKUP = /[<>&"'=/\s]/

/** Gives what `XMLParser` gives, once the body has passed our checks and limits. */
export function libraryReader({ parser: options, doctype }: XmlOptions): Reader {
  const parser = lazy(() => new (libraries.fastXmlParser().XMLParser)(options))
  const checked = (cursor: Cursor): string => (cursor.skip(), cursor.source)
  return (body, context) =>
    parser().parse(body.length === 0 ? '' : readDocument(body, context, checked, { doctype })) as unknown
}

/** The builder escapes values, and writes keys as they are. */
function checkKeys(value: unknown): void {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return
  for (const [key, member] of Object.entries(value)) {
    stepInto(key, MARKUP.test(key) ? refuseKey : checkKeys, member)
  }
}

function refuseKey(): never {
  throw new Fault('value', 'has a key that is no XML name')
}

function faultIn(document: string): Fault | undefined {
  try {
    const cursor = new Cursor(document, UNLIMITED)
    cursor.root()
    cursor.skip()
    cursor.finish()
    return undefined
  } catch (error) {
    if (error instanceof Fault) return error
    throw error
  }
}

/** Gives what `XMLBuilder` gives. A value that makes no single root is put inside one. */
export function libraryWriter({
  builder: options,
  root = 'response',
  declaration,
  doctype,
}: XmlOptions): (value: unknown) => string {
  const builder = lazy(() => new (libraries.fastXmlParser().XMLBuilder)(options))
  const name = escapeXmlName(root)
  function rooted(value: unknown): unknown {
    if (options?.preserveOrder) return [{ [name]: value }]
    return { [name]: Array.isArray(value) ? { [options?.arrayNodeName ?? 'item']: value } : value }
  }
  return (value) => {
    checkKeys(value)
    const isWhole = typeof value === 'object' && value !== null && (!Array.isArray(value) || options?.preserveOrder)
    let document = isWhole ? builder().build(value) : undefined
    if (document === undefined || faultIn(document)) {
      document = builder().build(rooted(value))
      const fault = faultIn(document)
      if (fault) throw faultWithDetail('makes a document that is not well-formed', `: it ${fault.message}`)
    }
    const [own = ''] = /^<\?xml [^>]*>/.exec(document) ?? []
    return own + prologOf({ declaration: declaration && !own, doctype }) + document.slice(own.length)
  }
}

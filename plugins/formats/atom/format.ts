import { SchemaError } from '../../../schemas/values/fault.js'
import { builtIn } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import type { CommonOptions } from '../format.js'
import { FUNCTION, optionChecker } from '../options.js'
import { DECLARATION } from '../xml/write/document.js'
import type { AtomEntry, AtomFeed, AtomService } from './model.js'
import { writeEntry, writeFeed, writeService } from './write.js'

/** One mapping, from the reply's value. Give its parameter the type of that value. */
export interface AtomOptions extends CommonOptions {
  feed?(value: unknown): AtomFeed
  entry?(value: unknown): AtomEntry
  service?(value: unknown): AtomService
}

declare module '../format.js' {
  interface FormatOptions {
    atom: AtomOptions
  }
}

const DOCUMENTS = [
  { key: 'feed', mediaType: 'application/atom+xml', write: writeFeed },
  { key: 'entry', mediaType: 'application/atom+xml; type=entry', write: writeEntry },
  { key: 'service', mediaType: 'application/atomsvc+xml', write: writeService },
] as const

const mapped = (options: AtomOptions): (typeof DOCUMENTS)[number][] =>
  DOCUMENTS.filter(({ key }) => options[key] !== undefined)
const checkEach = optionChecker('atom', { feed: FUNCTION, entry: FUNCTION, service: FUNCTION })

/**
 * The Atom format, for use without Fastify. It only writes.
 *
 * @example
 * codec(atomFormat, Note, { entry }).encode(note)
 */
export const atomFormat: SyncFormat<AtomOptions, string> = builtIn<SyncFormat<AtomOptions, string>>({
  name: 'atom',
  mediaTypes: ['application/atom+xml', 'application/atomsvc+xml'],
  mediaTypesFor: (options) => mapped(options).map(({ mediaType }) => mediaType),
  typed: true,
  errors: false,
  checkOptions(options) {
    checkEach(options)
    if (mapped(options).length > 1) throw new SchemaError('atom takes one of feed, entry and service')
  },
  writer(_contract, options) {
    const [document] = mapped(options)
    return document && ((value) => DECLARATION + document.write(options[document.key]?.(value)))
  },
})

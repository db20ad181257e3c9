import type { Readable } from 'node:stream'
import type { Contract } from '../../schemas/contract/contract.js'
import type { Limits } from '../../schemas/values/limits.js'

/** What a writer gives: text, bytes or a stream. */
export type Payload = string | Uint8Array | Readable

/** What a reader is told of one body, and what it may tell back. */
export interface ReadContext {
  /** In lower case, without parameters. */
  mediaType: string
  /** The Content-Type's `charset` parameter. */
  charset?: string
  limits: Limits
  /** The app's JSON parser, with its rules on `__proto__` and its errors. */
  parseJson?: (text: string) => unknown
  /** A reader sets this to let INF and NaN past the validator. */
  nonFinite?: boolean
  /** A reader sets this to the fields that it skipped and that hooks may need, such as a form's CSRF token. */
  undeclared?: Record<string, unknown>
  /** A reader sets this to give the validator's messages a place in the document, such as `row 3`, by a value's path. */
  locate?: (path: string[]) => string | undefined
}

/** What a writer is told of one reply. */
export interface WriteContext {
  mediaType: string
}

/** Turns a body into a plain value, at once or as a promise. What it throws is a 400, unless it has a `statusCode`. */
export type Reader = (body: Buffer, context: ReadContext) => unknown
/** Turns a plain value, which has the declared members under their wire names, into a body. */
export type Writer = (value: unknown, context: WriteContext) => Payload | Promise<Payload>

/** The text around and between the items of a list that has any. */
export interface ListFrame {
  open: string
  separator: string
  close: string
}

/** The options that every format takes. */
export interface CommonOptions {
  /** Vendor and versioned types, offered ahead of the format's own. */
  mediaTypes?: string[]
}

/**
 * A wire format. `reader` and `writer` are called once for each contract and options, and return `undefined` for a
 * contract that the format cannot serve. Everything after them is optional.
 * @example
 * const lines: Format = {
 *   name: 'lines',
 *   mediaTypes: ['text/x-lines'],
 *   writer: (contract) => (contract.kind === 'list' ? (list) => (list as unknown[]).join('\n') : undefined),
 * }
 * app.addFormat(lines)
 */
export interface Format<Options = unknown> {
  name: string
  mediaTypes: string[]
  reader?(contract: Contract, options: Options): Reader | undefined
  writer?(contract: Contract, options: Options): Writer | undefined

  /** The media types under these options, where they are not always `mediaTypes`. */
  mediaTypesFor?(options: Options): string[]
  /** Media types that are read, and are not offered for replies. */
  alsoReads?: string[]
  /** Also read every media type that ends so, such as `+xml`. */
  suffix?: string
  /** False: a request in this format does not make it the reply's format. */
  mirror?: boolean
  /** The writer gets the declared members as the handler has them, with `Date`, `bigint` and the handler's names. */
  typed?: boolean
  /** The reader converts types and holds the limits itself, or the writer picks the declared members itself. */
  direct?: { read?: boolean; write?: boolean }
  /** False: errors go in another format. Else the options for error bodies, and the media type of RFC 9457 problems. */
  errors?: false | { options?(options: Options): Options; problemType?: string }
  /** Lets lists be streamed: each item is cut from a list of one, as the writer writes it. */
  listFrame?(contract: Contract, options: Options): ListFrame | undefined
  /** Finishes a body that one of the app's own parsers has read. */
  adopter?(contract: Contract, options: Options): ((parsed: unknown, context: ReadContext) => unknown) | undefined
  /** Throws for options that cannot work, so that they fail at start-up. */
  checkOptions?(options: Options): void
}

/** Each format's options by its name. Add yours by declaration merging. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- each format merges its own entry
export interface FormatOptions {}

/** The name of a format, built in or custom. */
export type FormatName = keyof FormatOptions | (string & {})

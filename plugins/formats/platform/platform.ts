// What the formats need from where they run. `#platform` is node.ts on Node, and web.ts in a browser's bundle.

/** In `latin1`, each byte is the character of its number. */
export type Encoding = 'utf8' | 'latin1'

/** An error with a stable code. */
export interface CodedError extends Error {
  code: string
  statusCode?: number
}

/** The class of the errors of one code. */
export type CodedErrorClass = new (message: string, options?: ErrorOptions) => CodedError

/** A charset other than UTF-8. */
export interface Charset {
  /** Bad bytes become U+FFFD. */
  decode: (bytes: Uint8Array) => string
  /** Whether the bytes really spell this text, with any U+FFFD in it. */
  spells: (bytes: Uint8Array, text: string) => boolean
}

/** Bytes, text and errors, each in the platform's fastest way. */
export interface Platform {
  /** The same memory, as readers get it. A browser has no `Buffer`, so there it stays a `Uint8Array`. */
  toBuffer: (bytes: Uint8Array) => Buffer
  /** Bad bytes become U+FFFD, and a byte-order mark stays. */
  toText: (bytes: Uint8Array, encoding: Encoding, start?: number, end?: number) => string
  toBytes: (text: string, encoding: Encoding) => Uint8Array
  /** A `Readable` in Node. In a browser it is the same stream. */
  toStream: (stream: ReadableStream<Uint8Array>) => unknown
  isUtf8: (bytes: Uint8Array) => boolean
  isAscii: (bytes: Uint8Array) => boolean
  /** Gives a function that copies a text's UTF-16 codes to the start of the array. */
  codeWriter: (codes: Uint16Array) => (text: string) => void
  /** `squeezed` is the label in lower case, with letters and digits only. */
  charset: (label: string, squeezed: string) => Charset | undefined
  errorClass: (code: string, status: number) => CodedErrorClass
}

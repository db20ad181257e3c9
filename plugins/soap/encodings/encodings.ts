// From a message in any encoding to an envelope as text, and back. Readers and writers know only the text.
import type { Limits } from '../../../schemas/values/limits.js'
import { parseMediaType, withUtf8, type MediaType } from '../../formats/media-type.js'
import { attaching } from '../../formats/xml/write/attachments.js'
import type { SoapEncoding } from '../dialects.js'
import { VERSIONS, type Version } from '../versions.js'
import { BinaryMessage } from './binary/read.js'
import type { IncomingStrings } from './binary/session.js'
import { encodeBinary, partMark } from './binary/write.js'
import { decodeMtom, encodeMtom } from './mtom.js'

/** The media types of the encodings that are not text. */
export const ENCODED_TYPES = { mtom: 'multipart/related', binary: 'application/soap+msbin1' }

/** An envelope as text, with what its encoding and its transport said of it. */
export interface Unpacked {
  bytes: Uint8Array
  charset?: string
  action?: string
  /** The version that its media type names. */
  expected?: Version
  /** A binary message can also be read without its text. */
  binary?: BinaryMessage
}

/** A binary message. Its text is made only if it is asked for. */
export class UnpackedBinary implements Unpacked {
  readonly binary: BinaryMessage
  readonly action?: string

  constructor(bytes: Uint8Array, limit: number, strings?: IncomingStrings, action?: string) {
    this.binary = new BinaryMessage(bytes, mostText(bytes, limit), strings)
    this.action = action
  }

  get bytes(): Uint8Array {
    return this.binary.bytes
  }
}

/** A message and its Content-Type. */
export interface Packed {
  type: string
  body: string | Uint8Array
}

/** An envelope as text, with marks for the bytes that were taken out of it. */
export interface Marked {
  xml: string
  parts: Uint8Array[]
}

/** The encoding that a media type has. */
export function encodingOf(essence: string): SoapEncoding {
  return essence === ENCODED_TYPES.binary ? 'binary' : essence === ENCODED_TYPES.mtom ? 'mtom' : 'text'
}

/** The most text that a binary message may stand for, where a message may have `limit` bytes. */
const mostText = ({ length }: Uint8Array, limit: number): number => Math.min(2 ** 16 + length * 128, limit * 16)

/** The envelope of a message whose size is bound by `limit`. Its bytes must be read before the next one is unpacked. */
export function unpack(bytes: Uint8Array, { essence, parameters }: MediaType, limits: Limits, limit: number): Unpacked {
  const action = parameters.get('action')
  if (essence === ENCODED_TYPES.binary) return new UnpackedBinary(bytes, limit, undefined, action)
  const root = essence === ENCODED_TYPES.mtom ? decodeMtom(bytes, parameters, limits) : undefined
  const own = root && parseMediaType(root.type)
  return {
    bytes: root?.bytes ?? bytes,
    charset: root ? root.charset : parameters.get('charset'),
    action: own?.parameters.get('action') ?? action,
    expected: VERSIONS.find(({ mediaType }) => mediaType === (own?.essence ?? essence)),
  }
}

/** Runs a writer for the binary encoding. */
export function marked(write: () => string): Marked {
  const parts: Uint8Array[] = []
  const xml = attaching(
    (bytes) => partMark(parts.push(typeof bytes === 'string' ? Buffer.from(bytes, 'base64') : bytes) - 1),
    write,
  )
  return { xml, parts }
}

/** The message of the envelope that `write` gives. `action` is ready to stand in quotes. */
export function pack(encoding: SoapEncoding, { mediaType }: Version, write: () => string, action?: string): Packed {
  if (encoding === 'mtom') return encodeMtom(write, mediaType, action)
  if (encoding === 'text')
    return { type: withUtf8(mediaType) + (action === undefined ? '' : `; action="${action}"`), body: write() }
  const { xml, parts } = marked(write)
  return { type: ENCODED_TYPES.binary, body: encodeBinary(xml, undefined, parts) }
}

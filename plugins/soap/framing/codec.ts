// The encoding of one session's messages. They must pass through it in the order that they have on the wire.
import { IncomingStrings, OutgoingStrings } from '../encodings/binary/session.js'
import { encodeBinary } from '../encodings/binary/write.js'
import { marked, UnpackedBinary, type Marked, type Unpacked } from '../encodings/encodings.js'
import { SOAP_11, SOAP_12, type Version } from '../versions.js'
import { KNOWN_ENCODING, RECORD, headOf, sizedRecord } from './records.js'

/** The most bytes of one message, and of all the strings that the other side adds to the session's dictionary. */
export interface SessionLimits {
  bodyLimit: number
  maxDictionarySize: number
}

/** The default of `maxDictionarySize`. WCF's own is 2,048. */
export const DICTIONARY_SIZE = 2 ** 16

/** Reads and writes in one of the known encodings. */
export class SessionCodec {
  /** The version to answer in, until an envelope names its own. */
  readonly version: Version
  readonly #isBinary: boolean
  readonly #limit: number
  readonly #incoming?: IncomingStrings
  readonly #outgoing?: OutgoingStrings

  constructor(encoding: number, { bodyLimit, maxDictionarySize }: SessionLimits) {
    const hasSession = encoding === KNOWN_ENCODING['application/soap+msbinsession1']
    this.version = encoding === KNOWN_ENCODING['text/xml'] ? SOAP_11 : SOAP_12
    this.#isBinary = hasSession || encoding === KNOWN_ENCODING['application/soap+msbin1']
    this.#limit = bodyLimit
    if (hasSession) [this.#incoming, this.#outgoing] = [new IncomingStrings(maxDictionarySize), new OutgoingStrings()]
  }

  /** The other side's dictionary could not be read, so none of its later messages can. */
  get isBroken(): boolean {
    return this.#incoming?.isBroken === true
  }

  /** The result's bytes must be read before the next message is decoded. */
  decode(bytes: Uint8Array): Unpacked {
    if (!this.#isBinary) return { bytes, expected: this.version }
    return new UnpackedBinary(bytes, this.#limit, this.#incoming)
  }

  /** Runs a writer of an envelope. It may be encoded later. */
  write(write: () => string): Marked {
    return this.#isBinary ? marked(write) : { xml: write(), parts: [] }
  }

  /** The envelope's record. */
  encode(type: number, { xml, parts }: Marked): Buffer {
    if (!this.#isBinary) return sizedRecord(type, xml)
    const message = encodeBinary(xml, this.#outgoing, parts)
    if (type === RECORD.unsizedEnvelope) return sizedRecord(type, message)
    // The encoder leaves room in front, so that the message need not be copied.
    const head = headOf(type, message.length)
    const record = Buffer.from(message.buffer, message.byteOffset - head.length, head.length + message.length)
    for (let at = 0; at < head.length; at++) record[at] = head[at] as number
    return record
  }
}

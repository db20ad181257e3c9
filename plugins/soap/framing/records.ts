// The records of .NET's message framing ([MC-NMF]), which net.tcp is made of.

/** Each record's first byte. */
export const RECORD = {
  version: 0,
  mode: 1,
  via: 2,
  knownEncoding: 3,
  extensibleEncoding: 4,
  unsizedEnvelope: 5,
  sizedEnvelope: 6,
  end: 7,
  fault: 8,
  upgradeRequest: 9,
  upgradeResponse: 10,
  preambleAck: 11,
  preambleEnd: 12,
} as const

/** One call with an unsized envelope, or a session of sized ones. */
export const MODE = { streamed: 1, duplex: 2 } as const

/** The known encodings that we speak, by their media types. */
export const KNOWN_ENCODING = {
  'text/xml': 0,
  'application/soap+xml': 3,
  'application/soap+msbin1': 7,
  'application/soap+msbinsession1': 8,
} as const

/** The upgrades that WCF asks for. */
export const UPGRADE = { tls: 'application/ssl-tls', windows: 'application/negotiate' } as const

/** What a fault record's text starts with. */
export const FAULTS = 'http://schemas.microsoft.com/ws/2006/05/framing/faults/'

/** A record, without its sizes. An unsized envelope's chunks are joined. */
export interface FramingRecord {
  type: number
  data: Buffer
}

/** What ends a connection. `fault` is the name that the fault record gives it. */
export class FramingError extends Error {
  readonly code = 'FST_FMT_FRAMING'
  readonly fault: string

  constructor(fault: string, reason: string) {
    super(reason)
    this.fault = fault
  }
}

/** The error for a record that cannot come here. */
export const outOfPlace = (type: number): FramingError =>
  new FramingError('InvalidRecordSequence', `a record of type ${type} cannot come here`)

/** A record's type and its size, seven bits to a byte. */
export function headOf(type: number, size: number): number[] {
  const head = [type]
  for (; size > 0x7f; size >>>= 7) head.push((size & 0x7f) | 0x80)
  head.push(size)
  return head
}

/** A record that has a size. An unsized envelope is written as one chunk. */
export function sizedRecord(type: number, content: Uint8Array | string): Buffer {
  const data = typeof content === 'string' ? Buffer.from(content) : content
  const end = type === RECORD.unsizedEnvelope ? [Buffer.of(0)] : []
  return Buffer.concat([Buffer.from(headOf(type, data.length)), data, ...end])
}

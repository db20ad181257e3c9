// A net.tcp peer that is written from the specification, and says only what a test tells it to.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { connect } from 'node:net'
import fc from 'fast-check'
import { RecordReader } from '../../build/modules/plugins/soap/framing/reader.js'

const size = (length) => (length < 128 ? [length] : [(length % 128) + 128, ...size(length >> 7)])
export const sized = (type, data) =>
  Buffer.from([...[type].flat(), ...size(Buffer.byteLength(data)), ...Buffer.from(data)])
export const END = Buffer.of(7)

/** The default encoding is SOAP 1.2 as text, so that a test can read it. */
export function preamble({
  version = 1,
  mode = 2,
  via = 'net.tcp://elsewhere:1/soap',
  encoding = [3, 3],
  end = [12],
} = {}) {
  return Buffer.from([0, version, 0, 1, mode, ...sized(2, via), ...encoding, ...end])
}

const NAMES = { 5: 'unsized', 6: 'sized', 7: 'end', 10: 'upgrade', 11: 'ack' }

/** `next` gives a record's name, a fault's, an envelope's text, or 'closed'. */
export async function peer(port, ...first) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => {})
  await once(socket, 'connect')
  const reader = new RecordReader(2 ** 26)
  let wake
  socket.on('data', (chunk) => (reader.push(chunk), wake?.())).on('close', () => wake?.())
  async function next() {
    for (;;) {
      const { type, data } = reader.next() ?? {}
      if (type === 8) return String(data).replace('http://schemas.microsoft.com/ws/2006/05/framing/faults/', '')
      if (type !== undefined) return data.length > 0 ? String(data) : NAMES[type]
      if (socket.closed) return 'closed'
      await new Promise((resolve) => (wake = resolve))
    }
  }
  async function rest() {
    const all = []
    for (let each; (each = await next()) !== 'closed';) all.push(each)
    return all
  }
  const send = (...pieces) => socket.write(Buffer.concat(pieces))
  if (first.length > 0) send(...first)
  return { socket, next, rest, send }
}

function recordsOf(pieces) {
  const [reader, records] = [new RecordReader(300), []]
  try {
    for (const piece of pieces) {
      reader.push(Buffer.from(piece))
      for (let record; (record = reader.next());) records.push(record)
    }
  } catch (error) {
    if (error.code !== 'FST_FMT_FRAMING') throw error
    records.push(error.fault)
  }
  return records
}

const data = fc.uint8Array({ maxLength: 200 })
const records = fc.oneof(
  { weight: 5, arbitrary: fc.tuple(fc.constantFrom(2, 4, 6, 8, 9), data).map(([type, bytes]) => sized(type, bytes)) },
  {
    weight: 3,
    arbitrary: fc
      .array(data, { maxLength: 3 })
      .map((chunks) => [5, ...chunks.flatMap((each) => [...sized([], each)]), 0]),
  },
  { weight: 3, arbitrary: fc.constantFrom(preamble(), END) },
  fc.array(fc.constantFrom(0, 1, 5, 6, 13, 127, 128, 255), { maxLength: 7 }),
)

/** However bytes are cut, they give the same records, and then at most a framing error. */
export const framingProperty = fc.property(
  fc.array(records),
  fc.array(fc.nat(300), { minLength: 1 }),
  (all, lengths) => {
    const bytes = Buffer.from(all.flatMap((each) => [...each]))
    const pieces = []
    for (let at = 0; at < bytes.length; at += pieces.at(-1).length)
      pieces.push(bytes.subarray(at, at + 1 + lengths[pieces.length % lengths.length]))
    const whole = recordsOf([bytes])
    assert.deepEqual(recordsOf(pieces), whole)
    assert.ok(whole.every((record) => typeof record === 'string' || record.data.length <= 2048))
  },
)

// The text records that hold raw bytes: base64, and GUIDs.
import type { Input } from './input.js'
import type { Output } from './output.js'
import * as records from './records.js'

const { Char, Type } = records

/** The order in which a GUID's bytes are shown, with -1 for a dash. Its first three fields have their low bytes first. */
const GUID_ORDER = [3, 2, 1, 0, -1, 5, 4, -1, 7, 6, -1, 8, 9, -1, 10, 11, 12, 13, 14, 15]
const HEX = '0123456789abcdef'

/** Reads a GUID. */
export function putGuid(output: Output, input: Input): void {
  const at = input.take(16)
  for (const index of GUID_ORDER) {
    if (index < 0) output.byte(Char.Minus)
    else {
      const byte = input.bytes[at + index] as number
      output.byte(HEX.charCodeAt(byte >> 4))
      output.byte(HEX.charCodeAt(byte & 15))
    }
  }
}

/** Whether a record holds bytes, with or without the element's end. */
export const isBytes = (type: number): boolean => type >= Type.Bytes8 && type < Type.StartList

/**
 * Reads a bytes record whose type has been read. With `joins`, those that follow it become part of the same base64:
 * a writer may cut the bytes anywhere. Returns the type of the last one.
 */
export function putBytes(output: Output, input: Input, type: number, joins: boolean): number {
  const { bytes } = input
  const length = input.length((type & ~1) - Type.Bytes8)
  const start = input.take(length)
  let end = start + length
  while (joins && (type & 1) === 0 && isBytes(input.peek())) {
    type = input.byte()
    const more = input.length((type & ~1) - Type.Bytes8)
    // The input is our own copy, so the pieces can be moved together where they are.
    bytes.copyWithin(end, input.take(more), input.at)
    end += more
  }
  output.room(Math.ceil((end - start) / 3) * 4)
  if (end > start) output.at += output.bytes.write(bytes.toString('base64', start, end), output.at, 'latin1')
  return type
}

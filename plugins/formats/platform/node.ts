import { Readable } from 'node:stream'
import { isAscii, isUtf8 } from 'node:buffer'
import { endianness } from 'node:os'
import createError from '@fastify/error'
import { lazy } from '../../../schemas/values/objects.js'
import libraries from '../libraries.cjs'
import type { Platform } from './platform.js'

const iconv = lazy(libraries.iconv)
const IS_BIG_ENDIAN = endianness() === 'BE'

const toBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)

/** The platform on Node. */
export const platform: Platform = {
  toBuffer,
  toText: (bytes, encoding, start, end) => toBuffer(bytes).toString(encoding, start, end),
  toBytes: (text, encoding) => Buffer.from(text, encoding),
  isUtf8,
  isAscii,
  codeWriter(codes) {
    const bytes = Buffer.from(codes.buffer)
    return (text) => {
      const written = bytes.write(text, 'utf16le')
      if (IS_BIG_ENDIAN) bytes.subarray(0, written).swap16()
    }
  },
  charset: (_, name) =>
    iconv().encodingExists(name)
      ? {
          decode: (bytes) => iconv().decode(toBuffer(bytes), name, { stripBOM: false }),
          spells: (bytes, text) => iconv().encode(text, name).equals(bytes),
        }
      : undefined,
  toStream: (stream) => Readable.fromWeb(stream),
  errorClass: (code, status) => createError(code, '%s', status),
}

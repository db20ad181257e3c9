import type { Charset, Platform } from './platform.js'

const UTF8 = new TextDecoder('utf-8', { ignoreBOM: true })
// A browser takes these names for Windows-1252.
const LATIN1 = /^(iso88591|latin1|l1)$/

function toLatin1(bytes: Uint8Array): string {
  let text = ''
  for (const byte of bytes) text += String.fromCharCode(byte)
  return text
}

function isValid(label: string, bytes: Uint8Array): boolean {
  try {
    new TextDecoder(label, { fatal: true }).decode(bytes)
    return true
  } catch {
    return false
  }
}

function charset(given: string, squeezed: string): Charset | undefined {
  if (LATIN1.test(squeezed)) return { decode: toLatin1, spells: () => true }
  const label = given.replace(/^utf16/i, 'utf-16')
  if (!isValid(label, new Uint8Array())) return undefined
  return {
    decode: (bytes) => new TextDecoder(label, { ignoreBOM: true }).decode(bytes),
    spells: (bytes) => isValid(label, bytes),
  }
}

const toBytes: Platform['toBytes'] = (text, encoding) =>
  encoding === 'utf8' ? new TextEncoder().encode(text) : Uint8Array.from(text, (character) => character.charCodeAt(0))

/** The platform wherever there are only the web's standard interfaces. */
export const platform: Platform = {
  toBuffer: (bytes) => bytes as Buffer,
  toText: (bytes, encoding, start, end) =>
    encoding === 'utf8' ? UTF8.decode(bytes.subarray(start, end)) : toLatin1(bytes.subarray(start, end)),
  toBytes,
  toStream: (stream) => stream,
  isUtf8: (bytes) => isValid('utf-8', bytes),
  isAscii: (bytes) => bytes.every((byte) => byte < 0x80),
  codeWriter: (codes) => (text) => {
    for (let at = 0; at < text.length; at++) codes[at] = text.charCodeAt(at)
  },
  charset,
  errorClass: (code, status) =>
    class extends Error {
      override readonly name = 'FastifyError'
      readonly code = code
      readonly statusCode = status
    },
}

// How bytes are spelled as a plain value: in base64, or in hexadecimal for `HexBytes`.
import type { Contract } from '../../contract/contract.js'
import { canonicalBase64, fromBase64, toBase64 } from './base64.js'

/** One spelling of bytes. `canonical` gives `undefined` for text that is not in it. */
export interface BytesSpelling {
  write: (bytes: Uint8Array) => string
  read: (plain: string) => Uint8Array
  canonical: (text: string) => string | undefined
}

const BASE64: BytesSpelling = { write: toBase64, read: fromBase64, canonical: canonicalBase64 }
const HEX: BytesSpelling = {
  write: (bytes) =>
    Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0'))
      .join('')
      .toUpperCase(),
  read: (plain) =>
    Uint8Array.from({ length: plain.length / 2 }, (_, at) => parseInt(plain.slice(at * 2, at * 2 + 2), 16)),
  canonical(given) {
    const text = given.trim().toUpperCase()
    return text.length % 2 === 1 || /[^\dA-F]/.test(text) ? undefined : text
  },
}

/** It is a `HexBytes`. */
export const isHex = ({ xml }: Contract): boolean => xml.type === 'hexBinary'

/** The spelling of a contract's bytes. */
export const bytesSpelling = (contract: Contract): BytesSpelling => (isHex(contract) ? HEX : BASE64)

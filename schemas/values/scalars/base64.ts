// Bytes as base64, which is their plain value. Node's `Buffer` is used where there is one, since it is much faster.

const BASE64 = /^[A-Za-z0-9+/_-]*={0,2}$/
const NodeBuffer = typeof Buffer === 'undefined' ? undefined : Buffer

/** The bytes as padded base64. */
export function toBase64(bytes: Uint8Array): string {
  if (NodeBuffer) return NodeBuffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64')
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))
}

/** The bytes that base64 in either alphabet stands for. They share no memory with anything else. */
export function fromBase64(text: string): Uint8Array {
  if (NodeBuffer) return new Uint8Array(NodeBuffer.from(text, 'base64'))
  return Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (character) => character.charCodeAt(0))
}

/** The plain value of base64 that may have white space, no padding or the alphabet for URLs. */
export function canonicalBase64(text: string): string | undefined {
  const packed = text.replace(/[ \t\r\n]+/g, '')
  const whole = packed.endsWith('=') ? packed.length % 4 === 0 : packed.length % 4 !== 1
  return whole && BASE64.test(packed) ? toBase64(fromBase64(packed)) : undefined
}

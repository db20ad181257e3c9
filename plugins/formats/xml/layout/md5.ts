// MD5 (RFC 1321), for the names that .NET gives generic types. Browsers have none, and a library's is six times the size.

const SHIFTS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21]

/** The 16 bytes of the digest. */
export function md5(bytes: Uint8Array): Uint8Array {
  const padded = new Uint8Array(((bytes.length + 72) >> 6) << 6)
  padded.set(bytes)
  padded[bytes.length] = 0x80
  const words = new DataView(padded.buffer)
  words.setUint32(padded.length - 8, bytes.length * 8, true)
  let state = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476]
  for (let block = 0; block < padded.length; block += 64) {
    let [a = 0, b = 0, c = 0, d = 0] = state
    for (let step = 0; step < 64; step++) {
      const round = step >> 4
      const mixed = [(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)][round] as number
      const word = ([step, 5 * step + 1, 3 * step + 5, 7 * step][round] as number) % 16
      const shift = SHIFTS[round * 4 + (step % 4)] as number
      const sum =
        a + mixed + Math.floor(Math.abs(Math.sin(step + 1)) * 2 ** 32) + words.getUint32(block + word * 4, true)
      ;[a, b, c, d] = [d, (b + ((sum << shift) | (sum >>> (32 - shift)))) | 0, b, c]
    }
    state = [a, b, c, d].map((part, at) => (part + (state[at] as number)) | 0)
  }
  return Uint8Array.from({ length: 16 }, (_, at) => (state[at >> 2] as number) >>> ((at % 4) * 8))
}

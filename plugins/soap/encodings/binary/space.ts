// Memory that is used again for each message, and ways to move short runs within it.

/** The same memory as bytes, and for reading four at a time. */
export interface Space {
  bytes: Buffer
  view: DataView
}

/** Every space has this much after the size asked for. Short writes, and moves by whole words, may run into it. */
export const SLACK = 128
const KEPT_SIZE = 2 ** 17

/** Fresh memory, with slack. */
export function allocate(size: number): Space {
  const bytes = Buffer.allocUnsafeSlow(size + SLACK)
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) }
}

/** One reusable space. A small one is kept; the collector may take a large one back when it is not in use. */
export class Scratch {
  private small: Space | undefined
  private large: WeakRef<Space> | undefined

  take(size: number): Space {
    if (size <= KEPT_SIZE) return (this.small ??= allocate(KEPT_SIZE))
    let space = this.large?.deref()
    if (!space || space.bytes.length < size + SLACK) this.large = new WeakRef((space = allocate(size)))
    return space
  }
}

/** Copies by words, and so up to seven bytes too many. For a name, that is far quicker than a call into the runtime. */
export function copyWords(from: DataView, start: number, length: number, to: DataView, at: number): void {
  let done = 0
  do {
    to.setInt32(at + done, from.getInt32(start + done, true), true)
    to.setInt32(at + done + 4, from.getInt32(start + done + 4, true), true)
    done += 8
  } while (done < length)
}

/** Writes a MultiByteInt31: seven bits a byte, the lowest first. Returns where it ends. */
export function putVarint(bytes: Uint8Array, at: number, value: number): number {
  for (; value > 0x7f; value >>= 7) bytes[at++] = value | 0x80
  bytes[at] = value
  return at + 1
}

/** How many bytes `putVarint` writes. */
export function varintSize(value: number): number {
  return value < 0x80 ? 1 : Math.ceil((32 - Math.clz32(value)) / 7)
}

// Lets an encoding take bytes out of a document as it is written, so that they need not travel as base64.
import type { Write } from '../../pieces.js'

/** Takes a handler's bytes, or a plain value's base64. It gives the markup that stands for them, unless they are to stay. */
export type Attach = (bytes: Uint8Array | string) => string | undefined

let attach: Attach | undefined

/** Runs a synchronous writer, and offers `to` the bytes that are an element's whole content. */
export function attaching(to: Attach, write: () => string): string {
  attach = to
  try {
    return write()
  } finally {
    attach = undefined
  }
}

/** A writer of base64 whose bytes may be attached. */
export const attachable =
  (write: Write): Write =>
  (value) =>
    attach?.(value instanceof Uint8Array ? value : write(value)) ?? write(value)

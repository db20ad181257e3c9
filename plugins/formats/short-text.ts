// Short strings from bytes. A call into Node costs three times as much, and a slice would keep the whole body in memory.
import { generate, js } from '../../schemas/values/generate/code.js'

type Maker = (bytes: Uint8Array, start: number) => string

/** The longest text that `shortText` makes. */
export const LONGEST_SHORT_TEXT = 40

const makers = Array.from({ length: LONGEST_SHORT_TEXT + 1 }, (_, length): Maker => (bytes, start) => {
  const codes = Array.from({ length }, (_, at) => js`bytes[start + ${at}],`)
  return (makers[length] = generate<Maker>(() => js`(bytes, start) => String.fromCharCode(${codes})`))(bytes, start)
})

/** The text of a few ASCII bytes. */
export const shortText = (bytes: Uint8Array, start: number, end: number): string =>
  (makers[end - start] as Maker)(bytes, start)

// A tolerant reading goes on after a value of the wrong type, so that a form can be shown again with all its errors.
import { isValueFault, type Fault } from './fault.js'
import { put, type Members } from './objects.js'
import { isTrying } from './unions/backtracking.js'

/** The most mistakes that are reported for one part of a request. */
export const MOST_MISTAKES = 100

/** Stands in a value for a part that could not be read. Its members are private, so no walk enters it. */
export class Mistake {
  readonly #facts: { fault: Fault; given: unknown; placeOf?: () => string }

  constructor(fault: Fault, given: unknown, placeOf?: () => string) {
    this.#facts = { fault, given, placeOf }
  }

  get facts(): { fault: Fault; given: unknown } {
    return this.#facts
  }

  /** Reports the fault, and gives what the client sent. */
  resolve(path: (string | number)[], faults: Fault[]): unknown {
    const { fault, given, placeOf } = this.#facts
    if (faults.length >= MOST_MISTAKES) return given
    fault.path.unshift(...path)
    fault.place ??= placeOf?.()
    faults.push(fault)
    return given
  }
}

/** The number of mistakes so far, or -1 outside a tolerant reading. */
let count = -1

/** Whether a reader may go on after a wrong value. While an option of a union is tried, a wrong value rules it out. */
export const isTolerant = (): boolean => count >= 0 && !isTrying()

/** Throws the error, unless the reading is tolerant. The result then takes the place of the value. */
export function refuse(error: unknown, given: () => unknown, placeOf?: () => string): unknown {
  if (!isTolerant() || !isValueFault(error)) throw error
  const [before, mistake] = [count, new Mistake(error, given(), placeOf)]
  count = before + 1
  return mistake
}

/** Runs a synchronous reading. With `faults` it is tolerant: wrong values stay as they came, and are listed there. */
export function tolerating(faults: Fault[] | undefined, read: () => unknown): unknown {
  if (!faults) return read()
  let [value, made]: [unknown, number] = [undefined, 0]
  try {
    count = 0
    value = read()
  } finally {
    ;[made, count] = [count, -1]
  }
  if (made === 0) return value

  const [path, found]: [(string | number)[], Fault[]] = [[], []]
  function resolved(part: unknown): unknown {
    if (part instanceof Mistake) return (made--, part.resolve(path, found))
    if (typeof part !== 'object' || part === null || ArrayBuffer.isView(part)) return part
    for (const [key, inner] of Object.entries(part)) {
      path.push(Array.isArray(part) ? Number(key) : key)
      put(part as Members, key, resolved(inner))
      path.pop()
    }
    return part
  }
  const result = resolved(value)
  // A mistake was used as a key, or was dropped. The strict reading decides what that means.
  if (made > 0) return read()
  faults.push(...found.slice(0, MOST_MISTAKES - faults.length))
  return result
}

/** Is told of a fault that belongs to no value, such as an element in the wrong place. `names` are the elements around it. */
export type Remark = (fault: Fault, names: string[]) => void

let remark: Remark | undefined

/** Whether a reader goes on after such a fault too. */
export const isSalvaging = (): boolean => remark !== undefined && !isTrying()

/** Throws a fault that belongs to no value, unless the reading salvages. */
export function tolerate(fault: Fault, place: { openNames(): string[] }): void {
  if (!isSalvaging()) throw fault
  remark?.(fault, place.openNames())
}

/** Runs a synchronous reading that goes on after every fault in a value. The result has a `Mistake` for each wrong value. */
export function salvaging<Result>(onRemark: Remark, read: () => Result): Result {
  ;[count, remark] = [0, onRemark]
  try {
    return read()
  } finally {
    ;[count, remark] = [-1, undefined]
  }
}

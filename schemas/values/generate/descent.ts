/** A chain of a thousand types would overflow the stack, were each built from within the last. */
export const DEEPEST = 64

/** Fills in the nodes of a graph that may be cyclic, and so is built by steps that do not look into its nodes. */
export class Descent {
  readonly #waiting: (() => void)[] = []
  #depth = 0

  /** Runs the step now or, if it `mayWait` and is deep within others, before the outermost one returns. */
  fill(mayWait: boolean, step: () => void): void {
    if (mayWait && this.#depth > DEEPEST) return void this.#waiting.push(step)
    this.#depth++
    try {
      step()
      while (this.#depth === 1 && this.#waiting.length > 0) this.#waiting.pop()?.()
    } finally {
      this.#depth--
    }
  }
}

// When each call of a session may start.
import type { TcpLimits } from './options.js'

/** A call that has been read. */
export interface Job {
  /** `'alone'` waits until the calls before it are over. `'first'` passes the calls that wait. */
  turn?: 'alone' | 'first'
  /** The size of its message. */
  size: number
  start(): void
}

/** About the bytes that a waiting call takes beside its message. */
const OVERHEAD = 4096

/** Starts calls in the order in which they came. */
export class CallQueue {
  readonly #limits: TcpLimits
  readonly #waiting: Job[] = []
  #waitingBytes = 0
  #running = 0
  #isStarting = false

  constructor(limits: TcpLimits) {
    this.#limits = limits
  }

  /** The calls that run or wait. */
  get size(): number {
    return this.#running + this.#waiting.length
  }

  /** The waiting calls take as much memory as `maxCalls` of the largest messages would. */
  get isFull(): boolean {
    return this.#waitingBytes >= this.#limits.maxCalls * (this.#limits.bodyLimit + OVERHEAD)
  }

  add(job: Job): void {
    if (job.turn === 'first') this.#waiting.unshift(job)
    else this.#waiting.push(job)
    this.#waitingBytes += job.size + OVERHEAD
    this.#advance()
  }

  /** A call that was started is over. */
  done(): void {
    this.#running--
    this.#advance()
  }

  /** A call that ends at once comes back here, and is seen by the loop. */
  #advance(): void {
    if (this.#isStarting) return
    this.#isStarting = true
    try {
      for (let job; (job = this.#waiting[0]) && this.#running < (job.turn === 'alone' ? 1 : this.#limits.maxCalls);) {
        this.#waiting.shift()
        this.#waitingBytes -= job.size + OVERHEAD
        this.#running++
        job.start()
      }
    } finally {
      this.#isStarting = false
    }
  }
}

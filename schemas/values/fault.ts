/** The cause of a fault. Each has an error code of its own. */
export type FaultKind =
  'syntax' | 'value' | 'depth' | 'items' | 'bytes' | 'charset' | 'doctype' | 'cycle' | 'backtracking' | 'size'

const QUOTED_LENGTH = 40

/** What is wrong with a document or a value. It gathers its path on the way out of a reader or a writer. */
export class Fault extends Error {
  readonly kind: FaultKind
  readonly path: (string | number)[] = []
  /** Where in the document's text, and the same place in words. */
  offset?: number
  place?: string
  /** The reason without the value that it quotes. A reply's value may be one that the client must not see. */
  messageWithoutValue?: string

  constructor(kind: FaultKind, reason: string, offset?: number) {
    // Unions raise and drop faults as they try options; a stack trace would be most of the cost.
    const limit = Error.stackTraceLimit
    Error.stackTraceLimit = 0
    super(reason)
    Error.stackTraceLimit = limit
    this.kind = kind
    this.offset = offset
  }

  /** A copy with a path of its own, for a fault that is raised more than once. */
  again(): Fault {
    const copy = new Fault(this.kind, this.message, this.offset)
    copy.path.push(...this.path)
    copy.messageWithoutValue = this.messageWithoutValue
    return copy
  }
}

/** Adds a step to the front of a fault's path; any other error passes unchanged. */
export function withPathStep<T>(error: T, step: string | number | undefined): T {
  if (error instanceof Fault && step !== undefined) error.path.unshift(step)
  return error
}

/** Whether it is a fault in a value, after which another option of a union may be tried. */
export function isValueFault(error: unknown): error is Fault {
  return error instanceof Fault && error.kind === 'value'
}

/** A message that every format can carry. A stand-in character is better than no message. */
export function replaceForbiddenCharacters(text: string): string {
  // eslint-disable-next-line no-control-regex -- XML forbids these
  return text.replace(/[\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF\p{Cs}]/gu, '\uFFFD')
}

/** A short piece of the input, safe to put in any format or log line. */
export function excerpt(text: string, length = QUOTED_LENGTH): string {
  const short = text.length > length ? `${text.slice(0, length)}…` : text
  return replaceForbiddenCharacters(JSON.stringify(short).slice(1, -1))
}

/** A short, safe piece of the input, in quotes. */
export function quote(text: string): string {
  return `"${excerpt(text)}"`
}

function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value)
  if (value === undefined) return 'nothing'
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') {
    return excerpt(String(value))
  }
  if (value === null) return 'null'
  return Array.isArray(value) ? 'a list' : typeof value === 'object' ? 'an object' : `a ${typeof value}`
}

/** A fault in a value, whose reason goes on with a `detail` that quotes the value. */
export function faultWithDetail(reason: string, detail: string, cause?: unknown): Fault {
  return Object.assign(new Fault('value', reason + detail), { messageWithoutValue: reason, cause })
}

/** The fault of a value that is not what was expected. */
export function mismatch(expected: string, found: unknown): Fault {
  const fault = new Fault('value', `must be ${expected}, found ${describe(found)}`)
  if (typeof found !== 'object' && found !== undefined)
    fault.messageWithoutValue = `must be ${expected}, found a ${typeof found}`
  return fault
}

/** The fault of a required member that is absent. */
export function missing(): Fault {
  return new Fault('value', 'is required')
}

/** The fault of a single member that comes twice. */
export function repeated(): Fault {
  return new Fault('value', 'must appear once, but is repeated')
}

/** A schema or a setting that cannot work. */
export class SchemaError extends Error {}

/** The fault of content that goes on with the element `local`, or ends, where its model does not allow that. */
export function modelFault(state: { expected(): string }, local?: string, namespace?: string, offset?: number): Fault {
  const found = local === undefined ? 'no more' : `<${excerpt(local)}>`
  const where = namespace === undefined ? '' : ` in the namespace "${excerpt(namespace, 100)}"`
  return new Fault('value', `must go on with ${state.expected()}, found ${found}${where}`, offset)
}

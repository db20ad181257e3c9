import { platform } from '#platform'
import { Fault, excerpt, type FaultKind } from '../../schemas/values/fault.js'
import { MOST_MISTAKES } from '../../schemas/values/mistakes.js'
import type { CodedErrorClass } from './platform/platform.js'

export type { CodedError } from './platform/platform.js'

/** The class of the errors with the code `FST_FMT_<name>` and this status. */
export const coded = (name: string, status: number): CodedErrorClass => platform.errorClass(`FST_FMT_${name}`, status)

/** A body is not well-formed. */
export const Malformed = coded('MALFORMED', 400)
/** The query parameter names no format. */
export const UnknownFormat = coded('UNKNOWN_FORMAT', 400)
/** The route offers nothing that the client accepts. */
export const NotAcceptable = coded('NOT_ACCEPTABLE', 406)
/** A reply cannot be written. */
export const Unwritable = coded('UNWRITABLE', 500)
/** A schema or a setting cannot work. */
export const BadSetup = coded('BAD_SETUP', 500)

const TooDeep = coded('TOO_DEEP', 400)
const Cyclic = coded('CYCLIC_REPLY', 500)
const READ_ERRORS: Record<FaultKind, typeof Malformed> = {
  syntax: Malformed,
  cycle: Malformed,
  value: coded('INVALID_VALUE', 400),
  depth: TooDeep,
  items: coded('TOO_MANY_ITEMS', 400),
  backtracking: coded('TOO_AMBIGUOUS', 400),
  size: coded('ROW_TOO_LARGE', 413),
  bytes: coded('INVALID_BYTES', 400),
  charset: coded('UNKNOWN_CHARSET', 415),
  doctype: coded('DOCTYPE', 400),
}

const LONGEST_PATH = 10
const LONGEST_REASON = 300

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

function shortened(reason: string): string {
  if (reason.length <= LONGEST_REASON) return reason
  // What was found stands at the end, and tells more than the rest of what was expected.
  const found = /, found .{1,100}$/s.exec(reason.slice(-110))?.[0] ?? ''
  return `${reason.slice(0, LONGEST_REASON - found.length)}…${found}`
}

function sentence(subject: string, { path, place }: Fault, message: string): string {
  const steps = path.length > LONGEST_PATH ? [...path.slice(0, LONGEST_PATH - 3), '…', ...path.slice(-3)] : path
  const where = [subject, ...steps.map((step) => excerpt(String(step)))].join('/')
  return `${where} ${shortened(message)}${place ? ` (${place})` : ''}`
}

/** Whether the error is V8's stack overflow. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack')
}

/** One entry of `error.validation`, in the shape that Ajv gives it. */
export interface ValidationEntry {
  instancePath: string
  message?: string
}

function entryOf({ path, message, messageWithoutValue }: Fault): ValidationEntry & Record<string, unknown> {
  return {
    instancePath: path.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join(''),
    schemaPath: '#',
    keyword: 'type',
    params: {},
    // A page shows it beside the input, which has the value.
    message: shortened(messageWithoutValue ?? message).replace(/, found .*/s, ''),
  }
}

/** The 400 for wrong values. Like Fastify's own, it has `validation`. `others` are what the validator has found. */
export function invalidValues(faults: Fault[], subject: string, others: ValidationEntry[] = []): Error {
  const own = faults.map(entryOf)
  const isKnown = ({ instancePath }: ValidationEntry): boolean =>
    own.some((entry) => `${instancePath}/`.startsWith(`${entry.instancePath}/`))
  const added = others.filter((entry) => !isKnown(entry)).slice(0, MOST_MISTAKES - own.length)
  const sentences = [
    ...faults.map((fault) => sentence(subject, fault, fault.message)),
    ...added.map(({ instancePath, message }) => `${subject}${excerpt(instancePath, LONGEST_REASON)} ${message}`),
  ]
  const error = new READ_ERRORS.value(sentences.join(', '))
  return Object.assign(error, { validation: [...own, ...added], validationContext: subject })
}

/** The 4xx for whatever a reader threw. An error that has a status of its own keeps it. */
export function readError(error: unknown, subject: string, format = 'input'): Error {
  if (error instanceof Fault && error.kind === 'value') return invalidValues([error], subject)
  if (error instanceof Fault) return new READ_ERRORS[error.kind](sentence(subject, error, error.message))
  if (error instanceof Error && 'statusCode' in error) return error
  if (isStackOverflow(error)) return new TooDeep(`${subject} is nested too deeply to be read`)
  return new Malformed(`${subject} is not valid ${format}: ${shortened(messageOf(error))}`, { cause: error })
}

/** The 500 for whatever a writer threw. The client reads its message, so that quotes no value. */
export function writeError(error: unknown, format: string): Error {
  if (isStackOverflow(error)) return new Cyclic('reply is cyclic, or nested too deeply to be written')
  if (error instanceof Error && 'statusCode' in error) return error
  if (!(error instanceof Fault)) return new Unwritable(`cannot write ${format}: its writer failed`, { cause: error })
  const message = `cannot write ${format}: ${sentence('reply', error, error.messageWithoutValue ?? error.message)}`
  if (error.cause !== undefined) return new Unwritable(message, { cause: error.cause })
  return new (error.kind === 'cycle' ? Cyclic : Unwritable)(message)
}

/** Runs a step of start-up, so that its failure names the place. */
export function duringSetup<T>(place: string, step: () => T): T {
  try {
    return step()
  } catch (error) {
    if (error instanceof BadSetup) throw error
    throw new BadSetup(`${place}: ${messageOf(error)}`, { cause: error })
  }
}

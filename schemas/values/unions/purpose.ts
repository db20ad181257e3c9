// What a handler's value is being written as. The writers of a contract are made once, and serve every purpose.

/**
 * - `fastify`: a reply whose JSON Fastify's own serializer writes. A value that it refuses is refused in every format.
 * - `reply`: any other reply.
 * - `request`: what a client sends, or `codec` writes. It keeps every member that a fitting option names.
 */
export type Purpose = 'fastify' | 'reply' | 'request'

let current: Purpose = 'reply'

/** The purpose of the value that is being written. */
export const purpose = (): Purpose => current

/** Runs a synchronous writer for a purpose. */
export function writingFor<Result>(given: Purpose, write: () => Result): Result {
  const before = current
  current = given
  try {
    return write()
  } finally {
    current = before
  }
}

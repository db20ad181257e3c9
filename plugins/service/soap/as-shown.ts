import type { FastifyReply } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import type { Side } from '../../../schemas/values/generate/sides.js'
import { isComposite } from '../../../schemas/values/objects.js'
import { writingFor } from '../../../schemas/values/unions/purpose.js'
import { shownWithin } from '../../../schemas/values/walk/shown.js'
import { jsonRulesOf } from '../../core/extension.js'
import { Unwritable } from '../../formats/errors.js'

/** Writes a handler's value so that it shows what its JSON would. */
export function writeAsJsonShows(
  reply: FastifyReply,
  contract: Contract | undefined,
  value: unknown,
  write: (value: unknown, side: Side) => string,
): string {
  if (!contract || value === undefined) return write(value, 'handler')
  const { purpose, show } = jsonRulesOf(reply, reply.statusCode, contract)
  // Fastify passes no string and no bytes to a serializer.
  if (!show || !isComposite(value)) return writingFor(purpose, () => write(value, 'handler'))
  const shown = shownWithin(contract, show(value))
  if (!shown) throw new Unwritable("cannot write SOAP: the app's serializer gives a value of another shape")
  return write(shown.plain, 'plain')
}

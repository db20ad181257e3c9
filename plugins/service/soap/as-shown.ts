import type { FastifyReply } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import type { Side } from '../../../schemas/values/generate/sides.js'
import { isComposite, type Members } from '../../../schemas/values/objects.js'
import { writingFor } from '../../../schemas/values/unions/purpose.js'
import { shownWithin } from '../../../schemas/values/walk/shown.js'
import { jsonRulesOf } from '../../core/extension.js'
import { Unwritable } from '../../formats/errors.js'
import { callOf } from '../call.js'

/** Writes a handler's value so that it shows what its JSON would. */
export function writeAsJsonShows(
  reply: FastifyReply,
  contract: Contract | undefined,
  value: unknown,
  write: (value: unknown, side: Side) => string,
): string {
  if (!contract || value === undefined) return write(value, 'handler')
  const { reply: wrapper, resultKey: key } =
    (reply.statusCode < 300 && callOf(reply.request)?.invocation?.soap.operation.template) || {}
  const rules = jsonRulesOf(reply, reply.statusCode, wrapper?.contract ?? contract)
  const { purpose, show: showWhole } = rules
  // The route's serializer is made for the wrapper that the web form has.
  const show =
    showWhole && key !== undefined
      ? (result: unknown) => (showWhole({ [key]: result }) as Members | null)?.[key]
      : showWhole
  // Fastify passes no string and no bytes to a serializer.
  if (!show || !isComposite(value)) return writingFor(purpose, () => write(value, 'handler'))
  const shown = shownWithin(contract, show(value))
  if (!shown) throw new Unwritable("cannot write SOAP: the app's serializer gives a value of another shape")
  return write(shown.plain, 'plain')
}

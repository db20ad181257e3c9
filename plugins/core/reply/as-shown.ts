// Writes a reply from what the app's own serializer shows.
import type { FastifyReply } from 'fastify'
import { NO_CONTRACT, type Contract } from '../../../schemas/contract/contract.js'
import { nonNull, isUndeclared } from '../../../schemas/contract/traits.js'
import { cached } from '../../../schemas/values/objects.js'
import { cutTo, shownBy, untypedShown, type Shown } from '../../../schemas/values/walk/shown.js'
import { bindWriter } from '../../formats/bind.js'
import { Unwritable } from '../../formats/errors.js'
import type { Writer } from '../../formats/format.js'
import type { Renderer } from './reply-plan.js'
import { appSerializer } from './serializers.js'

const writers = new WeakMap<Renderer, Map<Contract, Writer | undefined>>()

function shownFor({ contract, whole }: Renderer, parsed: unknown): Shown {
  if (isUndeclared(contract)) return { contract, plain: untypedShown(parsed) }
  const shown = shownBy(contract, contract === whole ? parsed : cutTo(contract, parsed))
  if (shown) return shown
  if (contract !== whole && nonNull(contract).kind === 'list' && !Array.isArray(parsed))
    throw new Unwritable("$select cannot find the rows in what the app's serializer gives")
  return { contract: NO_CONTRACT, plain: untypedShown(contract === whole ? parsed : cutTo(contract, parsed)) }
}

/** The renderer, or one that writes what the app's own serializer shows. `isThrown` says that the value is an error. */
export function asShown(reply: FastifyReply, renderer: Renderer, isThrown = false): Renderer {
  const show = renderer.native ? undefined : appSerializer(reply, renderer.whole, renderer.key, isThrown)
  if (!show) return renderer
  const { format, options, name } = renderer
  const known = cached(writers, renderer, () => new Map<Contract, Writer | undefined>())
  const write: Writer = (value, context) => {
    const { contract, plain } = shownFor(renderer, show(value))
    const writePlain = cached(known, contract, () => bindWriter(format, contract, options, 'plain'))
    if (!writePlain) throw new Unwritable(`cannot write ${name}: the app's serializer gives a value of another shape`)
    return writePlain(plain, context)
  }
  return { ...renderer, write }
}

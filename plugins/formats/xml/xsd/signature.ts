import { allowsNull, bare, isScalar, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import type { Contract } from '../../../../schemas/contract/contract.js'
import { cached } from '../../../../schemas/values/objects.js'
import { contentsOf, slotsOf, type Content, type Field, type Slot } from '../layout/layout.js'
import { facetsOf } from './simple-types.js'

function textOf(contract: Contract): unknown[] {
  if (contract.kind === 'list') return ['list', textOf(bare(contract.item))]
  return [contract.kind, contract.facets.format, contract.xml.type, isScalar(contract) && facetsOf(contract, true)]
}

/** Makes signatures that are equal for types which are written alike. A schema that is used twice may have two contracts. */
export function signatures(): (root: Content) => string {
  // Numbers stand for descriptions, so that a signature stays short in a large schema.
  const numbers = new Map<string, number>()
  const known = [0, 1, 2].map(() => new Map<Content, number>())

  function describe(content: Content, depth: number): number {
    return cached(known[depth] as Map<Content, number>, content, () => {
      const slots = (depth === 0 ? [] : slotsOf(content)).map((slot: Slot & Partial<Field>) => {
        const { local, namespace, place, member } = slot
        return [
          local,
          namespace,
          place,
          member && mayBeAbsent(member),
          allowsNull(slot.contract),
          describe(slot.content, depth - 1),
        ]
      })
      const description = JSON.stringify([
        content.kind,
        'contract' in content && content.contract.name,
        'namespace' in content && content.namespace,
        (content.kind === 'scalar' || content.kind === 'simple') && textOf(content.contract),
        content.kind === 'object' && content.contract.choice,
        slots,
      ])
      return cached(numbers, description, () => numbers.size)
    })
  }

  const whole = new Map<Content, string>()
  return (root) =>
    cached(whole, root, () => {
      // Equal descriptions of what is within are listed once, so it does not matter which contracts are shared.
      const within = new Set(contentsOf(...slotsOf(root)).map((content) => describe(content, 1)))
      return [describe(root, 2), ...Uint32Array.from(within).sort()].join()
    })
}

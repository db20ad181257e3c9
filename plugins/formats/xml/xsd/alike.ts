import { allowsNull, nonNull, isScalar, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import type { Contract } from '../../../../schemas/contract/contract.js'
import { cached } from '../../../../schemas/values/objects.js'
import { slotsOf, type Content, type Field, type Slot } from '../layout/layout.js'
import { facetsOf } from './simple-types.js'

function textOf(contract: Contract): unknown[] {
  if (contract.kind === 'list') return ['list', textOf(nonNull(contract.item))]
  return [contract.kind, contract.facets.format, contract.xml.type, isScalar(contract) && facetsOf(contract, true)]
}

/** What a content says by itself, with the names and places of its parts. */
function describe(content: Content): string {
  const slots = slotsOf(content).map(({ local, namespace, place, member, contract }: Slot & Partial<Field>) => [
    ...[local, namespace, place],
    member && mayBeAbsent(member),
    allowsNull(contract),
  ])
  const isText = content.kind === 'scalar' || content.kind === 'simple'
  return JSON.stringify([
    content.kind,
    'contract' in content && content.kind !== 'variants' && content.contract.name,
    'namespace' in content && content.namespace,
    isText && textOf(content.contract),
    content.kind === 'object' && content.contract.choice,
    slots,
  ])
}

/** Makes the function that gives one content for all that are written alike. A schema that is used twice may have two. */
export function representatives(): (content: Content) => Content {
  const descriptions = new Map<Content, string>()
  const described = (content: Content): string => cached(descriptions, content, () => describe(content))
  const alike = new Map<string, Content[]>()
  const known = new Map<Content, Content>()

  function areAlike(one: Content, other: Content): boolean {
    // A pair that comes again is taken to be alike, which ends the search in recursive types.
    const assumed = new Map<Content, Set<Content>>()
    const pairs: [Content, Content][] = [[one, other]]
    for (const [a, b] of pairs) {
      const partners = cached(assumed, a, () => new Set<Content>())
      if ((known.get(a) ?? a) === (known.get(b) ?? b) || partners.has(b)) continue
      if (described(a) !== described(b)) return false
      partners.add(b)
      const others = slotsOf(b)
      slotsOf(a).forEach(({ content }, at) => pairs.push([content, (others[at] as Slot).content]))
    }
    return true
  }

  return (content) =>
    cached(known, content, () => {
      const candidates = cached(alike, described(content), () => [])
      return candidates.find((each) => areAlike(content, each)) ?? (candidates.push(content), content)
    })
}

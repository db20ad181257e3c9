// A plain value that fits a contract, to show what its documents look like.
import { bytesSpelling } from '../scalars/bytes.js'
import { checker } from './check.js'
import type { Contract, Facets, Member, ObjectContract } from '../../contract/contract.js'
import { put, type Members } from '../objects.js'
import { partsOf } from '../../contract/traits.js'
import { lexicalFormOf } from '../../contract/xsd-types.js'
import { stringifyJsonText } from './json-text.js'

const DATE = '2024-02-29T12:00:00.000Z'
const FORMATS = new Map(
  Object.entries({
    ...{ 'date-time': DATE, date: DATE.slice(0, 10), time: '12:00:00Z', duration: 'PT1H', email: 'name@example.org' },
    ...{ uuid: '00000000-0000-4000-8000-000000000000', uri: 'https://example.org/', hostname: 'example.org' },
    ...{ ipv4: '192.0.2.1', ipv6: '2001:db8::1' },
  }),
)
const DEEPEST = 12

function numberWithin(facets: Facets, usual: number): number {
  const least = Number(facets.minimum ?? (facets.exclusiveMinimum ?? -Infinity) + 1)
  const most = Number(facets.maximum ?? (facets.exclusiveMaximum ?? Infinity) - 1)
  return least > most ? (least + most) / 2 : Math.min(most, Math.max(least, usual))
}

/** `trail` has the contracts around this one. Where one comes again, everything that may be left out is. */
export function sampleOf(contract: Contract, trail: Contract[] = []): unknown {
  if (contract.example !== undefined && !checker(contract)(contract.example)) return contract.example
  const usual = usualSampleOf(contract, trail)
  return contract.facets.rule?.sampleOf(contract, usual) ?? usual
}

function usualSampleOf(contract: Contract, trail: Contract[]): unknown {
  if (trail.length > DEEPEST * 3) return null
  const leadsBack = (part: Contract): boolean =>
    trail.length > DEEPEST ||
    part === contract ||
    trail.includes(part) ||
    (part.kind === 'nullable' && leadsBack(part.of))
  const inner = (part: Contract): unknown => sampleOf(part, [...trail, contract])
  const { facets } = contract

  function object({ members }: ObjectContract): Members {
    const result: Members = {}
    for (const member of members.filter((each) => each.required || !leadsBack(each.contract))) {
      const isTelling = member.default !== undefined && typeof member.default !== 'object'
      put(result, member.wireName, isTelling ? member.default : inner(member.contract))
    }
    return result
  }

  switch (contract.kind) {
    case 'null':
      return null
    case 'boolean':
      return true
    case 'integer':
      return Math.round(numberWithin(facets, 1))
    case 'number':
      return numberWithin(facets, 1.5)
    case 'string':
      if (contract.json) return stringifyJsonText(contract.json.contract, inner(contract.json.contract))
      if (contract.markup) return '<any xmlns="urn:example">text</any>'
      return (
        lexicalFormOf(contract)?.example ??
        FORMATS.get(facets.format ?? '') ??
        'text'.padEnd(facets.minLength ?? 0, 'x').slice(0, facets.maxLength)
      )
    case 'enum':
      return contract.values[0] ?? null
    case 'date':
      return DATE
    case 'int64':
    case 'decimal':
      return String(facets.minimum ?? facets.maximum ?? (contract.kind === 'int64' || contract.xml.type ? '1' : '1.50'))
    case 'bytes':
      return bytesSpelling(contract).write(Uint8Array.of(1, 2, 3))
    case 'unknown':
      return { name: 'text' }
    case 'nullable':
      return leadsBack(contract.of) ? null : inner(contract.of)
    case 'list': {
      const length = Math.max(facets.minItems ?? 0, leadsBack(contract.item) || facets.maxItems === 0 ? 0 : 1)
      return Array.from({ length }, () => inner(contract.item))
    }
    case 'tuple':
      return contract.items.map(inner)
    case 'record': {
      const key = String(inner(contract.key))
      return leadsBack(contract.value) || contract.pattern?.test(key) === false ? {} : { [key]: inner(contract.value) }
    }
    case 'object': {
      if (!contract.choice) return object(contract)
      const ends = ({ contract: type }: Member): boolean => !leadsBack(type) && !partsOf(type).some(leadsBack)
      const [chosen = contract.members[0] as Member] = contract.members.filter(ends)
      return { [chosen.wireName]: inner(chosen.contract) }
    }
    case 'union':
      return inner(
        contract.options.find((option) => !partsOf(option).some(leadsBack)) ?? (contract.options[0] as Contract),
      )
    case 'variants': {
      const { variants, discriminator } = contract
      const variant = variants.find((each) => !partsOf(each.contract).some(leadsBack)) ?? variants[0]
      return variant && { [discriminator]: variant.tag, ...(inner(variant.contract) as Members) }
    }
  }
}

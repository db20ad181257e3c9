// Values for imported contracts, with their optional members or without.
import fc from 'fast-check'
import { sampleOf } from '../../build/modules/schemas/values/walk/sample.js'
import { partsOf } from '../../build/modules/schemas/contract/traits.js'

/** fast-check knows neither look-aheads nor every Unicode class, so its strings are only candidates. */
function matching({ pattern, minLength = 0, maxLength = Infinity }) {
  const source = pattern.source
    .replace(/\(\?[=!].*\$\)/, '')
    .replaceAll('\\p{Nd}', '\\d')
    .replaceAll('\\P{Nd}', '\\D')
    .replace(/\\p\{\w+\}/g, 'a')
  const candidates = fc.sample(fc.stringMatching(new RegExp(source)), { seed: 1, numRuns: 300 })
  const fits = (text) => pattern.test(text) && text.length >= minLength && text.length <= maxLength
  return candidates.find((text) => /^[!-~]+$/.test(text) && fits(text)) ?? candidates.find(fits)
}

/** The fewest levels that a value of each contract needs, so that a sample can end. */
function heightsOf(root) {
  const all = new Set([root])
  for (const contract of all) for (const part of partsOf(contract)) all.add(part)
  const heights = new Map()
  const of = (contract) => heights.get(contract) ?? Infinity
  function needed(contract) {
    if (contract.choice || ['union', 'variants'].includes(contract.kind)) return Math.min(...partsOf(contract).map(of))
    if (contract.kind === 'object')
      return Math.max(0, ...contract.members.filter((each) => each.required).map((each) => of(each.contract)))
    return contract.kind === 'list' && contract.facets.minItems > 0 ? of(contract.item) : 0
  }
  for (let changed = true; changed;) {
    changed = false
    for (const contract of [...all].reverse())
      if (needed(contract) + 1 < of(contract)) changed = heights.set(contract, needed(contract) + 1)
  }
  return of
}

const patterned = new Map()

/** A plain value. Optional members are there down to `depth` levels; `turn` chooses among options. */
export function plainSample(root, { depth: deepest, turn = 0 }) {
  const heightOf = heightsOf(root)
  function sample(contract, depth) {
    const isFull = depth < deepest
    const inner = (part) => sample(part, depth + 1)
    const pick = (options, contractOf) =>
      isFull
        ? options[turn++ % options.length]
        : options.toSorted((a, b) => heightOf(contractOf(a)) - heightOf(contractOf(b)))[0]
    const object = (members) => Object.fromEntries(members.map((member) => [member.wireName, inner(member.contract)]))
    // A wildcard may ask for a namespace or a declaration that a sample cannot know.
    const isWanted = ({ required, contract }) =>
      required || (isFull && !contract.xml.any && !contract.xml.namespace?.endsWith('XMLSchema-instance'))
    switch (contract.kind) {
      case 'object':
        return object(
          contract.choice ? [pick(contract.members, (each) => each.contract)] : contract.members.filter(isWanted),
        )
      case 'variants': {
        const variant = pick(contract.variants, (each) => each.contract)
        return { [contract.discriminator]: variant.tag, ...sample(variant.contract, depth) }
      }
      case 'nullable':
        return isFull ? sample(contract.of, depth) : null
      case 'list':
        return Array.from({ length: Math.max(contract.facets.minItems ?? 0, Number(isFull)) }, () =>
          inner(contract.item),
        )
      case 'record':
        return isFull ? { [sampleOf(contract.key)]: inner(contract.value) } : {}
      case 'union':
        return inner(pick(contract.options, (each) => each))
      default: {
        const { facets, xml } = contract
        if (xml.type === 'ID') return `id${turn++}`
        if (xml.type === 'language') return 'en'
        if (!facets.pattern) return sampleOf(contract)
        if (!patterned.has(contract))
          patterned.set(contract, facets.pattern.test(sampleOf(contract)) ? sampleOf(contract) : matching(facets))
        return patterned.get(contract)
      }
    }
  }
  return sample(root, 0)
}

// A plain route's query string or path, as a .NET client spells it. What Fastify can read already is not changed.
import type { Contract } from '../../../../schemas/contract/contract.js'
import { allowsNull, isTextual, mayBeAbsent, nonNull } from '../../../../schemas/contract/traits.js'
import { isObject, put, take } from '../../../../schemas/values/objects.js'
import { parameterParser } from '../../../../schemas/values/scalars/dotnet.js'
import { textParser } from '../../../../schemas/values/scalars/text.js'
import type { Step } from '../../../../schemas/values/walk/steps.js'

function respelling(contract: Contract): (text: string) => unknown {
  const inner = nonNull(contract)
  const isFlags = inner.kind === 'list' && inner.flags !== undefined
  if (!isFlags && !isTextual(inner)) return () => undefined
  const [usual, dotnet] = [textParser(isFlags ? inner.item : inner, {}), parameterParser(contract)]
  const isChecked = inner.kind === 'string' && /^(duration|uuid)$/.test(inner.facets.format ?? '')
  return (text) =>
    usual(text) === undefined || (isChecked && !/^(-?P|[\da-f]{8}-)/i.test(text)) ? dotnet(text) : undefined
}

/** Makes the step that takes names in any letter case and .NET's spellings, and makes a missing nullable member null. */
export function dotnetQueryReader(contract: Contract): Step | undefined {
  if (contract.kind !== 'object') return undefined
  const declared = new Set(contract.members.map(({ wireName }) => wireName))
  const members = contract.members.map((member) => ({
    name: member.wireName,
    respell: respelling(member.contract),
    missing: !mayBeAbsent(member) && allowsNull(member.contract) ? null : undefined,
  }))
  return (query) => {
    if (!isObject(query)) return query
    for (const { name, respell, missing } of members) {
      const isOther = (key: string): boolean => !declared.has(key) && key.toUpperCase() === name.toUpperCase()
      const key = take(query, name) === undefined ? Object.keys(query).find(isOther) : name
      const given = key === undefined ? missing : query[key]
      if (key !== undefined && key !== name) delete query[key]
      if (given !== undefined) put(query, name, typeof given === 'string' ? (respell(given) ?? given) : given)
    }
    return query
  }
}

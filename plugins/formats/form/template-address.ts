// The URL of an operation that has a `uriTemplate`, from its plain input.
import type { Member } from '../../../schemas/contract/contract.js'
import { expandQuery, expandPath } from '../../../schemas/contract/service/uri-template.js'
import type { WebOperation } from '../../../schemas/contract/service/web-operation.js'
import { nonNull, isTextual } from '../../../schemas/contract/traits.js'
import { take, type Members } from '../../../schemas/values/objects.js'
import { parameterText } from '../../../schemas/values/scalars/dotnet.js'
import { stringifyJsonText } from '../../../schemas/values/walk/json-text.js'
import { stepInto } from '../../../schemas/values/walk/steps.js'
import { segment } from './address.js'

/** Makes the function that gives the path and query string for the input. */
export function templateWriter({ uri, path, query, script }: WebOperation): (input: Members) => string {
  function textOf({ contract, wireName }: Member, input: Members, isJson = false): string | undefined {
    const value = take(input, wireName)
    if (value === undefined || value === null) return undefined
    return isJson && (!isTextual(contract) || nonNull(contract).kind === 'string')
      ? stringifyJsonText(contract, value)
      : parameterText(contract, value)
  }
  const defaults = uri.segments.flatMap((each) => each.variables.map(() => each.default))
  return (input) => {
    const values = path.map((member, at) => {
      const [text, isWildcard] = [textOf(member, input), at >= defaults.length]
      if (text === undefined && defaults[at] !== undefined) return defaults[at]
      const parts = isWildcard ? (text ?? '').split('/').filter(Boolean) : [text]
      for (const part of parts) stepInto(member.wireName, segment, part)
      return text ?? ''
    })
    const search = expandQuery(uri, ({ key }) => textOf(query.get(key) as Member, input, !!script)).join('&')
    return expandPath(uri, values) + (search && `?${search}`)
  }
}

// An operation's URL, from its plain input. The client sends it, and a SOAP call is routed by it.
import type { Member } from '../../../schemas/contract/contract.js'
import { expandQuery, expandPath } from '../../../schemas/contract/service/uri-template.js'
import type { WebOperation } from '../../../schemas/contract/service/web-operation.js'
import { mismatch, missing, withPathStep } from '../../../schemas/values/fault.js'
import { take, type Members } from '../../../schemas/values/objects.js'
import { URL_PARAMETER, type Operation } from '../../../schemas/contract/service/operation.js'
import { allowsNull, nonNull, isTextual } from '../../../schemas/contract/traits.js'
import { parameterText } from '../../../schemas/values/scalars/dotnet.js'
import { stringifyJsonText } from '../../../schemas/values/walk/json-text.js'
import { stepInto } from '../../../schemas/values/walk/steps.js'
import { formWriter } from './write.js'

function segment(value: unknown): string {
  if (value === undefined || value === null) throw missing()
  const text = `${value as string}`
  // URLs resolve dots however they are escaped, and without the segment the URL is another route's.
  if (/^\.{0,2}$|\p{Cs}/u.test(text)) throw mismatch('text that can stand in a path', text)
  return encodeURIComponent(text)
}

function templateWriter({ uri, path, query, script }: WebOperation): (input: Members) => string {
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

/** Makes the function that gives the path and query string for an operation's input. */
export function addressWriter({ web, query, template }: Operation): (input: Members) => string {
  if (template) return templateWriter(template)
  const writers = query.members.map((member) => {
    const { wireName: key, contract } = member
    const list = nonNull(contract)
    const item = list.kind === 'list' && isTextual(list.item) ? list.item : undefined
    const write = formWriter({ ...query, members: [member] })
    const writeItem = item && formWriter({ ...query, members: [{ ...member, contract: item }] })
    return (input: Members): string[] => {
      const value = take(input, key)
      // A required member that is missing is read as null or as an empty list.
      const isImplied =
        member.required &&
        member.default === undefined &&
        (value === null || (Array.isArray(value) && value.length === 0 && !allowsNull(contract)))
      if (value === undefined || isImplied) return []
      // Repeated keys are what other servers know. Only a form's own keys can show an empty item.
      const repeats =
        writeItem && Array.isArray(value) && value.length > 0 && !value.includes('') && !value.includes(null)
      return repeats ? value.map((each: unknown) => writeItem({ [key]: each })) : [write({ [key]: value })]
    }
  })

  return (input) => {
    const path = (web?.url ?? '').replace(URL_PARAMETER, (whole, key: string = whole) => {
      if (whole === '::') return ':'
      const value = take(input, key)
      if (whole.endsWith('?') && value === undefined) return ''
      if (whole !== '*' || typeof value !== 'string') return stepInto(key, segment, value)
      try {
        return value
          .split('/')
          .map((part) => part && segment(part))
          .join('/')
      } catch (error) {
        throw withPathStep(error, key)
      }
    })
    const search = writers
      .flatMap((write) => write(input))
      .join('&')
      .replaceAll('#', '%23')
      .replaceAll('+', '%20')
    return search === '' ? path : `${path}?${search}`
  }
}

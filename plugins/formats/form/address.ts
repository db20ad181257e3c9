// An operation's URL, from its plain input. The client sends it, and a SOAP call is routed by it.
import { mismatch, missing, withPathStep } from '../../../schemas/values/fault.js'
import { take, type Members } from '../../../schemas/values/objects.js'
import { URL_PARAMETER, type Operation } from '../../../schemas/contract/service/operation.js'
import { allowsNull, nonNull, isTextual } from '../../../schemas/contract/traits.js'
import { stepInto } from '../../../schemas/values/walk/steps.js'
import { formWriter } from './write.js'

/** A value as one segment of a path. */
export function segment(value: unknown): string {
  if (value === undefined || value === null) throw missing()
  const text = `${value as string}`
  // URLs resolve dots however they are escaped, and without the segment the URL is another route's.
  if (/^\.{0,2}$|\p{Cs}/u.test(text)) throw mismatch('text that can stand in a path', text)
  return encodeURIComponent(text)
}

/** Makes the function that gives the path and query string for the input of an operation with a `url`. */
export function addressWriter({ web, query }: Operation): (input: Members) => string {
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

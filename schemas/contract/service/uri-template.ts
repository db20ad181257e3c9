// WCF's UriTemplate: `Parts/{id}/{name}.{type}/{*rest}?n={count}&mode=full`.
import { SchemaError } from '../../values/fault.js'

/** One segment of a path. It has one more literal than variables, and they alternate. A literal may be empty. */
export interface Segment {
  literals: string[]
  variables: string[]
  /** The value if the path ends before this segment. */
  default?: string | null
}

/** One key of a template's query, with a variable or with the value that it must have. */
export type QueryPart =
  { key: string; variable: string; literal?: undefined } | { key: string; literal: string; variable?: undefined }

/** A parsed template. Its literals are unescaped. */
export interface UriTemplate {
  text: string
  segments: Segment[]
  /** The last segment ends in a slash, as it does before a wildcard. */
  hasFinalSlash: boolean
  /** Set if it takes the rest of the path. It is the variable's name, or `''` for `*`. */
  wildcard?: string
  query: QueryPart[]
}

/** Removes percent escapes. As in .NET, what is no valid escape stays as it is. */
export function unescapeUri(text: string): string {
  if (!text.includes('%')) return text
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes)
    } catch {
      return escapes.replace(/%[0-7]./g, decodeURIComponent)
    }
  })
}

/** The same for a key or a value of a query. */
export const unescapeField = (text: string): string => unescapeUri(text.replaceAll('+', ' '))

function segmentOf(text: string): Segment {
  const parts = text.split(/\{([^{}]*)\}/)
  const [literals, variables] = [0, 1].map((side) => parts.filter((_, at) => at % 2 === side)) as [string[], string[]]
  if (literals.some((literal) => /[{}]/.test(literal))) throw new SchemaError(`"${text}" has a brace with no partner`)
  if (literals.slice(1, -1).includes('')) throw new SchemaError(`"${text}" needs a literal between its variables`)
  const [, name, value] = (literals.join('') === '' && /^([^=]+)=(.+)$/.exec(variables[0] ?? '')) || []
  if (name && value) return { literals, variables: [name], default: /^null$/i.test(value) ? null : unescapeUri(value) }
  if (variables.some((variable) => /^$|[=*]/.test(variable)) || text === '*')
    throw new SchemaError(`"${text}": a default needs a whole segment, and a wildcard must be the last segment`)
  return { literals: literals.map(unescapeUri), variables }
}

function queryPartOf(field: string): QueryPart {
  const [, key = '', value = ''] = /^([^=]*)=?(.*)$/s.exec(field) ?? []
  const variable = /^\{([^{}=*]+)\}$/.exec(value)?.[1]
  if (key === '' || /[{}]/.test(variable ? key : field))
    throw new SchemaError(`"${field}" must be key={variable} or key=literal`)
  return variable ? { key: unescapeField(key), variable } : { key: unescapeField(key), literal: unescapeField(value) }
}

/** The variables of a template's path, in order. */
export const pathVariablesOf = ({ segments, wildcard }: UriTemplate): string[] => [
  ...segments.flatMap(({ variables }) => variables),
  ...(wildcard ? [wildcard] : []),
]

function refuseRepeats(names: string[], what: string): void {
  const upper = names.map((name) => name.toUpperCase())
  const repeat = names.find((_, at) => upper.indexOf(upper[at] as string) < at)
  if (repeat !== undefined) throw new SchemaError(`it has the ${what} "${repeat}" twice`)
}

/** Throws for a template that WCF refuses. */
export function parseUriTemplate(text: string): UriTemplate {
  try {
    const [, path = '', search = ''] = /^\/?([^?#]*)\??([^#]*)/s.exec(text) ?? []
    const parts = path.split('/')
    const wildcard = /^(?:\*|\{\*([^{}=*]+)\})$/.exec(parts.at(-1) as string)
    const hasFinalSlash = wildcard !== null || parts.at(-1) === ''
    const template: UriTemplate = {
      ...{ text, hasFinalSlash, wildcard: wildcard ? (wildcard[1] ?? '') : undefined },
      segments: (hasFinalSlash ? parts.slice(0, -1) : parts).map(segmentOf),
      query: search === '' ? [] : search.split('&').map(queryPartOf),
    }
    refuseRepeats(
      [...pathVariablesOf(template), ...template.query.flatMap(({ variable }) => variable ?? [])],
      'variable',
    )
    refuseRepeats(
      template.query.map(({ key }) => key),
      'query key',
    )
    return template
  } catch (error) {
    throw new SchemaError(`uriTemplate "${text}": ${(error as Error).message}`)
  }
}

const UNRESERVED = /^[\w.~-]*$/

/** Escapes what a path cannot have, and no more. So every value has one spelling, and a literal stays as it is written. */
export function escapeSegment(text: string): string {
  if (UNRESERVED.test(text)) return text
  return encodeURIComponent(text.replace(/\p{Cs}/gu, '\uFFFD')).replace(
    /%(?:24|26|2B|2C|3A|3D|40)/g,
    decodeURIComponent,
  )
}

/** The path for these values of its path variables, in their order. It starts with a slash, and ends before a null. */
export function expandPath({ segments, hasFinalSlash, wildcard }: UriTemplate, values: (string | null)[]): string {
  let [path, next] = ['', 0]
  for (const { literals, variables } of segments) {
    if (variables.length > 0 && values[next] === null) return `${path}/`
    let text = literals[0] as string
    for (let at = 1; at < literals.length; at++) text += (values[next++] as string) + literals[at]
    path += `/${escapeSegment(text)}`
  }
  if (wildcard !== undefined) return `${path}/${(values[next] ?? '').split('/').map(escapeSegment).join('/')}`
  return hasFinalSlash ? `${path}/` : path
}

/** The fields of the query, in the template's order. A variable with no value is left out. */
export function expandQuery({ query }: UriTemplate, valueAt: (part: QueryPart) => string | undefined): string[] {
  const escape = (text: string): string => escapeSegment(text).replace(/[&+=]/g, encodeURIComponent)
  const fields: string[] = []
  for (const part of query) {
    const value = part.literal ?? valueAt(part)
    if (value !== undefined) fields.push(escape(part.key) + (part.literal === '' ? '' : `=${escape(value)}`))
  }
  return fields
}

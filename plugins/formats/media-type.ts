/** A parsed Content-Type. */
export interface MediaType {
  /** In lower case, without parameters. */
  essence: string
  parameters: Map<string, string>
}

const TOKEN = "[\\w!#$%&'*+.^`|~-]+"
const WELL_FORMED = new RegExp(`^${TOKEN}/${TOKEN}(?:\\s*;\\s*${TOKEN}=(?:${TOKEN}|"[ !#-[\\]-~]*"))*$`)
const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g

/** Whether the value is a well-formed media type with no wildcard. */
export function isMediaType(value: unknown): value is string {
  return typeof value === 'string' && WELL_FORMED.test(value) && !value.includes('*')
}

/** The type and subtype of a Content-Type, in lower case. */
export function essenceOf(header: string): string {
  const end = header.indexOf(';')
  return (end < 0 ? header : header.slice(0, end)).trim().toLowerCase()
}

/** Parses a Content-Type. Parameter names are put in lower case. */
export function parseMediaType(header: string): MediaType {
  const parameters = new Map<string, string>()
  for (let match; (match = PARAMETER.exec(header));) {
    const [, name = '', quoted, token = ''] = match
    parameters.set(name.toLowerCase(), quoted?.replace(/\\(.)/g, '$1') ?? token.trim())
  }
  return { essence: essenceOf(header), parameters }
}

/** The `charset` parameter of a Content-Type. */
export function charsetOf(header: string): string | undefined {
  if (header.endsWith('; charset=utf-8')) return 'utf-8'
  return header.includes(';') ? parseMediaType(header).parameters.get('charset') || undefined : undefined
}

/** Text always leaves as UTF-8. */
export function withUtf8(mediaType: string): string {
  if (!/[;\s]/.test(mediaType)) return `${mediaType}; charset=utf-8`
  return `${mediaType.replace(/\s*;\s*charset=[^;]*/i, '').replace(/[;\s]+$/, '')}; charset=utf-8`
}

// The small constructs of RFC 4287. Each checks its value, since a mapping is the app's code and may give anything.
import { isValidDate, parseDate } from '../../../schemas/values/dates.js'
import { Fault, mismatch, missing, within } from '../../../schemas/values/fault.js'
import { isObject, type Members } from '../../../schemas/values/objects.js'
import { asObject, mapItems, stepInto } from '../../../schemas/values/walk.js'
import { escapeAttribute, escapeText } from '../xml/syntax/escape.js'

export type Part = (value: unknown) => string

const ZONED = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/
const REFERENCE = /^[^\s<>"{}|\\^`]+$/
const ABSOLUTE = /^[A-Za-z][A-Za-z0-9+.-]*:[^\s<>"{}|\\^`]+$/

export const isGiven = (value: unknown): boolean => value !== undefined && value !== null
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : isGiven(value) ? [value] : [])

function matching(expected: string, pattern: RegExp): Part {
  return (value) => {
    if (typeof value !== 'string' || !pattern.test(value)) throw mismatch(expected, value)
    return value
  }
}

export const anyString = matching('a string', /^/)
export const reference = matching('an IRI, with spaces escaped', REFERENCE)
export const absolute = matching('an absolute IRI, such as urn:task:7', ABSOLUTE)
export const mediaType = matching('a media type', /^[^\s/]+\/\S/)
const email = matching('an email address', /^[^\s@]+@[^\s@]+$/)

export function date(value: unknown): string {
  const text = isValidDate(value) ? value.toISOString() : value
  if (typeof text === 'string' && ZONED.test(text) && parseDate(text)) return text
  throw mismatch('a Date, or a date and time with a zone such as 2024-02-29T12:00:00Z', value)
}

/** Writes an object's members in the table's order. A member that the table lacks is a slip, and is refused. */
export function members(value: unknown, parts: Record<string, Part>, required: string[]): string {
  const object = asObject(value)
  const unknown = Object.keys(object).find((key) => !Object.hasOwn(parts, key))
  if (unknown !== undefined) throw within(new Fault('value', `is none of ${Object.keys(parts).join(', ')}`), unknown)
  const lacking = required.find((key) => !isGiven(object[key]))
  if (lacking !== undefined) throw within(missing(), lacking)
  return Object.entries(parts)
    .map(([key, part]) => (isGiven(object[key]) ? stepInto(key, part, object[key]) : ''))
    .join('')
}

export const element =
  (tag: string, check: Part): Part =>
  (value) =>
    `<${tag}>${escapeText(check(value))}</${tag}>`
export const attribute =
  (name: string, check: Part): Part =>
  (value) =>
    ` ${name}="${escapeAttribute(check(value))}"`
export const each =
  (part: Part): Part =>
  (value) =>
    Array.isArray(value) ? mapItems(value, () => part).join('') : part(value)

/** A string stands for the object's main member. */
export const expanded = (value: unknown, key: string): Members => (isObject(value) ? value : { [key]: value })

export function text(tag: string): Part {
  const html: Part = (value) => `<${tag} type="html">${escapeText(anyString(value))}</${tag}>`
  return (value) => (isObject(value) ? members(value, { html }, ['html']) : element(tag, anyString)(value))
}

const PERSON = { name: element('name', anyString), uri: element('uri', reference), email: element('email', email) }
const CATEGORY = {
  term: attribute('term', anyString),
  scheme: attribute('scheme', absolute),
  label: attribute('label', anyString),
}
const LINK = {
  href: attribute('href', reference),
  rel: attribute('rel', reference),
  type: attribute('type', mediaType),
  hreflang: attribute('hreflang', matching('a language tag', /^[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*$/)),
  title: attribute('title', anyString),
  length: attribute('length', (value) => matching('a number of bytes', /^\d+$/)(String(value))),
}

export const person =
  (tag: string): Part =>
  (value) =>
    `<${tag}>${members(expanded(value, 'name'), PERSON, ['name'])}</${tag}>`
export const category: Part = (value) => `<category${members(expanded(value, 'term'), CATEGORY, ['term'])}/>`
export const link: Part = (value) => `<link${members(expanded(value, 'href'), LINK, ['href'])}/>`

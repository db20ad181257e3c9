// The small constructs of RFC 4287. Each checks its value, since a mapping is the app's code and may give anything.
import { isValidDate, parseDate } from '../../../schemas/values/scalars/dates.js'
import { Fault, mismatch, missing, withPathStep } from '../../../schemas/values/fault.js'
import { isObject, type Members } from '../../../schemas/values/objects.js'
import { asObject, mapItems, stepInto } from '../../../schemas/values/walk/steps.js'
import { escapeAttribute, escapeText } from '../xml/syntax/escape.js'
import { ADDRESS, COMPOSITE, DATE_TIME, LANGUAGE, MEDIA_RANGE, MEDIA_TYPE } from './syntax.js'
import { isIri, isReference, isRelation } from './syntax.js'

/** Checks a value and gives its XML or its text. */
export type ConstructWriter = (value: unknown) => string

/** Null counts as left out. */
export const isGiven = (value: unknown): boolean => value !== undefined && value !== null
/** None, one or several, as a list. */
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : isGiven(value) ? [value] : [])

function matching(expected: string, rule: RegExp | ((text: string) => boolean)): ConstructWriter {
  return (value) => {
    const fits = typeof value === 'string' && (rule instanceof RegExp ? rule.test(value) : rule(value))
    if (!fits) throw mismatch(expected, value)
    return value
  }
}

const anyString = matching('a string', /^/)
/** An IRI or a relative reference. */
export const reference = matching('an IRI, with spaces, brackets and % escaped', isReference)
/** An IRI with its scheme. */
export const absolute = matching('an absolute IRI, such as urn:task:7', isIri)
/** What a collection accepts. */
export const mediaRange = matching('a media type or a range of them', MEDIA_RANGE)
/** The media type of an entry's content. */
export const contentType = matching(
  'a media type other than multipart and message',
  (text) => MEDIA_TYPE.test(text) && !COMPOSITE.test(text),
)
const email = matching('an email address in ASCII', ADDRESS)

/** A date construct. */
export function date(value: unknown): string {
  const text = isValidDate(value) ? value.toISOString() : value
  if (typeof text === 'string' && DATE_TIME.test(text) && parseDate(text)) return text
  throw mismatch('a Date, or a date and time with a zone such as 2024-02-29T12:00:00Z', value)
}

/** Writes an object's members in the table's order. A member that the table lacks is a slip, and is refused. */
export function members(value: unknown, parts: Record<string, ConstructWriter>, required: string[]): string {
  const object = asObject(value)
  const unknown = Object.keys(object).find((key) => !Object.hasOwn(parts, key))
  if (unknown !== undefined)
    throw withPathStep(new Fault('value', `is none of ${Object.keys(parts).join(', ')}`), unknown)
  const lacking = required.find((key) => !isGiven(object[key]))
  if (lacking !== undefined) throw withPathStep(missing(), lacking)
  return Object.entries(parts)
    .map(([key, part]) => (isGiven(object[key]) ? stepInto(key, part, object[key]) : ''))
    .join('')
}

/** An element that holds text. */
export const element =
  (tag: string, check: ConstructWriter): ConstructWriter =>
  (value) =>
    `<${tag}>${escapeText(check(value))}</${tag}>`
/** An attribute, with the space before it. */
export const attribute =
  (name: string, check: ConstructWriter): ConstructWriter =>
  (value) =>
    ` ${name}="${escapeAttribute(check(value))}"`
/** A part that may be given once or as a list. */
export const each =
  (part: ConstructWriter): ConstructWriter =>
  (value) =>
    Array.isArray(value) ? mapItems(value, () => part).join('') : part(value)

/** A string stands for the object's main member. */
export const expanded = (value: unknown, key: string): Members => (isObject(value) ? value : { [key]: value })

/** A text construct: plain, or HTML. */
export function text(tag: string): ConstructWriter {
  const html: ConstructWriter = (value) => `<${tag} type="html">${escapeText(anyString(value))}</${tag}>`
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
  rel: attribute('rel', matching('a name such as self, or an absolute IRI', isRelation)),
  type: attribute('type', matching('a media type', MEDIA_TYPE)),
  hreflang: attribute('hreflang', matching('a language tag', LANGUAGE)),
  title: attribute('title', anyString),
  length: attribute('length', (value) => matching('a number of bytes', /^\d+$/)(String(value))),
}

/** A person construct. */
export const person =
  (tag: string): ConstructWriter =>
  (value) =>
    `<${tag}>${members(expanded(value, 'name'), PERSON, ['name'])}</${tag}>`
/** A category, from its term or its members. */
export const category: ConstructWriter = (value) => `<category${members(expanded(value, 'term'), CATEGORY, ['term'])}/>`
/** A link, from its address or its members. */
export const link: ConstructWriter = (value) => `<link${members(expanded(value, 'href'), LINK, ['href'])}/>`

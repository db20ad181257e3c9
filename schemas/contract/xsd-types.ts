// The built-in types of XML Schema that `xml.type` may name, and the kinds of value that can have each.
import { SchemaError } from '../values/fault.js'
import type { Contract } from './contract.js'
import { XML_NAME } from './names.js'

const YEAR = '-?(?:[1-9]\\d{4,}|\\d{4})'
const MONTH = '(?:0[1-9]|1[0-2])'
const DAY = '(?:0[1-9]|[12]\\d|3[01])'
const TIME = '(?:(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d+)?|24:00:00(?:\\.0+)?)'
const ZONE = '(?:Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00))?'
const SPAN = '-?P(?=.)(?:\\d+Y)?(?:\\d+M)?(?:\\d+D)?(?:T(?=.)(?:\\d+H)?(?:\\d+M)?(?:\\d+(?:\\.\\d+)?S)?)?'

/** The source of a pattern for XML Schema's durations, and for the weeks that JSON Schema's have too. */
export const TIME_SPAN = `^(?:${SPAN}|P\\d+W)$`

/** The form that the strings of a type have, and one such string. */
export interface LexicalForm {
  pattern: RegExp
  example: string
}

const FORMS = new Map(
  Object.entries({
    dateTime: [`${YEAR}-${MONTH}-${DAY}T${TIME}${ZONE}`, '2024-02-29T12:00:00'],
    date: [`${YEAR}-${MONTH}-${DAY}${ZONE}`, '2024-02-29'],
    time: [TIME + ZONE, '12:00:00'],
    gYear: [YEAR + ZONE, '2024'],
    gYearMonth: [`${YEAR}-${MONTH}${ZONE}`, '2024-02'],
    gMonth: [`--${MONTH}${ZONE}`, '--02'],
    gMonthDay: [`--${MONTH}-${DAY}${ZONE}`, '--02-29'],
    gDay: [`---${DAY}${ZONE}`, '---29'],
    duration: [SPAN, 'PT1H30M'],
    // These two are .NET's, and not XML Schema's own.
    guid: ['[\\da-fA-F]{8}(?:-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}', '00000000-0000-4000-8000-000000000000'],
    char: ['[^\\u{10000}-\\u{10FFFF}]', 'a'],
    QName: [`(?:\\{[^{}]+\\})?${XML_NAME}`, '{urn:example}name'],
  }).map(([type, [source, example = '']]) => [type, { pattern: new RegExp(`^${source}$`, 'u'), example }]),
)
const TOKENS = /^(token|normalizedString|language|anyURI|Name|NCName|NMTOKEN|ID|IDREF|ENTITY)$/
const WHOLE = /^(integer|(non)?([Pp]ositive|[Nn]egative)Integer|unsignedLong)$/

/** The form that a string contract's values must have, if its `xml.type` gives one. */
export function lexicalFormOf({ kind, xml }: Contract): LexicalForm | undefined {
  return kind === 'string' && xml.type !== undefined ? FORMS.get(xml.type) : undefined
}

function kindsOf(type: string): string[] {
  if (FORMS.has(type) || TOKENS.test(type)) return ['string', 'enum']
  return type === 'hexBinary' ? ['bytes'] : WHOLE.test(type) ? ['integer', 'int64', 'decimal', 'enum'] : []
}

/** Refuses an `xml.type` that is not known, or that the contract's values cannot have. */
export function checkXsdType({ kind, xml: { type } }: Contract): void {
  if (type === undefined || kind === 'nullable' || kindsOf(type).includes(kind)) return
  throw new SchemaError(`xml.type cannot be "${type}" for a schema of the kind ${kind}`)
}

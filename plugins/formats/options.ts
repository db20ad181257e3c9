// Start-up checks for settings and options.
import { SchemaError } from '../../schemas/values/fault.js'
import { isObject } from '../../schemas/values/objects.js'
import { isMediaType } from './media-type.js'

/** What a setting must be: in words, and as a test. */
export type Rule = [expected: string, test: (value: unknown) => boolean]

/** The rule for a boolean. */
export const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean']
/** The rule for any string. */
export const STRING: Rule = ['a string', (value) => typeof value === 'string']
/** The rule for a string that is not empty. */
export const NAME: Rule = ['a string that is not empty', (value) => typeof value === 'string' && value !== '']
/** The rule for the path of a URL. */
export const PATH: Rule = ['a path that starts with /', (path) => typeof path === 'string' && path.startsWith('/')]
/** The rule for a function. */
export const FUNCTION: Rule = ['a function', (value) => typeof value === 'function']
/** The rule for an object. */
export const OBJECT: Rule = ['an object', isObject]
/** The rule for a positive integer. */
export const COUNT: Rule = ['a whole number above 0', (value) => Number.isInteger(value) && (value as number) > 0]
/** The rule for a list of media types. */
export const MEDIA_TYPES: Rule = ['a list of media types', (value) => Array.isArray(value) && value.every(isMediaType)]
/** The rule for a list of names. */
export const NAMES: Rule = ['a list of names', (value) => Array.isArray(value) && value.every(NAME[1])]

/** The rule for one of these values. */
export function among(...values: unknown[]): Rule {
  return [values.map((value) => JSON.stringify(value)).join(' or '), (value) => values.includes(value)]
}

/** The rule for a value that passes any of these rules. */
export function either(...rules: Rule[]): Rule {
  return [rules.map(([expected]) => expected).join(' or '), (value) => rules.some(([, test]) => test(value))]
}

/** Throws for an option that has no rule, or that breaks its rule. */
export function checkOptions(options: object, rules: Record<string, Rule>, owner?: string): void {
  for (const [key, value] of Object.entries(options)) {
    const name = owner ? `${owner}.${key}` : key
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined
    if (!rule) throw new SchemaError(`unknown setting "${name}"; known are ${Object.keys(rules).join(', ')}`)
    if (value !== undefined && !rule[1](value)) throw new SchemaError(`the setting "${name}" must be ${rule[0]}`)
  }
}

/** A format's `checkOptions`, from the rules for its own options. */
export function optionChecker(format: string, rules: Record<string, Rule>): (options: object) => void {
  return (options) => checkOptions(options, { mediaTypes: MEDIA_TYPES, ...rules }, format)
}

// Start-up checks for settings and options.
import { SchemaError } from '../../schemas/values/fault.js'
import { isObject } from '../../schemas/values/objects.js'
import { isMediaType } from './media-type.js'

export type Rule = [expected: string, test: (value: unknown) => boolean]

export const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean']
export const STRING: Rule = ['a string', (value) => typeof value === 'string']
export const NAME: Rule = ['a string that is not empty', (value) => typeof value === 'string' && value !== '']
export const PATH: Rule = ['a path that starts with /', (path) => typeof path === 'string' && path.startsWith('/')]
export const FUNCTION: Rule = ['a function', (value) => typeof value === 'function']
export const OBJECT: Rule = ['an object', isObject]
export const COUNT: Rule = ['a whole number above 0', (value) => Number.isInteger(value) && (value as number) > 0]
export const MEDIA_TYPES: Rule = ['a list of media types', (value) => Array.isArray(value) && value.every(isMediaType)]
export const NAMES: Rule = ['a list of names', (value) => Array.isArray(value) && value.every(NAME[1])]

export function among(...values: unknown[]): Rule {
  return [values.map((value) => JSON.stringify(value)).join(' or '), (value) => values.includes(value)]
}

export function either(...rules: Rule[]): Rule {
  return [rules.map(([expected]) => expected).join(' or '), (value) => rules.some(([, test]) => test(value))]
}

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

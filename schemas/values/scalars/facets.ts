// Whether a plain value is within its contract's bounds, and of its scalar type.
import type { Facets, ScalarContract } from '../../contract/contract.js'
import { formTest } from './lexical-forms.js'
import { scalarParser } from './parse.js'

/** What the value must be, in words, if it breaks a bound or a pattern. */
export function brokenFacet(facets: Facets, value: unknown): string | undefined {
  const outside = (size: number, least = -Infinity, most = Infinity, unit = ''): string | undefined =>
    size < least ? `at least ${least}${unit}` : size > most ? `at most ${most}${unit}` : undefined
  if (Array.isArray(value)) return outside(value.length, facets.minItems, facets.maxItems, ' items long')
  if (typeof value === 'number') {
    if (value <= (facets.exclusiveMinimum ?? NaN)) return `more than ${facets.exclusiveMinimum}`
    if (value >= (facets.exclusiveMaximum ?? NaN)) return `less than ${facets.exclusiveMaximum}`
    return outside(value, facets.minimum as number, facets.maximum as number)
  }
  if (typeof value !== 'string') return undefined
  if (facets.pattern?.test(value) === false) return `a match for ${facets.pattern.source}`
  if (facets.minLength === undefined && facets.maxLength === undefined) return undefined
  return outside([...value].length, facets.minLength, facets.maxLength, ' characters long')
}

/** Makes the test of a plain value's type. With `ignoresBounds`, the range of a number does not count. */
export function scalarTest(contract: ScalarContract, ignoresBounds: boolean): (value: unknown) => boolean {
  const { kind } = contract
  if (kind === 'enum') return (value) => contract.values.includes(value as string)
  if (kind === 'null') return (value) => value === null
  if (kind === 'integer' && ignoresBounds) return Number.isInteger
  if (kind === 'integer') {
    const [, unsigned, bits = Infinity] = /^(u?)int(\d+)$/.exec(contract.facets.format ?? '') ?? []
    const end = 2 ** (Number(bits) - (unsigned ? 0 : 1))
    return (value) => Number.isInteger(value) && (value as number) < end && (value as number) >= (unsigned ? 0 : -end)
  }
  if (kind === 'boolean' || kind === 'number') return (value) => typeof value === kind
  const hasForm = formTest(contract)
  if (kind === 'string') return (value) => typeof value === 'string' && hasForm?.(value) !== false
  const parse = scalarParser(ignoresBounds ? { ...contract, facets: {} } : contract)
  return (value) => typeof value === 'string' && parse(value) === value
}

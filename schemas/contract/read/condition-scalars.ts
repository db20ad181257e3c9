// The keywords of a condition that are about one value, and not about its members or items.
import { fullFormats } from '#string-formats'
import { isValidDate } from '../../values/scalars/dates.js'
import { scalarEncoder } from '../../values/scalars/encode.js'
import { isValueFault } from '../../values/fault.js'
import { hasToJson, hasToString, isComposite, isDeepEqual, isObject } from '../../values/objects.js'
import { scalarParser } from '../../values/scalars/parse.js'
import { formTest } from '../../values/scalars/lexical-forms.js'
import { compilePattern } from './annotations.js'
import { TEXT, type SimpleContract, type Strictness } from '../contract.js'
import { MARK, isDataReference, type Mark, type RawSchema } from './json-schema.js'

/** Whether a value is valid. */
export type Test = (value: unknown) => boolean

/** Whether the values are plain ones, and not a handler's. */
export const isPlain = (strictness: Strictness): boolean => strictness === 'plain' || strictness === 'plain-open'
/** Whether a scalar may have any type that converts. */
export const converts = (strictness: Strictness): boolean => strictness === 'converted' || strictness === 'unbounded'
/** Whether an object may have other members, and may lack those with defaults. */
export const isRelaxed = (strictness: Strictness): boolean =>
  converts(strictness) || strictness === 'relaxed' || strictness === 'plain-open'

/** Makes the step from a handler's value to the plain one. It gives `undefined` for a value that does not convert. */
export function converter(contract: SimpleContract): (value: unknown) => unknown {
  const encode = scalarEncoder(contract)
  return (value) => {
    try {
      return encode(value)
    } catch (error) {
      if (isValueFault(error)) return undefined
      throw error
    }
  }
}

function stringTest(strictness: Strictness): Test {
  if (strictness === 'own' || isPlain(strictness)) return (value) => typeof value === 'string'
  const hasText = strictness === 'fastify' ? isObject : hasToString
  return (value) => typeof value === 'string' || (hasToJson(value) && hasText(value))
}

/** Makes the test of one of JSON Schema's types. */
export function typeTest(type: string, strictness: Strictness): Test {
  switch (type) {
    case 'null':
    case 'undefined':
    case 'void':
      return (value) => value === null || (value === undefined && isRelaxed(strictness))
    case 'boolean':
      return (value) => typeof value === 'boolean'
    case 'integer':
      return Number.isInteger
    case 'number':
      return isRelaxed(strictness) || isPlain(strictness) ? (value) => typeof value === 'number' : Number.isFinite
    case 'array':
      return Array.isArray
    case 'object':
      return strictness === 'fastify' ? isObject : (value) => isObject(value) && isComposite(value)
    default:
      return stringTest(strictness)
  }
}

const OWN_TYPES: Record<NonNullable<Mark['kind']>, Test> = {
  date: isValidDate,
  int64: (value) => typeof value === 'bigint',
  decimal: (value) => typeof value === 'string',
  bytes: (value) => value instanceof Uint8Array,
}

/** Makes the test of a rich type. A handler may also give the type that JSON has for it. */
export function richTest(kind: NonNullable<Mark['kind']>, schema: RawSchema, strictness: Strictness): Test {
  const { minimum, maximum } = (strictness !== 'unbounded' && schema[MARK]) || {}
  const contract: SimpleContract = { kind, xml: schema.xml ?? {}, facets: { minimum, maximum } }
  const [parse, convert] = [scalarParser(contract), converter(contract)]
  const isValid: Test = (text) => typeof text === 'string' && parse(text) !== undefined
  if (isPlain(strictness)) return isValid
  const inJson = strictness === 'own' ? undefined : kind === 'int64' || kind === 'decimal' ? 'number' : 'string'
  return (value) =>
    (OWN_TYPES[kind](value) || typeof value === inJson || converts(strictness)) && isValid(convert(value))
}

function formatTest(name: string): Test | undefined {
  const format: unknown = Object.hasOwn(fullFormats, name) ? fullFormats[name as keyof typeof fullFormats] : true
  if (format === true) return undefined
  const { type = 'string', validate = format } = format as { type?: string; validate?: unknown }
  const test = validate instanceof RegExp ? (text: unknown) => validate.test(text as string) : (validate as Test)
  return (value) => typeof value !== type || test(value)
}

function isUnique(items: unknown[]): boolean {
  const objects = items.filter((item) => typeof item === 'object')
  const isFirst = (item: unknown, at: number): boolean => objects.findIndex((each) => isDeepEqual(each, item)) === at
  return new Set(items).size === items.length && objects.every(isFirst)
}

type Bound = (limit: number) => Test

const ofNumbers =
  (holds: (value: number, limit: number) => boolean): Bound =>
  (limit) =>
  (value) =>
    typeof value !== 'number' || holds(value, limit)

const SIZES: Record<string, (value: unknown) => number | undefined> = {
  Length: (value) => (typeof value === 'string' ? [...value].length : undefined),
  Items: (value) => (Array.isArray(value) ? value.length : undefined),
  Properties: (value) => (isObject(value) ? Object.keys(value).length : undefined),
}

const BOUNDS: [keyword: string, bound: Bound][] = [
  ['minimum', ofNumbers((value, limit) => value >= limit)],
  ['maximum', ofNumbers((value, limit) => value <= limit)],
  ['exclusiveMinimum', ofNumbers((value, limit) => value > limit)],
  ['exclusiveMaximum', ofNumbers((value, limit) => value < limit)],
  ['multipleOf', ofNumbers((value, limit) => Number.isInteger(value / limit))],
  ...Object.entries(SIZES).flatMap(([name, sizeOf]): [string, Bound][] => [
    [`min${name}`, (limit) => (value) => (sizeOf(value) ?? limit) >= limit],
    [`max${name}`, (limit) => (value) => (sizeOf(value) ?? limit) <= limit],
  ]),
]

/** Makes the tests of a schema's bounds, pattern and format. */
export function facetTests(schema: RawSchema): Test[] {
  const tests = BOUNDS.flatMap(([keyword, bound]) =>
    typeof schema[keyword] === 'number' ? [bound(schema[keyword])] : [],
  )
  const pattern = typeof schema.pattern === 'string' ? compilePattern(schema.pattern) : undefined
  if (pattern) tests.push((value) => typeof value !== 'string' || pattern.test(value))
  const format = typeof schema.format === 'string' ? formatTest(schema.format) : undefined
  if (format) tests.push(format)
  if (schema.uniqueItems === true) tests.push((value) => !Array.isArray(value) || isUnique(value))
  return tests
}

/** Makes the tests of a schema's `const` and `enum`, and of the form that its `xml.type` gives a string. */
export function literalTests(schema: RawSchema, strictness: Strictness): Test[] {
  const { const: constant, enum: values, xml = {} } = schema
  const tests: Test[] = []
  if (constant !== undefined && !isDataReference(constant)) tests.push((value) => isDeepEqual(constant, value))
  if (Array.isArray(values)) tests.push((value) => values.some((each) => isDeepEqual(each, value)))
  const hasForm = strictness === 'fastify' ? undefined : formTest({ ...TEXT, xml })
  if (hasForm) tests.push((value) => typeof value !== 'string' || hasForm(value))
  return tests
}

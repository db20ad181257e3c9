// Tests a value against a subschema, to choose the option of a union or the branch of an `if`.
// Fastify's serializer uses Ajv for that. Ajv cannot serve here: it does not know a handler's rich values and
// transforms, and it is too large for a browser.
import { compiler, oncePerValue, refuseCycles } from '../../values/generate/compile.js'
import { Fault } from '../../values/fault.js'
import {
  applyToJson,
  cached,
  hasToString,
  isComposite,
  isObject,
  lazy,
  take,
  type Members,
} from '../../values/objects.js'
import { compilePattern, first } from './annotations.js'
import { converter, converts, facetTests, isPlain, isRelaxed } from './condition-scalars.js'
import { literalTests, richTest, typeTest, type Test } from './condition-scalars.js'
import { TEXT, type Condition, type SimpleContract, type Strictness } from '../contract.js'
import { MARK, conversionsOf, keyPattern, locate, richKind } from './json-schema.js'
import type { Located, RawSchema, References, Schema } from './json-schema.js'
import { memberSchemas } from './conjuncts.js'

const CONVERTIBLE = new Set<unknown>(['boolean', 'integer', 'number', 'string'])
const OBJECT_KEYWORDS = [
  ...['properties', 'required', 'patternProperties', 'additionalProperties', 'propertyNames'],
  ...['dependencies', 'dependentRequired', 'dependentSchemas'],
]

/** One subschema that is being made a test. */
interface ConditionContext extends Located {
  strictness: Strictness
  references: References
  /** The test of a subschema within this one. */
  testOf: (schema: Schema, strictness?: Strictness) => Test
}

function all(tests: Test[]): Test {
  if (tests.length === 1) return tests[0] as Test
  return (value) => {
    for (const test of tests) if (!test(value)) return false
    return true
  }
}

function memberTests({ schema, document, strictness, references, testOf }: ConditionContext): {
  keys: string[]
  tests: Test[]
} {
  const { properties = {} } = schema
  const required = Array.isArray(schema.required) && schema[MARK]?.is !== 'choice' ? schema.required : []
  const skipsNull = isRelaxed(strictness) && !isPlain(strictness)
  const members = [...new Set([...Object.keys(properties), ...required])].map((name) => {
    const own = Object.hasOwn(properties, name) ? (properties[name] as Schema) : true
    const chain = memberSchemas(locate(own, document), references)
    const key = (isPlain(strictness) ? first(chain, ({ wireName }) => wireName) : undefined) ?? name
    const isOptional = !required.includes(name) || (isRelaxed(strictness) && chain.some((each) => 'default' in each))
    const isValid = testOf(own)
    const test: Test = (holder) => {
      const value = take(holder as Members, key)
      return value === undefined ? isOptional : isValid(value) || (value === null && skipsNull && isOptional)
    }
    // A literal or a scalar often decides, and costs little.
    const cost = chain.some((each) => each.const ?? each.enum) ? 0 : CONVERTIBLE.has(chain.at(-1)?.type) ? 1 : 2
    return { key, test, cost, isDeclared: Object.hasOwn(properties, name) }
  })
  return {
    keys: members.filter(({ isDeclared }) => isDeclared).map(({ key }) => key),
    tests: members.sort((a, b) => a.cost - b.cost).map(({ test }) => test),
  }
}

/** The test of the members that `properties` does not name. */
function othersTest({ schema, strictness, testOf }: ConditionContext, declared: Set<string>): Test {
  const { patternProperties = {}, additionalProperties = true, propertyNames = true } = schema
  const patterns = Object.entries(patternProperties).map(([source, each]) => ({
    pattern: compilePattern(keyPattern(source)),
    test: testOf(each),
  }))
  const isOther = testOf(additionalProperties === false && isRelaxed(strictness) ? true : additionalProperties)
  const isName = testOf(propertyNames)
  return (holder) => {
    for (const key in holder as Members) {
      const value = (holder as Members)[key]
      if (value === undefined && isRelaxed(strictness)) continue
      const matching = patterns.filter(({ pattern }) => pattern.test(key))
      if (!isName(key) || !matching.every(({ test }) => test(value))) return false
      if (matching.length === 0 && !declared.has(key) && !isOther(value)) return false
    }
    return true
  }
}

function objectTest(site: ConditionContext): Test {
  const { schema, strictness, testOf } = site
  const { keys, tests } = memberTests(site)
  const has = (holder: unknown, key: string): boolean => take(holder as Members, key) !== undefined
  if ((schema.patternProperties ?? schema.propertyNames ?? schema.additionalProperties ?? true) !== true)
    tests.push(othersTest(site, new Set(keys)))
  // Fastify's Ajv reads draft 7, which has only the first of these.
  const keywords = ['dependencies', ...(strictness === 'fastify' ? [] : ['dependentRequired', 'dependentSchemas'])]
  for (const [key, needed] of keywords.flatMap((keyword) => Object.entries((schema[keyword] ?? {}) as Members))) {
    const test = testOf(Array.isArray(needed) ? { required: needed as string[] } : (needed as Schema))
    tests.push((holder) => !has(holder, key) || test(holder))
  }
  if (schema[MARK]?.is === 'choice') tests.push((holder) => keys.some((key) => has(holder, key)))
  const test = all(tests)
  return (value) => !isObject(value) || test(value)
}

function listTest({ schema, testOf }: ConditionContext): Test {
  const { items = true, prefixItems, additionalItems = true, contains } = schema
  const positions = (prefixItems ?? (Array.isArray(items) ? items : [])).map((item) => testOf(item))
  const rest = testOf((Array.isArray(items) ? additionalItems : items) as Schema)
  const isSought = contains === undefined ? undefined : testOf(contains as Schema)
  return (value) =>
    !Array.isArray(value) ||
    (value.every((item, at) => (positions[at] ?? rest)(item)) && (!isSought || value.some((item) => isSought(item))))
}

/** The tests of `allOf`, `anyOf`, `oneOf`, `not` and `if`. */
function logicTests({ schema, strictness, testOf }: ConditionContext): Test[] {
  const each = (schemas: Schema[] = []): Test[] => schemas.map((inner) => testOf(inner))
  const [tests, anyOf, oneOf] = [each(schema.allOf), each(schema.anyOf), each(schema.oneOf)]
  const { discriminator, abstract } = schema[MARK] ?? {}
  const firstTag = discriminator !== undefined && !abstract ? (schema.anyOf?.[0] as RawSchema).title : undefined
  // A value of `Variants` that names none is of the first.
  const tagged = (value: unknown): unknown =>
    firstTag !== undefined && isObject(value) && (take(value, discriminator as string) ?? null) === null
      ? Object.create(value, { [discriminator as string]: { value: firstTag } })
      : value
  if (schema.anyOf) tests.push((value) => anyOf.some((test) => test(tagged(value))))
  if (schema.oneOf && isRelaxed(strictness)) tests.push((value) => oneOf.some((test) => test(value)))
  else if (schema.oneOf) tests.push((value) => oneOf.filter((test) => test(value)).length === 1)

  // A relaxed `not` or `if` would refuse values that the exact one takes.
  const exact = isPlain(strictness) ? 'plain' : isRelaxed(strictness) ? 'exact' : strictness
  const [isExcluded, holds] = [schema.not, schema.if].map((inner) =>
    inner === undefined ? inner : testOf(inner as Schema, exact),
  )
  if (isExcluded) tests.push((value) => !isExcluded(value))
  if (!holds) return tests
  const [then, otherwise] = each([schema.then ?? true, schema.else ?? true] as Schema[]) as [Test, Test]
  return [...tests, (value) => (holds(value) ? then(value) : otherwise(value))]
}

/** The test of all that a schema says but its `$ref` and its transforms. */
function ownTest(site: ConditionContext): Test {
  const { schema, strictness, testOf } = site
  const orNull = (test: Test): Test => (schema.nullable === true ? (value) => value === null || test(value) : test)
  const kind = richKind(schema)
  if (kind) return orNull(richTest(kind, schema, strictness))
  if (schema[MARK]?.is === 'json' && !isPlain(strictness)) return testOf(schema.contentSchema ?? true)

  const types = [schema.type ?? []].flat().map((type) => typeTest(type, strictness))
  const isObjects = OBJECT_KEYWORDS.some((keyword) => keyword in schema)
  const test = all([
    ...(types.length > 0 ? [orNull((value) => types.some((isOfType) => isOfType(value)))] : []),
    ...literalTests(schema, strictness),
    ...(strictness === 'unbounded' ? [] : facetTests(schema)),
    ...(isObjects ? [objectTest(site)] : []),
    ...((schema.items ?? schema.prefixItems ?? schema.contains) === undefined ? [] : [listTest(site)]),
    ...logicTests(site),
  ])
  if (converts(strictness) && CONVERTIBLE.has(schema.type)) {
    const convert = converter({ ...TEXT, kind: schema.type as SimpleContract['kind'] })
    return (value) => test(value === null ? value : convert(value))
  }
  const isModel = isRelaxed(strictness) && (isObjects || schema.type === 'object' || schema[MARK]?.discriminator)
  return isModel ? (value) => test(isComposite(value) ? applyToJson(value) : value) : test
}

/** Makes the function that gives the condition of a subschema. Without `transforms`, TypeBox's own are left out. */
export function conditionReader(references: References, transforms: boolean): (located: Located) => Condition {
  const nodes = new Map<RawSchema, Located>()
  const compilers = new Map<Strictness, (located: Located) => Test>()

  function testAt(located: Located, strictness: Strictness): Test {
    const compile = cached(compilers, strictness, () =>
      compiler((node: Located) => build(node, strictness), refuseCycles),
    )
    return compile(cached(nodes, located.schema, () => located))
  }

  function build(located: Located, strictness: Strictness): Test {
    const { schema, document } = located
    const testOf: ConditionContext['testOf'] = (inner, own = strictness) => testAt(locate(inner, document), own)
    const own = ownTest({ schema, document, strictness, references, testOf })
    // Every recursion passes a reference, so a value is tested once however many unions are above it.
    const test =
      schema.$ref === undefined ? own : all([oncePerValue(testAt(references.follow(located), strictness)), own])
    const conversions = isPlain(strictness) ? [] : conversionsOf(schema, transforms)
    if (conversions.length === 0) return test
    return (value) => {
      try {
        return test(conversions.reduceRight((result, conversion) => conversion.encode(result), value))
      } catch (error) {
        if (error instanceof Fault) throw error
        return false
      }
    }
  }

  return (located) => (strictness) => testAt(located, strictness)
}

/** The condition of one type in a list of types. Fastify's serializer takes an object with a `toString` for a string. */
export function typeCondition(type: string): Condition {
  return (strictness) => {
    const test = typeTest(type, strictness === 'fastify' ? 'exact' : strictness)
    if (type === 'string' && strictness !== 'own' && !isPlain(strictness))
      return (value) => hasToString(value) || test(value) || (converts(strictness) && !isComposite(value))
    if (!converts(strictness) || !CONVERTIBLE.has(type)) return test
    const convert = lazy(() => converter({ ...TEXT, kind: type as SimpleContract['kind'] }))
    return (value) => convert()(value) !== undefined
  }
}

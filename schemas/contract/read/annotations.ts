// Reads what a schema says about itself, apart from its structure.
import type { Conversion, Described, Facets, XmlHints } from '../contract.js'
import { checkAnnotations } from './annotation-checks.js'
import { DEFINITION_KEYWORDS, MARK, isDataReference, nameOf, richKind, type RawSchema } from './json-schema.js'

const BOUNDS = [
  ...(['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'] as const),
  ...(['minLength', 'maxLength', 'minItems', 'maxItems'] as const),
]

/** Keywords that say nothing about which values are allowed. */
export const NOTES = new Set([
  ...['$id', '$schema', '$comment', '$anchor', 'title', 'description', 'default', 'example', 'examples'],
  ...[
    'readOnly',
    'writeOnly',
    'deprecated',
    'xml',
    'order',
    'wireName',
    'mustBeSent',
    'omitDefault',
    'x-enum-varnames',
    'x-clr-name',
    ...DEFINITION_KEYWORDS,
  ],
])
const UNDERSTOOD = new Set([
  ...NOTES,
  ...BOUNDS,
  ...['type', 'nullable', 'const', 'enum', 'pattern', 'properties', 'required', 'additionalProperties', 'items'],
  ...['patternProperties', 'additionalItems', '$ref', 'allOf', 'anyOf', MARK],
])

/** A schema's `pattern`, in Unicode mode if it is valid there. */
export function compilePattern(source: string): RegExp {
  try {
    return new RegExp(source, 'u')
  } catch {
    return new RegExp(source)
  }
}

function facetsOf(schemas: RawSchema[]): Facets {
  const facets: Facets = {}
  const set = <Key extends keyof Facets>(key: Key, value: Facets[Key]): void => {
    if (key in facets) facets.opaque = true
    else facets[key] = value
  }
  for (const schema of schemas) {
    for (const key of BOUNDS) {
      const bound = schema[key] ?? (key === 'minimum' || key === 'maximum' ? schema[MARK]?.[key] : undefined)
      if (isDataReference(bound)) facets.opaque = true
      else if (bound !== undefined && typeof bound !== 'boolean')
        set(key, (typeof bound === 'bigint' ? String(bound) : bound) as number)
    }
    if (schema[MARK]?.rule) facets.rule ??= schema[MARK].rule
    if (richKind(schema)) continue
    if ([schema.const, schema.enum, schema.pattern, schema.required].some(isDataReference)) facets.opaque = true
    if (typeof schema.pattern === 'string') set('pattern', compilePattern(schema.pattern))
    if (typeof schema.format === 'string') set('format', schema.format)
    const knowsFormat = schema.xml?.type === 'guid' || /^(u?int\d+|float|double)$/.test(schema.format as string)
    if (Object.keys(schema).some((key) => !UNDERSTOOD.has(key) && !(key === 'format' && knowsFormat)))
      facets.opaque = true
    if (schema.patternProperties && schema.additionalProperties === false) facets.opaque = true
  }
  return facets
}

function chain(conversions: Conversion[]): Conversion | undefined {
  if (conversions.length < 2) return conversions[0]
  return {
    decode: (value) => conversions.reduce((result, conversion) => conversion.decode(result), value),
    encode: (value) => conversions.reduceRight((result, conversion) => conversion.encode(result), value),
  }
}

/** The first value that any of the schemas gives. */
export function first<T>(schemas: RawSchema[], read: (schema: RawSchema) => T | undefined): T | undefined {
  for (const schema of schemas) {
    const value = read(schema)
    if (value !== undefined) return value
  }
  return undefined
}

/** `naming` are the schemas that speak for the type, outermost first; `ruling` are all that constrain it. */
export function describe(naming: RawSchema[], ruling: RawSchema[], conversions: Conversion[]): Described {
  naming.forEach(checkAnnotations)
  const xml = naming.reduceRight<XmlHints>((hints, schema) => ({ ...hints, ...schema.xml }), {})
  const strict = first(ruling, (schema) => schema[MARK]?.strict)
  return {
    // With a namespace of the type's own, `xml.name` is only the element's.
    name: first(naming, xml.typeNamespace === undefined ? nameOf : (schema) => schema.title),
    description: first(naming, (schema) => schema.description),
    example: first(naming, (schema) => (schema.examples as unknown[] | undefined)?.[0] ?? schema.example),
    xml,
    facets: facetsOf(ruling),
    conversion: chain(conversions),
    ...(strict && { strict }),
    ...(ruling.some((schema) => schema[MARK]?.target) && { lazy: true }),
  }
}

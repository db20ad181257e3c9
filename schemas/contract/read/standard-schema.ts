// The JSON Schema of another library's schema, such as Zod's or ArkType's. See standardschema.dev/json-schema.
import { isObject, type Members } from '../../values/objects.js'
import { definitionsOf, subschemas, type RawSchema } from './json-schema.js'

/** Whether a schema describes what its library takes, or what its library gives. */
export type Direction = 'input' | 'output'

interface Convertible {
  '~standard'?: { vendor?: string; jsonSchema?: Record<Direction, (options: object) => RawSchema> }
  toJSONSchema?: (options: object) => RawSchema
}

/** The parts of a Zod schema that its JSON Schema hides. */
interface ZodSchema extends Convertible {
  _zod: { def: { type: string; in?: ZodSchema; reverseTransform?: unknown } }
}

const DATE = { type: 'string', format: 'date-time' }

function zodOptions(direction: Direction): Members {
  const override = ({ zodSchema, jsonSchema }: { zodSchema: ZodSchema; jsonSchema: RawSchema }): void => {
    const { type, in: before, reverseTransform } = zodSchema._zod.def
    const replace = (wire: RawSchema = {}): void => {
      for (const key of Object.keys(jsonSchema)) if (!/^(title|description|xml)$/.test(key)) delete jsonSchema[key]
      Object.assign(jsonSchema, wire)
    }
    if (type === 'date') Object.assign(jsonSchema, DATE)
    else if (type === 'bigint') jsonSchema.type = 'string'
    // `z.preprocess` expects the text that the client sent.
    else if (direction === 'input' && before?._zod.def.type === 'transform') replace()
    // The serializer encodes a codec, so a reply has the codec's input.
    else if (direction === 'output' && reverseTransform) replace(convert(before, 'input'))
  }
  return { unrepresentable: 'any', override }
}

/** What makes a library describe a type that JSON lacks as well as it can, and not throw. */
function optionsFor(vendor: string | undefined, direction: Direction): Members | undefined {
  if (vendor === 'zod') return zodOptions(direction)
  if (vendor === 'valibot') return { errorMode: 'ignore' }
  const base = (context: { base: object }): object => context.base
  const date = (context: { base: object }): object => ({ ...context.base, ...DATE })
  return vendor === 'arktype' ? { fallback: { default: base, date } } : undefined
}

function convert(schema: Convertible | undefined, direction: Direction): RawSchema | undefined {
  const { vendor, jsonSchema } = schema?.['~standard'] ?? {}
  const libraryOptions = optionsFor(vendor, direction)
  if (jsonSchema) return jsonSchema[direction]({ target: 'draft-2020-12', libraryOptions })
  return schema?.toJSONSchema?.({ io: direction, ...libraryOptions })
}

/** Gives `undefined` if the schema cannot tell its JSON Schema. It throws what the library throws. */
export function standardJsonSchemaOf(schema: unknown, direction: Direction): RawSchema | undefined {
  const converted = convert(schema as Convertible | undefined, direction)
  if (!isObject(converted)) return undefined
  const root = JSON.parse(JSON.stringify(converted)) as RawSchema
  // A definition has the name that the app gave it, unless the library made one up.
  for (const { key, schema: defined } of definitionsOf(root))
    if (isObject(defined) && !/^__schema\d+$|^\W/.test(key)) defined.title ??= key
  const all = [root]
  for (const each of all) {
    if (typeof each.id === 'string') each.title ??= each.id
    // These would change the value, which only the library may do.
    for (const key of ['wireName', 'order', 'id']) delete each[key]
    delete each.xml?.type
    all.push(...subschemas(each))
  }
  return root
}

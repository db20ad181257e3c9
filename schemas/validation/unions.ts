// A union as the validator is given it, so that Ajv's coercion does not choose the wrong option.
import { KIND, isDataReference, type RawSchema, type Schema } from '../contract/read/json-schema.js'
import { escapePattern } from '../contract/names.js'
import { choicesOf } from '../contract/read/conjuncts.js'
import { isObject } from '../values/objects.js'
import type { Origins } from './origins.js'

const isNullType = (schema: Schema): boolean => isObject(schema) && schema.type === 'null'

/** Ajv wraps a scalar to try it as a list, without end if the list's items lead back. So such an option goes last. */
const mayLoop = (option: Schema): boolean => isObject(option) && isObject(option.items) && '$ref' in option.items

/** Whether the schema is a union that the validator cannot take as it is. */
export function isUnsafeUnion(schema: RawSchema, tagsOf: (option: Schema) => Tag[]): boolean {
  const choices = choicesOf(schema) ?? []
  if (choices.length > 1 && choices.some((option) => isNullType(option) || tagsOf(option).length > 0)) return true
  return choices.slice(0, -1).some(mayLoop)
}

/** A literal member of an option, which Ajv would look at only after it had changed or walked others. */
export interface Tag {
  name: string
  literals: RawSchema
}

/** An object with these members. Under `removeAdditional: 'all'`, `properties` would remove all the others. */
function having(tags: Tag[]): RawSchema {
  return {
    type: 'object',
    patternProperties: Object.fromEntries(tags.map(({ name, literals }) => [`^${escapePattern(name)}$`, literals])),
  }
}

function guarded(option: Schema, tags: Tag[], origins: Origins): Schema {
  if (tags.length === 0 || !isObject(option)) return option
  const guard = origins.noteCopy(having(tags), option)
  // A reference takes no keywords beside it in every validator.
  if (option.$ref !== undefined) return { [KIND]: 'Intersect', allOf: [guard, option] }
  return origins.noteCopy({ ...option, allOf: [guard, ...(option.allOf ?? [])] }, option)
}

function withoutChoices(schema: RawSchema): RawSchema {
  const copy = { ...schema }
  delete copy.anyOf
  delete copy.oneOf
  return copy
}

/** One typed schema for a union of literals, which is how TypeBox writes an enum. */
function asOne(options: Schema[]): RawSchema | undefined {
  const [head] = options
  if (options.some((option) => isObject(option) && isDataReference(option.const ?? option.enum))) return undefined
  if (!isObject(head) || typeof head.type !== 'string' || head.$ref || choicesOf(head) || head.allOf) {
    const inner = isObject(head) && options.length === 1 ? head.anyOf : undefined
    const merged = inner && asOne(inner)
    return merged && withoutChoices({ ...(head as RawSchema), ...merged })
  }
  if (!('const' in head)) return options.length === 1 ? head : undefined
  const values = options.map((option) => (isObject(option) && option.type === head.type ? option.const : undefined))
  return values.includes(undefined) ? undefined : { type: head.type, enum: values }
}

const MAY_REFUSE_EMPTY = ['format', 'pattern', 'minLength', 'enum', 'not', 'if']

/** What projecting a union needs to know of the user's schema. */
export interface UnionContext {
  source: RawSchema
  origins: Origins
  /** Keep TypeBox's structure, for a compiler other than Fastify's. */
  portable: boolean
  discriminator?: string
  /** The late tags of each option. */
  tags: Tag[][]
  /** Besides null, the union allows only objects, lists of objects, or lists of scalars. */
  holds?: 'objects' | 'scalars'
  /** Besides null, the union allows only a rich type, whose reader has dealt with empty text. */
  isRich: boolean
}

/** `schema` has its options projected already. */
export function projectUnion(schema: RawSchema, context: UnionContext): RawSchema {
  const { source, origins, portable, discriminator } = context
  const own = (made: RawSchema): RawSchema => origins.note(made, source)
  const choices = choicesOf(schema) ?? []
  const outer = withoutChoices(schema)
  if (discriminator !== undefined && !portable) {
    // Unlike anyOf, this applies defaults and reports the faults of the one variant that was meant.
    const cases = (choices as RawSchema[]).map((variant) =>
      own({
        if: having([{ name: discriminator, literals: variant.properties?.[discriminator] as RawSchema }]),
        then: variant,
      }),
    )
    return { ...outer, type: 'object', allOf: cases }
  }
  const values = choices.filter((option) => !isNullType(option))
  const others = values
    .map((option) => guarded(option, (values.length > 1 && context.tags[choices.indexOf(option)]) || [], origins))
    .sort((a, b) => Number(mayLoop(a)) - Number(mayLoop(b)))
  if (others.length === choices.length) return { ...schema, [schema.anyOf ? 'anyOf' : 'oneOf']: others }

  const nulls = choices.filter(isNullType)
  const { holds } = context
  // What the option refuses may yet be null, if the app lets its validator coerce. A number or a boolean is not.
  const orEmpty = (option: Schema, otherwise: Schema): RawSchema => ({
    if: holds ? { enum: ['', 0, false] } : { const: '' },
    // Ajv refuses defaults within anyOf, which an object may have.
    then: holds === 'objects' ? nulls[0] : own({ anyOf: [option, ...nulls] }),
    else: otherwise,
  })

  const one = portable || outer.type ? undefined : asOne(values)
  if (one) {
    const nullable = {
      type: [one.type as string, 'null'],
      ...(Array.isArray(one.enum) && { enum: [...one.enum, null] }),
    }
    const noted = (made: RawSchema): RawSchema => (values.length === 1 ? origins.noteCopy(made, values[0]) : own(made))
    const mayRefuseEmpty = one.type === 'string' && !context.isRich && MAY_REFUSE_EMPTY.some((key) => key in one)
    if (!mayRefuseEmpty && one.type !== 'array') return noted({ ...one, ...outer, ...nullable })
    const fallback = 'default' in one && { default: one.default }
    return { ...fallback, ...outer, ...orEmpty(noted({ ...one }), noted({ ...one, ...nullable })) }
  }
  // `const` never coerces, so null is recognised before another option can turn it into 0, false or "".
  const rest = schema.anyOf || others.length < 2 ? others : [own({ oneOf: others })]
  const [only] = rest
  if (!portable && only !== undefined && rest.length === 1)
    return { ...outer, if: { const: null }, else: own(orEmpty(only, only)) }
  // TypeBox's compiler goes by the kind and ignores `const`.
  return { ...outer, anyOf: [own({ [KIND]: 'Intersect', const: null, allOf: nulls }), ...rest, ...nulls] }
}

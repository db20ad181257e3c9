// The JSON Schema of a contract's JSON, as the options make it, and of what has the same shape: forms and parameters.
import type { Contract, Member, ObjectContract, ScalarContract } from '../../../schemas/contract/contract.js'
import { compositionOf } from '../../../schemas/contract/shared.js'
import { jsonContentOf, isScalar, mayBeAbsent, orderedMembers } from '../../../schemas/contract/traits.js'
import type { Members } from '../../../schemas/values/objects.js'
import { TYPE_MEMBER, type JsonOptions } from '../../formats/json/options.js'
import { typeHint } from '../../formats/json/write.js'
import { spellingOf, type Spell } from './keywords.js'
import { SchemaWriter, beyond, objectSchema, type Property, type Target } from './writer.js'

/** How something other than JSON differs from it. */
export interface JsonFlavor {
  /** Ends the name of a shared type's definition, where that differs from JSON's. */
  suffix: string
  /** The schemas of the scalars that it spells in its own way. */
  scalars?: Partial<Record<ScalarContract['kind'], Members>>
  spell?: Spell
}

/** The schema of a contract's values. What it refers to is added to the target's definitions. */
export function jsonSchemaFor(
  root: Contract,
  options: JsonOptions,
  target: Target,
  { suffix, scalars, spell = spellingOf(options) }: JsonFlavor = { suffix: 'Json' },
): Members {
  const writer = new SchemaWriter<Contract>(target, suffix, spell)
  // What a JSON text holds is spelled the standard way, whatever is around it.
  const isStandard = suffix === 'Json' && Object.keys(options).length === 0
  const whole = (contract: Contract): Members => writer.annotated(shape(contract), writer.notes(contract))
  const remarks = (contract: Contract): Members => (isScalar(contract) ? whole(contract) : writer.notes(contract))

  function schemaOf(contract: Contract): Members {
    const type = writer.sharedType(contract)
    if (!type) return writer.once(contract, contract.name ?? 'Recursive', () => whole(contract))
    const reference = writer.shared(type, type, () => whole(type))
    return type === contract ? reference : writer.annotated(reference, beyond(remarks(contract), remarks(type)))
  }

  function scalar(contract: ScalarContract): Members {
    const { dates = 'iso' } = options
    const held = jsonContentOf(contract)
    if (held) return writer.jsonText(() => (isStandard ? schemaOf(held) : jsonSchemaFor(held, {}, target)))
    if (contract.kind === 'date' && dates === 'wcf')
      return { type: 'string', pattern: '^/Date\\(-?\\d+([+-]\\d{4})?\\)/$' }
    if (contract.kind === 'date' && typeof dates === 'object' && dates.write)
      return { type: typeof dates.write(new Date(0)) }
    if (contract.kind === 'bytes' && options.bytes === 'array')
      return { type: 'array', items: { type: 'integer', minimum: 0, maximum: 255 } }
    const numbers = contract.kind === 'enum' && options.enums === 'number' ? contract.numbers : undefined
    if (numbers) return { type: 'integer', enum: [...new Set(numbers.values())] }
    return scalars?.[contract.kind] ?? writer.scalar(contract)
  }

  const property = (member: Member): Property => [
    member.wireName,
    writer.annotated(schemaOf(member.contract), writer.memberNotes(member)),
    !mayBeAbsent(member),
  ]

  function object(contract: ObjectContract, marker: Property[] = []): Members {
    const others = writer.either(contract.extras.map((extra) => schemaOf(extra.contract)))
    return objectSchema(
      [...marker, ...orderedMembers(contract, options.memberOrder).map(property)],
      others ?? (contract.closed ? false : undefined),
    )
  }

  function composed(contract: ObjectContract): Members {
    const { included, own } = compositionOf(contract)
    if (included.length === 0 || target.inPlace) return object(contract)
    return { allOf: [...included.map(schemaOf), ...(own.length > 0 ? [objectSchema(own.map(property))] : [])] }
  }

  function shape(contract: Contract): Members {
    switch (contract.kind) {
      case 'unknown':
        return {}
      case 'nullable':
        return writer.nullable(schemaOf(contract.of))
      case 'list':
        if (contract.flags && options.enums === 'number') return { type: 'integer' }
        return { type: 'array', items: schemaOf(contract.item) }
      case 'tuple':
        return writer.tuple(contract.items.map(schemaOf), contract.rest && schemaOf(contract.rest))
      case 'record': {
        const value = schemaOf(contract.value)
        if (options.records !== 'pairs') return { type: 'object', additionalProperties: value }
        return {
          type: 'array',
          items: objectSchema([
            ['Key', schemaOf(contract.key), true],
            ['Value', value, true],
          ]),
        }
      }
      case 'object':
        return contract.choice ? { ...object(contract), minProperties: 1, maxProperties: 1 } : composed(contract)
      case 'union':
        return writer.union(contract.options.map(schemaOf), contract.exclusive)
      case 'variants': {
        const { typeHints } = options
        const variants = contract.variants.map((variant, index) => {
          const [key, tag] =
            typeHints === undefined
              ? [contract.discriminator, variant.tag]
              : [TYPE_MEMBER, typeHint(variant, typeHints)]
          return {
            ...writer.notes(variant.contract),
            title: variant.tag,
            ...object(variant.contract, [[key, { type: 'string', enum: [tag] }, index > 0 || !!contract.abstract]]),
          }
        })
        return writer.union(variants)
      }
      default:
        return scalar(contract)
    }
  }

  return target.definitions.link(schemaOf(root))
}

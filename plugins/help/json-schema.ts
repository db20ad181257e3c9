// The JSON Schema of a contract's JSON, as the options make it.
import type { Contract, ObjectContract, ScalarContract } from '../../schemas/contract/contract.js'
import type { Members } from '../../schemas/values/objects.js'
import { isRich, mayBeAbsent, orderedMembers } from '../../schemas/contract/traits.js'
import { TYPE_MEMBER, type JsonOptions } from '../formats/json/options.js'
import { typeHint } from '../formats/json/write.js'
import { SchemaWriter, anyOf, objectSchema, type Target } from './schema-writer.js'

type Property = Parameters<typeof objectSchema>[0][number]

export function jsonSchemaFor(root: Contract, options: JsonOptions, target: Target): Members {
  const writer = new SchemaWriter<Contract>(target)
  const schemaOf = (contract: Contract): Members =>
    writer.once(contract, contract.name, () => writer.annotated(shape(contract), writer.notes(contract)))

  function scalar(contract: ScalarContract): Members {
    const { dates = 'iso' } = options
    if (contract.kind === 'date' && dates === 'wcf')
      return { type: 'string', pattern: '^/Date\\(-?\\d+([+-]\\d{4})?\\)/$' }
    if (contract.kind === 'date' && typeof dates === 'object' && dates.write)
      return { type: typeof dates.write(new Date(0)) }
    if (contract.kind === 'bytes' && options.bytes === 'array')
      return { type: 'array', items: { type: 'integer', minimum: 0, maximum: 255 } }
    const numbers = contract.kind === 'enum' && options.enums === 'number' ? contract.numbers : undefined
    return numbers ? { type: 'integer', enum: [...new Set(numbers.values())] } : writer.scalar(contract)
  }

  function object(contract: ObjectContract, marker: Property[] = []): Members {
    const properties = orderedMembers(contract, options.memberOrder).map((member): Property => {
      const notes = { description: member.description, default: isRich(member.contract) ? undefined : member.default }
      return [member.wireName, writer.annotated(schemaOf(member.contract), notes), !mayBeAbsent(member)]
    })
    const others =
      anyOf(contract.extras.map((extra) => schemaOf(extra.contract))) ?? (contract.closed ? false : undefined)
    return objectSchema([...marker, ...properties], others)
  }

  function shape(contract: Contract): Members {
    switch (contract.kind) {
      case 'unknown':
        return {}
      case 'nullable':
        return writer.nullable(schemaOf(contract.of))
      case 'list':
        return { type: 'array', items: schemaOf(contract.item) }
      case 'tuple':
        return writer.tuple(contract.items.map(schemaOf))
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
        return object(contract)
      case 'union':
        return { anyOf: contract.options.map(schemaOf) }
      case 'variants': {
        const { typeHints } = options
        const variants = contract.variants.map((variant, index) => {
          const [key, tag] =
            typeHints === undefined
              ? [contract.discriminator, variant.tag]
              : [TYPE_MEMBER, typeHint(variant, typeHints)]
          return {
            title: variant.tag,
            ...object(variant.contract, [[key, { type: 'string', enum: [tag] }, index > 0]]),
          }
        })
        return { anyOf: variants }
      }
      default:
        return scalar(contract)
    }
  }

  return schemaOf(root)
}

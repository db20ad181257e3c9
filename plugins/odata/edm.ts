// What OData calls a contract's values, and the contract that writes them as its JSON.
import { TEXT, type Contract, type Member, type ScalarContract } from '../../schemas/contract/contract.js'
import { nameEscaper } from '../../schemas/contract/names.js'
import { withTypes } from '../../schemas/contract/reshape.js'
import { allowsNull, nonNull, objectsOf } from '../../schemas/contract/traits.js'
import { scalarEncoder } from '../../schemas/values/scalars/encode.js'
import { SchemaError } from '../../schemas/values/fault.js'
import { messageOf } from '../formats/errors.js'

/** Any text as a name that OData allows, with escapes such as `_x0020_`. Queries read those. */
export const identifierOf = nameEscaper('^[^\\p{L}_]|[^\\p{L}\\p{Nd}\\p{Mn}\\p{Mc}_]')

/** After a list's name, the name of its total. */
export const COUNT = '@odata.count'

const wireNameOf = (name: string): string =>
  name.endsWith(COUNT) ? identifierOf(name.slice(0, -COUNT.length)) + COUNT : identifierOf(name)

/** Whether OData allows the name as it is. */
export const isIdentifier = (name: string): boolean => /^[\p{L}_][\p{L}\p{Nd}\p{Mn}\p{Mc}_]{0,127}$/u.test(name)

/** By `format`, or by `xml.type`. */
const STRINGS = new Map(
  Object.entries({
    ...{ uuid: 'Guid', guid: 'Guid', date: 'Date', 'date-time': 'DateTimeOffset' },
    ...{ time: 'TimeOfDay', duration: 'Duration' },
  }),
)
const KINDS = { boolean: 'Boolean', number: 'Double', date: 'DateTimeOffset', int64: 'Int64', decimal: 'Decimal' }

const isInt32 = (value: unknown): boolean => typeof value === 'number' && (value | 0) === value

function primitiveName(contract: Contract): string | undefined {
  const { kind, facets, xml } = contract
  if (kind === 'string') return STRINGS.get(facets.format ?? xml.type ?? '') ?? 'String'
  if (kind === 'bytes') return xml.type === 'hexBinary' ? 'String' : 'Binary'
  if (kind === 'integer')
    return facets.format === 'int32' || (isInt32(facets.minimum) && isInt32(facets.maximum)) ? 'Int32' : 'Int64'
  if (kind === 'union') {
    // Variants may each have a schema of their own for a member that they share.
    const names = new Set(contract.options.map((option) => primitiveName(nonNull(option))))
    return names.size === 1 ? [...names][0] : undefined
  }
  if (kind !== 'enum') return KINDS[kind as keyof typeof KINDS]
  const areAll = (type: string): boolean => contract.values.every((value) => typeof value === type)
  if (areAll('number')) return contract.values.every(isInt32) ? 'Int32' : 'Double'
  return areAll('string') ? 'String' : areAll('boolean') ? 'Boolean' : undefined
}

/** The primitive type of a contract that is one scalar type, such as `Edm.Int32`. */
export function primitiveOf(contract: Contract): string | undefined {
  const name = primitiveName(nonNull(contract))
  return name && `Edm.${name}`
}

/** Whether every value is an object with named members. */
export function isStructured(contract: Contract): boolean {
  const inner = nonNull(contract)
  return inner.kind === 'union' ? inner.options.every(isStructured) : objectsOf(inner).length > 0
}

/** A number's contract that writes its digits as a string. */
function quotedNumber(contract: ScalarContract): Contract {
  const digitsOf = scalarEncoder(contract)
  function encode(value: unknown): string {
    try {
      return String(digitsOf(contract.conversion ? contract.conversion.encode(value) : value))
    } catch (error) {
      // As a conversion's error, which a union takes for "not this option".
      throw new Error(`it ${messageOf(error)}`, { cause: error })
    }
  }
  return { ...TEXT, conversion: { encode, decode: (value) => value } }
}

/** Clients expect every declared property. One that is absent is null, and a collection is never null. */
function alwaysShown(member: Member): Member {
  const { contract } = member
  const [inner, shown] = [nonNull(contract), { ...member, omitDefault: false }]
  if (inner.kind !== 'list' || !isDescribed(inner.item)) {
    if (member.required || member.default !== undefined) return shown
    return {
      ...shown,
      default: null,
      contract: allowsNull(contract) ? contract : { kind: 'nullable', of: contract, xml: {}, facets: {} },
    }
  }
  if (contract === inner) return { ...shown, default: member.default ?? (member.required ? undefined : []) }
  const encode = (items: unknown): unknown => (contract.conversion ? contract.conversion.encode(items) : items) ?? []
  return {
    ...shown,
    default: member.default ?? [],
    contract: { ...contract, conversion: { encode, decode: (items) => items } },
  }
}

/** Makes the function that gives a contract with names that OData allows and, if `quotesNumbers`, long numbers as strings. */
export function wireMapper(quotesNumbers: boolean): (contract: Contract) => Contract {
  const made = new WeakMap<Contract, Contract>()

  function type(contract: Contract): Contract {
    if (contract.kind === 'list' && isDescribed(contract.item)) return { ...contract, item: mapped(contract.item) }
    if (contract.kind === 'object') {
      const renamed = (member: Member): Member => ({
        ...member,
        wireName: wireNameOf(member.wireName),
        contract: mapped(member.contract),
      })
      return {
        ...contract,
        base: undefined,
        members: contract.members.map(renamed).map(contract.choice ? (member) => member : alwaysShown),
      }
    }
    const isLong = /Int64|Decimal/.test(primitiveOf(contract) ?? '')
    return quotesNumbers && isLong ? quotedNumber(contract as ScalarContract) : contract
  }

  function mapped(contract: Contract): Contract {
    const [inner, known] = [nonNull(contract), made.get(contract)]
    if (inner.kind === 'variants' && !isIdentifier(inner.discriminator))
      throw new SchemaError(`the discriminator "${inner.discriminator}" must be a name of letters, digits and _`)
    if (known || (inner.kind === 'union' && !isDescribed(inner))) return known ?? contract
    // It is known before it is filled, so that a recursive contract finds it.
    const copy = {} as Contract
    made.set(contract, copy)
    return Object.assign(copy, withTypes(contract, type))
  }

  return mapped
}

/** Whether OData has a type for one value of it. What has none is `Edm.Untyped`, and is written as it is. */
const isDescribed = (contract: Contract): boolean => isStructured(contract) || primitiveOf(contract) !== undefined

// Which members the data contract serializers write for a class, and under which names.
import type { ClrType } from '../model/program.js'
import type { Member, Reflection } from '../model/reflection.js'
import { initialValueOf, xsdTypeOf } from './scalars.js'

/** A member on the wire. */
export interface DataMember {
  member: Member
  wireName: string
  order?: number
  isRequired?: boolean
  omitsDefault?: boolean
  /** Its value if it is left out. Only a plain class runs its initializers. */
  initial?: unknown
}

function ofDataContract(member: Member): DataMember[] {
  const [attribute] = member.attributes('DataMember')
  if (!attribute) return []
  const [wireName = member.name, order] = [attribute.text('Name'), attribute.number('Order')]
  return [
    {
      member,
      wireName,
      order,
      isRequired: attribute.flag('IsRequired'),
      omitsDefault: attribute.flag('EmitDefaultValue') === false,
    },
  ]
}

/** Every field is written, and so is the one that the compiler makes for a property. */
function ofSerializable(member: Member): DataMember[] {
  const { kind, isAutomatic } = member.syntax
  if ((kind === 'property' && (!isAutomatic || member.is('abstract'))) || member.attributes('NonSerialized').length > 0)
    return []
  const wireName = kind === 'field' ? member.name : `<${member.name}>k__BackingField`
  return [{ member, wireName, isRequired: member.attributes('OptionalField').length === 0 }]
}

/** Whether it is public, and can be read and set. A collection can be filled without a setter. */
export function isPublicData(member: Member, reflection: Reflection): boolean {
  const { kind, getter, setter } = member.syntax
  if (!member.is('public')) return false
  if (kind === 'field') return !member.is('readonly')
  const isFilled = (): boolean => !xsdTypeOf(member.type()) && reflection.collectionOf(member.type()) !== undefined
  return getter === 'open' && (setter === undefined ? isFilled() : setter === 'open')
}

/** The members that a type adds to its base. */
export function dataMembersOf(type: ClrType, reflection: Reflection): DataMember[] {
  const has = (name: string): boolean => reflection.attributesOf(type, name).length > 0
  const members = reflection.dataOf(type).filter((each) => each.syntax.type.at(-1)?.name !== 'ExtensionDataObject')
  if (has('DataContract')) return members.flatMap(ofDataContract)
  if (has('Serializable')) return members.flatMap(ofSerializable)
  return members
    .filter((member) => member.attributes('IgnoreDataMember').length === 0 && isPublicData(member, reflection))
    .map((member) => ({ member, wireName: member.name, initial: initialValueOf(member, reflection) }))
}

// Writes one member of one row: as JSON, as its raw value, or as the count of its items.
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { possibleMembers } from '../../schemas/contract/members.js'
import { nonNull } from '../../schemas/contract/traits.js'
import { numberText } from '../../schemas/values/scalars/digits.js'
import { encoder } from '../../schemas/values/walk/encode.js'
import { take, type Members } from '../../schemas/values/objects.js'
import { writeError } from '../formats/errors.js'
import { jsonWriter } from '../formats/json/write.js'
import { annotated, around } from './documents.js'
import { COUNT, isStructured, primitiveOf } from './edm.js'
import type { Style } from './preferences.js'
import type { Projection } from './projection.js'
import type { Resource } from './resource.js'
import { selectList } from './shape.js'

/** `context` is that of the row. It gives `undefined` for null. */
type WriteProperty = (
  row: unknown,
  context: string,
  style: Style,
  suffix: Resource['suffix'],
) => string | Buffer | undefined

const valueAt = (plain: unknown, names: string[]): unknown =>
  names.reduce((holder, name) => holder && take(holder as Members, name), plain) ?? undefined

/** `row` is the contract of what is shown of the row, and `projection` the member's own. */
export function propertyWriter(row: Contract, members: Member[], projection: Projection): WriteProperty {
  let contract = row
  const names = members.map(({ name }) => {
    const member = possibleMembers(contract).find(
      (each) => each.name === name && !each.wireName.endsWith(COUNT),
    ) as Member
    contract = member.contract
    return member.wireName
  })
  const [encode, write, { kind }] = [encoder(row), jsonWriter(contract, {}, 'plain'), nonNull(contract)]
  const fragment = `/${names.join('/')}${selectList(contract, projection)}`

  const writeIt: WriteProperty = (given, context, style, suffix) => {
    const plain = encode(given)
    const total = valueAt(plain, [...names.slice(0, -1), names.at(-1) + COUNT])
    if (suffix === '$count') return String(Number(total ?? 0))
    const value = valueAt(plain, names) ?? (kind === 'list' ? [] : undefined)
    if (value === undefined) return undefined
    if (suffix && primitiveOf(contract) === 'Edm.Binary') return Buffer.from(value as string, 'base64')
    if (suffix) return typeof value === 'number' ? numberText(value) : `${value as string}`
    const control = { context: context + fragment, count: total === undefined ? total : Number(total) }
    const isObject = isStructured(contract) || kind === 'record'
    return isObject ? annotated(write(value), control, style) : around(control, style).join(write(value))
  }
  return (...given) => {
    try {
      return writeIt(...given)
    } catch (error) {
      throw writeError(error, 'json')
    }
  }
}

// From the plain value to a form.
import { unionWriter } from '../../../schemas/values/unions/for-requests.js'
import { compiler } from '../../../schemas/values/generate/compile.js'
import type { Contract, ObjectContract } from '../../../schemas/contract/contract.js'
import { numberText } from '../../../schemas/values/scalars/digits.js'
import { Fault, mismatch, withPathStep } from '../../../schemas/values/fault.js'
import { nameEscaper } from '../../../schemas/contract/names.js'
import { isObject, take, type Members } from '../../../schemas/values/objects.js'
import { hasEmptyValue } from '../../../schemas/values/scalars/parse.js'
import { extraFor, isTextual } from '../../../schemas/contract/traits.js'
import { tupleSteps, variantIndex } from '../../../schemas/values/walk/steps.js'
import { NULL_ROOT, ROOT_KEY, escapeKey, itemName, memberSteps, typeName, wireNames } from './keys.js'

/** Gives the fields under `key`, each with an `&` in front. The key is escaped already. */
type Write = (value: unknown, key: string) => string

// With no contract, a key of digits would be read as a list's index.
const escapeUnknownKey = nameEscaper('[.#\\[\\]]|\\p{Cs}|^\\d(?=\\d*$)')

const ASCII_ESCAPES = Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code)
  const escaped = character === ' ' ? '+' : encodeURIComponent(character)
  return escaped === character || character === '#' ? undefined : escaped
})

function escapeUnicode(text: string): string {
  try {
    return encodeURIComponent(text).replaceAll('%20', '+').replaceAll('%23', '#')
  } catch {
    throw new Fault('value', 'holds half of a surrogate pair, which UTF-8 cannot carry')
  }
}

/** As a browser escapes, except that `#` stays. */
export function escapeField(text: string): string {
  let escaped = ''
  let start = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code >= 128) return escapeUnicode(text)
    const escape = ASCII_ESCAPES[code]
    if (escape === undefined) continue
    escaped += text.slice(start, at) + escape
    start = at + 1
  }
  return start === 0 ? text : escaped + text.slice(start)
}

/** How keys are written. */
export type KeyStyle = 'dotted' | 'repeated' | 'brackets'

/** Puts a step after a key. */
type Join = (key: string, step: string) => string

const dotted: Join = (key, step) => (key === '' ? step : `${key}.${step}`)
const bracketed: Join = (key, step) => (key === '' ? step : `${key}[${step}]`)

function textOf(value: unknown): string {
  if (typeof value !== 'number') return escapeField(value instanceof Date ? value.toISOString() : String(value))
  if (!Number.isFinite(value)) throw mismatch('a finite number', value)
  return escapeField(numberText(value))
}

const writeScalar: Write = (value, key) => `&${key}=${value === null ? '' : textOf(value)}`

function part(write: Write, value: unknown, key: string, step: string | number): string {
  try {
    return write(value, key)
  } catch (error) {
    throw withPathStep(error, step)
  }
}

/** A container with nothing in it is one empty field. At a root that has no name, it is an empty form. */
const orEmpty = (fields: string, key: string): string => fields || (key && `&${key}=`)

function writeEntries(
  value: Members,
  key: string,
  join: Join,
  escape: (name: string) => string,
  writeAt: (name: string) => Write | undefined,
): string {
  let fields = ''
  for (const name of Object.keys(value)) {
    const write = writeAt(name)
    // Within brackets a dot parts nothing, and other servers know no escapes.
    const keepsDots = join === bracketed && key !== '' && !name.includes('_x')
    const step = keepsDots ? escape(name).replaceAll('_x002E_', '.') : escape(name)
    if (write) fields += part(write, value[name], join(key, escapeField(step)), name)
  }
  return fields
}

const isFilled = (item: unknown): boolean =>
  item !== '' && item !== null && item !== undefined && typeof item !== 'object'

/** With a `name`, as we write by default; else by index, or under the list's own key where that shows every item. */
function listWriter(
  name: string | undefined,
  style: KeyStyle,
  writeAt: (index: number) => Write,
  repeats = true,
): Write {
  const step = name === undefined || style !== 'dotted' ? undefined : escapeField(name)
  return (value, key) => {
    const first = step && dotted(key, step)
    const items = value as unknown[]
    const isRepeated = style === 'repeated' && repeats && key !== '' && items.every(isFilled)
    let fields = ''
    for (let index = 0; index < items.length; index++) {
      const own = first ? (index === 0 ? first : `${first}#${index + 1}`) : isRepeated ? key : `${key}[${index}]`
      fields += part(writeAt(index), items[index], own, index)
    }
    return orEmpty(fields, key)
  }
}

function unknownWriter(style: KeyStyle, join: Join): Write {
  const list = listWriter(undefined, style, () => write)
  const write: Write = (value, key) => {
    if (value === null || value === undefined) return `&${key}`
    if (Array.isArray(value)) return list(value, key)
    if (!isObject(value) || value instanceof Date) return writeScalar(value, key)
    return orEmpty(
      writeEntries(value, key, join, escapeUnknownKey, () => write),
      key,
    )
  }
  return write
}

function fieldsWriter(root: Contract, style: KeyStyle): Write {
  const join = style === 'brackets' ? bracketed : dotted
  const writeOf: (contract: Contract) => Write = compiler(build)

  function object(contract: ObjectContract, discriminator?: string): Write {
    const names = wireNames(contract, discriminator)
    const members = names.map((name) => {
      const member = contract.members.find(({ wireName }) => wireName === name)
      const path = memberSteps(name, names).join('.')
      // Within brackets a dot parts nothing, so the name is one step.
      const step = escapeField(style === 'brackets' && path !== name ? escapeKey(name) : path)
      return { name, step, after: join(' ', step).slice(1), write: member ? writeOf(member.contract) : writeScalar }
    })
    const extras = new Map(contract.extras.map((extra) => [extra.contract, writeOf(extra.contract)]))
    const extraAt = (name: string): Write | undefined =>
      names.includes(name) ? undefined : extras.get(extraFor(contract, name) as Contract)
    return (value, key) => {
      let fields = ''
      for (const { name, step, after, write } of members) {
        const member = take(value as Members, name)
        if (member !== undefined) fields += part(write, member, key === '' ? step : key + after, name)
      }
      if (extras.size > 0) fields += writeEntries(value as Members, key, join, escapeKey, extraAt)
      return orEmpty(fields, key)
    }
  }

  function build(contract: Contract): Write {
    switch (contract.kind) {
      case 'unknown':
        return unknownWriter(style, join)
      case 'nullable': {
        const write = writeOf(contract.of)
        // Where an empty field is a value, null is a key without `=`.
        const nothing = hasEmptyValue(contract) ? '' : '='
        return (value, key) => (value === null ? `&${key}${nothing}` : write(value, key))
      }
      case 'list': {
        const write = writeOf(contract.item)
        return listWriter(itemName(contract.item), style, () => write, isTextual(contract.item))
      }
      case 'tuple':
        return listWriter('item', style, tupleSteps(contract, writeOf) as (index: number) => Write, false)
      case 'record': {
        const write = writeOf(contract.value)
        return (value, key) =>
          orEmpty(
            writeEntries(value as Members, key, join, escapeKey, () => write),
            key,
          )
      }
      case 'object':
        return object(contract)
      case 'union': {
        const write = unionWriter(contract, writeOf)
        return (value, key) => (value === null ? `&${key}` : write(value, key))
      }
      case 'variants': {
        const writes = contract.variants.map((variant) => object(variant.contract, contract.discriminator))
        return (value, key) =>
          (writes[variantIndex(contract, take(value as Members, contract.discriminator))] as Write)(value, key)
      }
      default:
        return writeScalar
    }
  }

  return writeOf(root)
}

/** Makes the writer of a contract's plain values. */
export function formWriter(contract: Contract, style: KeyStyle = 'dotted'): (value: unknown) => string {
  const write = fieldsWriter(contract, style)
  const root = escapeField(
    (style === 'dotted' ? typeName(contract) : undefined) ?? (isTextual(contract) ? ROOT_KEY : ''),
  )
  // With no name there is no key to leave without a value.
  return (value) => (value === null && root === '' ? NULL_ROOT : write(value, root).slice(1))
}

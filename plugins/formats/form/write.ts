// From the plain value to a form.
import { unionStep } from '../../../schemas/values/union.js'
import { compiler } from '../../../schemas/values/compile.js'
import type { Contract, ObjectContract } from '../../../schemas/contract/contract.js'
import { numberText } from '../../../schemas/values/digits.js'
import { Fault, mismatch, within } from '../../../schemas/values/fault.js'
import { nameEscaper } from '../../../schemas/contract/names.js'
import { isObject, take, type Members } from '../../../schemas/values/objects.js'
import { hasEmptyValue } from '../../../schemas/values/scalars.js'
import { extraFor, isTextual } from '../../../schemas/contract/traits.js'
import { variantIndex } from '../../../schemas/values/walk.js'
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

const joined = (key: string, step: string): string => (key === '' ? step : `${key}.${step}`)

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
    throw within(error, step)
  }
}

/** A container with nothing in it is one empty field. At a root that has no name, it is an empty form. */
const orEmpty = (fields: string, key: string): string => fields || (key && `&${key}=`)

function writeEntries(
  value: Members,
  key: string,
  escape: (name: string) => string,
  writeAt: (name: string) => Write | undefined,
): string {
  let fields = ''
  for (const name of Object.keys(value)) {
    const write = writeAt(name)
    if (write) fields += part(write, value[name], joined(key, escapeField(escape(name))), name)
  }
  return fields
}

const writeUnknown: Write = (value, key) => {
  if (value === null || value === undefined) return `&${key}`
  if (Array.isArray(value))
    return orEmpty(value.map((item, at) => part(writeUnknown, item, `${key}[${at}]`, at)).join(''), key)
  if (!isObject(value) || value instanceof Date) return writeScalar(value, key)
  return orEmpty(
    writeEntries(value, key, escapeUnknownKey, () => writeUnknown),
    key,
  )
}

function listWriter(name: string, writeAt: (index: number) => Write): Write {
  const step = escapeField(name)
  return (value, key) => {
    const first = joined(key, step)
    const items = value as unknown[]
    let fields = ''
    for (let index = 0; index < items.length; index++) {
      fields += part(writeAt(index), items[index], index === 0 ? first : `${first}#${index + 1}`, index)
    }
    return orEmpty(fields, key)
  }
}

function fieldsWriter(root: Contract): Write {
  const writeOf: (contract: Contract) => Write = compiler(build)

  function object(contract: ObjectContract, discriminator?: string): Write {
    const names = wireNames(contract, discriminator)
    const members = names.map((name) => {
      const member = contract.members.find(({ wireName }) => wireName === name)
      const step = memberSteps(name, names).map(escapeField).join('.')
      return { name, step, dotted: `.${step}`, write: member ? writeOf(member.contract) : writeScalar }
    })
    const extras = new Map(contract.extras.map((extra) => [extra.contract, writeOf(extra.contract)]))
    const extraAt = (name: string): Write | undefined =>
      names.includes(name) ? undefined : extras.get(extraFor(contract, name) as Contract)
    return (value, key) => {
      let fields = ''
      for (const { name, step, dotted, write } of members) {
        const member = take(value as Members, name)
        if (member !== undefined) fields += part(write, member, key === '' ? step : key + dotted, name)
      }
      if (extras.size > 0) fields += writeEntries(value as Members, key, escapeKey, extraAt)
      return orEmpty(fields, key)
    }
  }

  function build(contract: Contract): Write {
    switch (contract.kind) {
      case 'unknown':
        return writeUnknown
      case 'nullable': {
        const write = writeOf(contract.of)
        // Where an empty field is a value, null is a key without `=`.
        const nothing = hasEmptyValue(contract) ? '' : '='
        return (value, key) => (value === null ? `&${key}${nothing}` : write(value, key))
      }
      case 'list': {
        const write = writeOf(contract.item)
        return listWriter(itemName(contract.item), () => write)
      }
      case 'tuple': {
        const writes = contract.items.map(writeOf)
        return listWriter('item', (index) => writes[index] as Write)
      }
      case 'record': {
        const write = writeOf(contract.value)
        return (value, key) =>
          orEmpty(
            writeEntries(value as Members, key, escapeKey, () => write),
            key,
          )
      }
      case 'object':
        return object(contract)
      case 'union': {
        const write = unionStep(contract, writeOf)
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

export function formWriter(contract: Contract): (value: unknown) => string {
  const write = fieldsWriter(contract)
  const root = escapeField(typeName(contract) ?? (isTextual(contract) ? ROOT_KEY : ''))
  // With no name there is no key to leave without a value.
  return (value) => (value === null && root === '' ? NULL_ROOT : write(value, root).slice(1))
}

// JSON for the contracts and options that Fastify's serializer does not cover. It is given the plain value.
import { chooser } from '../../../schemas/values/check.js'
import { compiler } from '../../../schemas/values/compile.js'
import type {
  Contract,
  ObjectContract,
  RecordContract,
  ScalarContract,
  Variant,
} from '../../../schemas/contract/contract.js'
import { dotnetNumberText, numberText } from '../../../schemas/values/digits.js'
import { CLR_NAMESPACE } from '../../../schemas/contract/names.js'
import { isObject, take, type Members } from '../../../schemas/values/objects.js'
import { textReader } from '../../../schemas/values/text.js'
import { anywhere, extraFor, isRich, orderedMembers } from '../../../schemas/contract/traits.js'
import { chosen, variantIndex } from '../../../schemas/values/walk.js'
import { markNumbers, unmarkNumbers } from './exact.js'
import { TYPE_MEMBER, type JsonOptions } from './options.js'

type Write = (value: unknown) => string

const quoted: Write = (value) => JSON.stringify(value)

const hasOrder = anywhere(
  (contract) => contract.kind === 'object' && contract.members.some((member) => member.order !== undefined),
)

/** Whether Fastify's own serializer gives the right answer. */
export function fastifyCanWrite(contract: Contract, options: JsonOptions): boolean {
  const { dates = 'iso', memberOrder = 'declared', records = 'object', numbers = 'javascript' } = options
  const usual = dates === 'iso' && memberOrder === 'declared' && records === 'object' && numbers === 'javascript'
  return usual && options.stringify === undefined && !isRich(contract) && !hasOrder(contract)
}

function dateWriter({ dates }: JsonOptions): (date: Date) => string {
  if (dates === 'wcf') return (date) => `"/Date(${date.getTime()})/"`
  return (date) => quoted((typeof dates === 'object' ? dates.write?.(date) : undefined) ?? date)
}

function scalarWriter(contract: ScalarContract, options: JsonOptions): Write {
  switch (contract.kind) {
    case 'int64':
    case 'decimal':
    case 'integer':
      return String
    case 'number': {
      const spell = options.numbers === 'dotnet' ? dotnetNumberText : numberText
      // JSON has no INF or NaN. .NET reads them from a string; null would lose them.
      return (value) => (Number.isFinite(value) ? spell(value as number) : quoted(spell(value as number)))
    }
    case 'date': {
      const write = dateWriter(options)
      return (options.dates ?? 'iso') === 'iso' ? quoted : (value) => write(new Date(value as string))
    }
    case 'bytes':
      return options.bytes === 'array' ? (value) => `[${Buffer.from(value as string, 'base64').join()}]` : quoted
    case 'enum': {
      const numbers = options.enums === 'number' ? contract.numbers : undefined
      return (value) => quoted(numbers?.get(value as string) ?? value)
    }
    default:
      return quoted
  }
}

export function typeHint({ tag, contract }: Variant, defaultNamespace: string): string {
  const namespace = contract.xml.namespace ?? defaultNamespace
  if (namespace.startsWith(CLR_NAMESPACE)) return `${tag}:#${namespace.slice(CLR_NAMESPACE.length)}`
  return namespace === '' ? tag : `${tag}:${/^[#\\]/.test(namespace) ? '\\' : ''}${namespace}`
}

function valueWriter(root: Contract, options: JsonOptions): Write {
  const writeOf: (contract: Contract) => Write = compiler(build)
  const writeDate = dateWriter(options)
  const pairsOf = (value: Members, write: Write): string[] =>
    Object.keys(value).map((key) => `${quoted(key)}:${write(value[key])}`)

  function writeUnknown(value: unknown): string {
    if (value instanceof Date) return writeDate(value)
    if (Array.isArray(value)) return `[${value.map(writeUnknown).join()}]`
    return isObject(value) ? `{${pairsOf(value, writeUnknown).join()}}` : quoted(value ?? null)
  }

  /** `marker` is a variant's first pair, and `discriminator` the member that it stands for. */
  function object(contract: ObjectContract, marker?: string, discriminator?: string): Write {
    const members = orderedMembers(contract, options.memberOrder).map(({ wireName, contract: type }) => ({
      wireName,
      label: `${quoted(wireName)}:`,
      write: writeOf(type),
    }))
    const declared = new Set([discriminator, ...members.map((member) => member.wireName)])
    const extras = new Map(contract.extras.map((extra) => [extra.contract, writeOf(extra.contract)]))
    return (given) => {
      const value = given as Members
      const pairs = marker ? [marker] : []
      for (const { wireName, label, write } of members) {
        const member = take(value, wireName)
        if (member !== undefined) pairs.push(label + write(member))
      }
      for (const key of extras.size > 0 ? Object.keys(value) : []) {
        const write = declared.has(key) ? undefined : extras.get(extraFor(contract, key) as Contract)
        if (write) pairs.push(`${quoted(key)}:${write(value[key])}`)
      }
      return `{${pairs.join()}}`
    }
  }

  function record(contract: RecordContract): Write {
    const write = writeOf(contract.value)
    if (options.records !== 'pairs') return (value) => `{${pairsOf(value as Members, write).join()}}`
    const [readKey, writeKey] = [textReader(contract.key), writeOf(contract.key)]
    const pair = ([key, value]: [string, unknown]): string =>
      `{"Key":${writeKey(readKey(key))},"Value":${write(value)}}`
    return (value) =>
      `[${Object.entries(value as Members)
        .map(pair)
        .join()}]`
  }

  function build(contract: Contract): Write {
    switch (contract.kind) {
      case 'unknown':
        return writeUnknown
      case 'nullable': {
        const write = writeOf(contract.of)
        return (value) => (value === null ? 'null' : write(value))
      }
      case 'list': {
        const write = writeOf(contract.item)
        return (value) => `[${(value as unknown[]).map((item) => write(item)).join()}]`
      }
      case 'tuple': {
        const writes = contract.items.map(writeOf)
        return (value) => `[${(value as unknown[]).map((item, index) => writes[index]?.(item)).join()}]`
      }
      case 'record':
        return record(contract)
      case 'object':
        return object(contract)
      case 'union': {
        const choose = chooser(contract)
        const writes = contract.options.map(writeOf)
        return (value) => chosen(writes, choose(value), contract, value)(value)
      }
      case 'variants': {
        const { discriminator } = contract
        const { typeHints } = options
        const writes = contract.variants.map((variant, index) => {
          const hint = typeHints !== undefined && `"${TYPE_MEMBER}":${quoted(typeHint(variant, typeHints))}`
          const marker = hint ? (index > 0 ? hint : undefined) : `${quoted(discriminator)}:${quoted(variant.tag)}`
          return object(variant.contract, marker, discriminator)
        })
        return (value) => (writes[variantIndex(contract, take(value as Members, discriminator))] as Write)(value)
      }
      default:
        return scalarWriter(contract, options)
    }
  }

  return writeOf(root)
}

export function jsonWriter(contract: Contract, options: JsonOptions): Write {
  const write = valueWriter(contract, options)
  return (value) => {
    let text = write(value)
    if (options.stringify) text = unmarkNumbers(options.stringify(JSON.parse(markNumbers(text))))
    // A slash can only be inside a string.
    return options.dates === 'wcf' ? text.replaceAll('/', '\\/') : text
  }
}

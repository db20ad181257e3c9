// JSON for the contracts and options that Fastify's serializer does not cover.
import type { Contract, ObjectContract, RecordContract, Variant, Member } from '../../../schemas/contract/contract.js'
import { CLR_NAMESPACE } from '../../../schemas/contract/names.js'
import { containsTest, nonNull, isRich, isScalar, orderedMembers } from '../../../schemas/contract/traits.js'
import { unionWriter } from '../../../schemas/values/unions/for-requests.js'
import { compiler, refuseCycles } from '../../../schemas/values/generate/compile.js'
import { fromSide, memberSide, type Side } from '../../../schemas/values/generate/sides.js'
import { encodeUnknown, encoder, extrasOf } from '../../../schemas/values/walk/encode.js'
import { applyToJson, isObject, take, type Members } from '../../../schemas/values/objects.js'
import { textReader } from '../../../schemas/values/scalars/text.js'
import { asList, asObject, declaredItems, mapItems, mapList } from '../../../schemas/values/walk/steps.js'
import { stepInto, tupleSteps, variantIndex } from '../../../schemas/values/walk/steps.js'
import { itemsWriter, objectWriterOf, type Write } from '../pieces.js'
import { markNumbers, unmarkNumbers } from '../../../schemas/values/scalars/exact-numbers.js'
import { TYPE_MEMBER, type JsonOptions } from './options.js'
import { scalarSpelling, stringifier, timeSpelling } from './write-scalars.js'

const hasOrder = containsTest(
  (contract) => contract.kind === 'object' && contract.members.some((member) => member.order !== undefined),
)

/** Whether Fastify's own serializer gives the right answer. */
export function fastifyCanWrite(contract: Contract, options: JsonOptions): boolean {
  const { dates = 'iso', memberOrder = 'declared', records = 'object', numbers = 'javascript' } = options
  const usual = dates === 'iso' && memberOrder === 'declared' && records === 'object' && numbers === 'javascript'
  return usual && (options.stringify ?? options.markedTypes) === undefined && !isRich(contract) && !hasOrder(contract)
}

/** A variant's `__type`, as .NET spells it. */
export function typeHint({ tag, contract }: Variant, defaultNamespace: string): string {
  const usual = tag === 'DateTimeOffset' ? `${CLR_NAMESPACE}System` : defaultNamespace
  const namespace = contract.xml.typeNamespace ?? contract.xml.namespace ?? usual
  if (namespace.startsWith(CLR_NAMESPACE)) return `${tag}:#${namespace.slice(CLR_NAMESPACE.length)}`
  return namespace === '' ? tag : `${tag}:${/^[#\\]/.test(namespace) ? '\\' : ''}${namespace}`
}

/** Writes the entries that have a writer, each with a comma in front. */
function entries(
  source: Members,
  writerAt: (key: string) => Write | undefined,
  entry: (key: string, text: string) => string,
): string {
  let text = ''
  for (const key of Object.keys(source)) {
    const write = source[key] === undefined ? undefined : writerAt(key)
    if (write) text += `,${entry(key, stepInto(key, write, source[key]))}`
  }
  return text
}

function valueWriter(root: Contract, options: JsonOptions, rootSide: Side): Write {
  const writers: Record<Side, (contract: Contract) => Write> = {
    handler: compiler((contract: Contract) => build(contract, 'handler'), refuseCycles),
    plain: compiler((contract: Contract) => build(contract, 'plain')),
  }
  const writerOf = (contract: Contract, side: Side): Write =>
    fromSide(contract, side, (from) => writers[from](contract))
  const stringify = stringifier(options)
  const time = timeSpelling(options)
  const pair = (key: string, text: string): string => `${stringify(key)}:${text}`

  function writeUnknown(value: unknown): string {
    if (value instanceof Date) return time.open + time.write(value.getTime()) + time.close
    if (Array.isArray(value)) return `[${value.map(writeUnknown).join()}]`
    return isObject(value) ? `{${entries(value, () => writeUnknown, pair).slice(1)}}` : stringify(value ?? null)
  }

  /** The pair that names a type. ASMX has the CLR name in it. */
  function hintOf(variant: Variant): string {
    const hint = typeHint(variant, options.typeHints ?? '')
    if (options.markedTypes !== 'asmx') return pair(TYPE_MEMBER, stringify(hint))
    const [, name, space] = /^([^:]*):#(.+)$/.exec(hint) ?? []
    const stated = variant.contract.keywords?.['x-clr-name']
    return pair(TYPE_MEMBER, stringify(stated ?? (space ? `${space}.${name}` : variant.tag)))
  }

  /** .NET looks for `__type` only in the first member. */
  function membersOf(contract: ObjectContract): Member[] {
    const rank = ({ wireName }: Member): number => Number(wireName !== TYPE_MEMBER || options.typeHints === undefined)
    return orderedMembers(contract, options.memberOrder).sort((a, b) => rank(a) - rank(b))
  }

  /** `marker` is a variant's first pair, and `discriminator` the member that it stands for. */
  function object(contract: ObjectContract, side: Side, marker = '', discriminator?: string): Write {
    return objectWriterOf({ side, open: `{${marker}`, started: marker !== '', separator: ',' }, (code) => {
      for (const member of membersOf(contract)) {
        const [label, inner] = [pair(member.wireName, ''), nonNull(member.contract)]
        const { open, write, close } = isScalar(inner)
          ? scalarSpelling(inner, options)
          : { open: '', write: writers[memberSide(member, side)](inner), close: '' }
        code.member(member, { open: label + open, write, close, nil: `${label}null` })
      }
      const writerAt = extrasOf(contract, (type) => writerOf(type, side), discriminator)
      const others: Write = (source) => entries(source as Members, writerAt, pair)
      return code.finish('}', { others: contract.extras.length > 0 ? others : undefined })
    })
  }

  function record(contract: RecordContract, side: Side): Write {
    const write = writerOf(contract.value, side)
    const writerAt = (key: string): Write | undefined => (contract.pattern?.test(key) === false ? undefined : write)
    const content = (value: unknown, entry: typeof pair): string =>
      entries(asObject(applyToJson(value)), writerAt, entry).slice(1)
    if (options.records !== 'pairs') return (value) => `{${content(value, pair)}}`
    const [readKey, writeKey] = [textReader(contract.key), writers.plain(contract.key)]
    return (value) => `[${content(value, (key, text) => `{"Key":${writeKey(readKey(key))},"Value":${text}}`)}]`
  }

  function build(contract: Contract, side: Side): Write {
    switch (contract.kind) {
      case 'unknown':
        return side === 'plain' ? writeUnknown : (value) => writeUnknown(encodeUnknown(value))
      case 'nullable': {
        const write = writerOf(contract.of, side)
        return (value) => (value === null || value === undefined ? 'null' : write(value))
      }
      case 'list': {
        const flags = options.enums === 'number' ? contract.flags : undefined
        if (flags) return (value) => `${flags.sumOf(mapList(asList(value), encoder(contract.item)) as string[])}`
        const write = itemsWriter(writerOf(contract.item, side), ',')
        return (value) => `[${write(value)}]`
      }
      case 'tuple': {
        const writerAt = tupleSteps(contract, (item) => writerOf(item, side)) as (index: number) => Write
        return (value) => `[${mapItems(declaredItems(contract, value), writerAt).join()}]`
      }
      case 'record':
        return record(contract, side)
      case 'object': {
        const tag =
          options.markedTypes && !contract.members.some(({ wireName }) => wireName === TYPE_MEMBER) && contract.name
        return object(contract, side, tag ? hintOf({ tag, contract }) : '')
      }
      case 'union':
        return unionWriter(contract, writers.plain)
      case 'variants': {
        const { discriminator } = contract
        const { typeHints } = options
        const writes = contract.variants.map((variant, index) => {
          const isUnmarked = index === 0 && !contract.abstract && !options.markedTypes
          const marker =
            typeHints === undefined ? pair(discriminator, stringify(variant.tag)) : isUnmarked ? '' : hintOf(variant)
          return object(variant.contract, side, marker, discriminator)
        })
        return (given) => {
          const value = asObject(applyToJson(given))
          return (writes[variantIndex(contract, take(value, discriminator))] as Write)(value)
        }
      }
      default: {
        const { open, write, close } = scalarSpelling(contract, options)
        return (value) => open + write(value) + close
      }
    }
  }

  return writerOf(root, rootSide)
}

/** Makes the writer of a contract's values. */
export function jsonWriter(contract: Contract, options: JsonOptions, side: Side): Write {
  const write = valueWriter(contract, options, side)
  if (!options.stringify) return write
  return (value) => {
    const text = unmarkNumbers(options.stringify?.(JSON.parse(markNumbers(write(value)))) as string)
    // A slash can only be inside a string.
    return options.dates === 'wcf' ? text.replaceAll('/', '\\/') : text
  }
}

// From a value straight to BSON, led by the contract.
import type { Contract, ObjectContract, ScalarContract } from '../../../schemas/contract/contract.js'
import { nonNull } from '../../../schemas/contract/traits.js'
import { bytesSpelling } from '../../../schemas/values/scalars/bytes.js'
import { compiler, refuseCycles } from '../../../schemas/values/generate/compile.js'
import { timeOf } from '../../../schemas/values/scalars/dates.js'
import { fromSide, memberCode, memberSide, type Side } from '../../../schemas/values/generate/sides.js'
import { encodeUnknown, extrasOf } from '../../../schemas/values/walk/encode.js'
import { scalarEncoder } from '../../../schemas/values/scalars/encode.js'
import { withPathStep } from '../../../schemas/values/fault.js'
import { generate, js } from '../../../schemas/values/generate/code.js'
import { applyToJson, take, type Members } from '../../../schemas/values/objects.js'
import { sourceCode, withinKey } from '../../../schemas/values/generate/members.js'
import { unionWriter } from '../../../schemas/values/unions/for-requests.js'
import { asList, asObject, declaredItems, tupleSteps, variantIndex } from '../../../schemas/values/walk/steps.js'
import { VALUE } from './read.js'
import { TYPES, knownName, written, type Sink } from './sink.js'

/** Writes an element's value, and gives its type. */
type Write = (value: unknown, sink: Sink) => number
type WriterAt = (key: string) => Write | undefined

function element(key: string | number, write: Write, value: unknown, sink: Sink): void {
  try {
    sink.type(sink.name(`${key}`), write(value, sink))
  } catch (error) {
    throw withPathStep(error, key)
  }
}

function entries(source: Members, writerAt: WriterAt, sink: Sink): void {
  for (const key of Object.keys(source)) {
    const write = source[key] === undefined ? undefined : writerAt(key)
    if (write) element(key, write, source[key], sink)
  }
}

function document(source: Members, writerAt: WriterAt, sink: Sink): number {
  const start = sink.open()
  entries(source, writerAt, sink)
  sink.close(start)
  return TYPES.document
}

function array(items: unknown[], writerAt: (index: number) => Write, sink: Sink): number {
  const start = sink.open()
  for (let index = 0; index < items.length; index++) element(index, writerAt(index), items[index], sink)
  sink.close(start)
  return TYPES.array
}

/** A plain value, or a date, in the type that is nearest to it. */
const anything: Write = (value, sink) => {
  if (typeof value === 'string') return sink.string(value)
  if (typeof value === 'boolean') return sink.boolean(value)
  if (typeof value === 'number') return Object.is(value | 0, value) ? sink.int32(value) : sink.double(value)
  if (value instanceof Date) return sink.long(value.getTime(), TYPES.date)
  if (Array.isArray(value)) return array(value, () => anything, sink)
  return value === null || value === undefined ? TYPES.null : document(value as Members, () => anything, sink)
}

function scalarWriter(contract: ScalarContract): Write {
  const encode = scalarEncoder(contract)
  switch (contract.kind) {
    case 'integer':
      return (given, sink) => {
        const value = encode(given) as number
        return (value | 0) === value
          ? sink.int32(value)
          : Number.isSafeInteger(value)
            ? sink.long(value)
            : sink.double(value)
      }
    case 'number':
      return (value, sink) => sink.double(encode(value) as number)
    case 'date':
      return (value, sink) => sink.long(timeOf(value) || timeOf(encode(value)), TYPES.date)
    case 'int64':
      return (value, sink) =>
        sink.bigint(
          typeof value === 'bigint' && BigInt.asIntN(64, value) === value ? value : BigInt(encode(value) as string),
        )
    case 'decimal':
      return (value, sink) => sink.decimal(encode(value) as string)
    case 'bytes':
      return (value, sink) =>
        sink.binary(value instanceof Uint8Array ? value : bytesSpelling(contract).read(encode(value) as string))
    default:
      return (value, sink) => anything(encode(value), sink)
  }
}

const writers: Record<Side, (contract: Contract) => Write> = {
  handler: compiler((contract: Contract) => build(contract, 'handler'), refuseCycles),
  plain: compiler((contract: Contract) => build(contract, 'plain')),
}

const writerOf = (contract: Contract, side: Side): Write => fromSide(contract, side, (from) => writers[from](contract))

/** `marker` is a variant's first element. */
function objectWriter(contract: ObjectContract, side: Side, marker?: [discriminator: string, tag: string]): Write {
  return generate<Write>((use) => {
    const steps = contract.members.map((member) => {
      const name = knownName(member.wireName)
      const write = use(writers[memberSide(member, side)](nonNull(member.contract)))
      return js`${memberCode(member, side, use)}
        if (value !== undefined)
          sink.type(${name ? js`sink.known(${use(name)})` : js`sink.name(key)`}, value === null ? ${TYPES.null} : ${write}(value, sink))`
    })
    const others = extrasOf(contract, (type) => writerOf(type, side), marker?.[0])
    return js`function (given, sink) {
      ${sourceCode(use)}
      const start = sink.open()
      let key, value
      ${marker ? js`${use(element)}(${marker[0]}, ${use(anything)}, ${marker[1]}, sink)` : js``}
      ${withinKey(steps, use)}
      ${contract.extras.length > 0 ? js`${use(entries)}(source, ${use(others)}, sink)` : js``}
      sink.close(start)
      return ${TYPES.document}
    }`
  })
}

function build(contract: Contract, side: Side): Write {
  switch (contract.kind) {
    case 'unknown':
      return side === 'plain' ? anything : (value, sink) => anything(encodeUnknown(value), sink)
    case 'nullable': {
      const write = writerOf(contract.of, side)
      return (value, sink) => (value === null || value === undefined ? TYPES.null : write(value, sink))
    }
    case 'list': {
      const write = writerOf(contract.item, side)
      return (value, sink) => array(asList(value), () => write, sink)
    }
    case 'tuple': {
      const writerAt = tupleSteps(contract, (item) => writerOf(item, side)) as (index: number) => Write
      return (value, sink) => array(declaredItems(contract, value), writerAt, sink)
    }
    case 'record': {
      const write = writerOf(contract.value, side)
      const writerAt: WriterAt = (key) => (contract.pattern?.test(key) === false ? undefined : write)
      return (value, sink) => document(asObject(applyToJson(value)), writerAt, sink)
    }
    case 'object':
      return objectWriter(contract, side)
    case 'union':
      return unionWriter(contract, writers.plain)
    case 'variants': {
      const writes = contract.variants.map((variant) =>
        objectWriter(variant.contract, side, [contract.discriminator, variant.tag]),
      )
      return (given, sink) => {
        const value = asObject(applyToJson(given))
        return (writes[variantIndex(contract, take(value, contract.discriminator))] as Write)(value, sink)
      }
    }
    default:
      return scalarWriter(contract)
  }
}

/** Makes the writer of a contract's values. */
export function bsonWriter(contract: Contract, side: Side): (value: unknown) => Uint8Array {
  const write = writerOf(contract, side)
  return (value) =>
    written((sink) => {
      const type = write(value, sink)
      if (type === TYPES.document || type === TYPES.array) return
      // BSON's root is always a document.
      sink.length = 0
      const start = sink.open()
      sink.type(sink.name(VALUE), write(value, sink))
      sink.close(start)
    })
}

// From a BSON document to its plain value in one generated pass.
import type { Contract, ObjectContract, ScalarContract } from '../../../schemas/contract/contract.js'
import { containsTest, isScalar } from '../../../schemas/contract/traits.js'
import { generate, js, type Code, type UseValue } from '../../../schemas/values/generate/code.js'
import { compiler } from '../../../schemas/values/generate/compile.js'
import { resultCode } from '../../../schemas/values/generate/members.js'
import type { Limits } from '../../../schemas/values/limits.js'
import { LOOSE } from '../../../schemas/values/scalars/from-parser.js'
import { attempt, giveUp, hasFastPath, matchCode, scalarCode } from '../fast-path.js'
import { BsonScanner } from './scanner.js'
import { TYPES } from './sink.js'

type Read = (source: BsonScanner, depth: number) => unknown

// The library reads a document with `$ref` and `$id` as a type of its own.
const hasOddName = containsTest(
  (contract) => contract.kind === 'object' && contract.members.some(({ wireName }) => /^\$|\0|\p{Cs}/u.test(wireName)),
)

/** Sets `value` from an element of the BSON type that the writer gives this scalar. */
function leafCode(contract: ScalarContract, use: UseValue): Code {
  const finish = scalarCode(contract, LOOSE, use)
  switch (contract.kind) {
    case 'boolean':
      return js`value = source.boolean(type);`
    case 'integer':
    case 'number':
      return js`value = source.number(type); ${finish}`
    case 'int64':
      return js`value = source.digits(type);`
    case 'decimal':
      return js`value = source.decimal(type); ${finish}`
    case 'date':
      return js`value = source.date(type);`
    case 'bytes':
      return js`value = source.binary(type); ${finish}`
    case 'string':
      return js`value = source.string(type);`
    case 'enum':
      return js`value = source.string(type); if (!${use(new Set(contract.values))}.has(value)) ${use(giveUp)}();`
    default:
      return js`${use(giveUp)}();`
  }
}

function valueCode(contract: Contract, use: UseValue): Code {
  if (contract.kind === 'nullable')
    return js`if (type === ${TYPES.null}) value = null; else { ${valueCode(contract.of, use)} }`
  if (isScalar(contract)) return leafCode(contract, use)
  return js`if (type !== ${contract.kind === 'list' ? TYPES.array : TYPES.document}) ${use(giveUp)}()
    value = ${use(readerOf(contract))}(source, depth + 1);`
}

// Members are tried in the contract's order, and again from the start for as long as one is found.
function objectCode(contract: ObjectContract, use: UseValue): Code {
  const steps = contract.members.map(({ wireName, contract }) => {
    const name = Buffer.from(`${wireName}\0`)
    return js`if (${matchCode(name)}) {
      type = bytes[at - 1]
      source.at = at + ${name.length}
      ${valueCode(contract, use)}
      result[${wireName}] = value
      at = source.at + 1
    }`
  })
  return js`const { bytes, view } = source, result = ${resultCode(contract, use)}
    for (let at = source.at + 1; at <= end; ) {
      const before = at
      ${steps}
      if (at === before) ${use(giveUp)}()
    }`
}

const listCode = (item: Contract, use: UseValue): Code => js`const result = []
  while (source.at < end) {
    type = source.item(result.length)
    ${valueCode(item, use)}
    result.push(value)
  }`

const readerOf: (contract: Contract) => Read = compiler((contract: Contract) =>
  generate<Read>(
    (use) => js`function (source, depth) {
      const end = source.open(depth)
      let type, value
      ${contract.kind === 'list' ? listCode(contract.item, use) : objectCode(contract as ObjectContract, use)}
      source.close(end)
      return result
    }`,
  ),
)

/** Makes the fast path of a contract that has one. The fast path gives `undefined` if it gives up. */
export function bsonFastPath(contract: Contract): ((body: Uint8Array, limits: Limits) => unknown) | undefined {
  if (!['object', 'list'].includes(contract.kind) || !hasFastPath(contract) || hasOddName(contract)) return undefined
  const read = readerOf(contract)
  function readAll(source: BsonScanner): unknown {
    const value = read(source, 1)
    return source.at === source.end ? value : undefined
  }
  return (body, limits) => attempt(readAll, new BsonScanner(body, limits))
}

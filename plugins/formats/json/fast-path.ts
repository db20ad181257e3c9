// From a JSON body to its plain value in one generated pass, with no long number rounded.
import { platform } from '#platform'
import type { Contract, ObjectContract, ScalarContract } from '../../../schemas/contract/contract.js'
import { isImpliedNull, isScalar } from '../../../schemas/contract/traits.js'
import { generate, js, type Code, type UseValue } from '../../../schemas/values/generate/code.js'
import { compiler } from '../../../schemas/values/generate/compile.js'
import { resultCode } from '../../../schemas/values/generate/members.js'
import type { ParserRules } from '../../../schemas/values/scalars/from-parser.js'
import { attempt, giveUp, hasFastPath, matchCode, scalarCode } from '../fast-path.js'
import type { JsonScanner } from './scanner.js'
import type { JsonOptions } from './options.js'
import { rulesOf } from './read.js'

type Read = (source: JsonScanner, depth: number) => unknown

/** Reads the token that the type has. `first` is its first byte. */
function tokenCode({ kind }: ScalarContract): Code {
  switch (kind) {
    case 'null':
      return js`source.null()`
    case 'boolean':
      return js`source.boolean()`
    case 'integer':
    case 'number':
      return js`source.number()`
    case 'int64':
    case 'decimal':
      return js`first === 0x22 ? source.string() : source.digits()`
    case 'enum':
      return js`first === 0x22 ? source.string() : first > 0x39 ? source.boolean() : source.number()`
    default:
      return js`source.string()`
  }
}

/** Makes the fast path of a contract that has one. It reads one value, or gives `undefined`. */
function jsonFastPath(root: Contract, rules: ParserRules): (source: JsonScanner) => unknown {
  function valueCode(contract: Contract, use: UseValue): Code {
    if (contract.kind === 'nullable')
      return js`if (first === 0x6e) value = source.null(); else { ${valueCode(contract.of, use)} }`
    if (!isScalar(contract)) return js`value = ${use(readerOf(contract))}(source, depth + 1);`
    const isFinal = contract.kind === 'boolean' || (contract.kind === 'string' && !contract.xml.type)
    return js`value = ${tokenCode(contract)}; ${isFinal ? js`` : scalarCode(contract, rules, use)}`
  }

  // Members are tried in the contract's order, and again from the start for as long as one is found.
  function objectCode(contract: ObjectContract, use: UseValue): Code {
    const { members } = contract
    const steps = members.map(({ wireName, contract }) => {
      const key = platform.toBytes(JSON.stringify(wireName), 'utf8')
      return js`if (${matchCode(key)}) {
        first = source.colon(at + ${key.length})
        ${valueCode(contract, use)}
        result[${wireName}] = value
        if (!source.more(0x7d)) break
        at = source.at
      }`
    })
    const nulls = members
      .filter((member) => rules.impliesNull && isImpliedNull(member))
      .map(({ wireName }) => js`if (result[${wireName}] === undefined) result[${wireName}] = null`)
    return js`const { bytes, view, end } = source, result = ${resultCode(contract, use)}
      if (source.open(0x7b, depth)) for (let at = source.at; ;) {
        const before = at
        ${steps}
        if (at === before) ${use(giveUp)}()
      }
      ${nulls}`
  }

  const listCode = (item: Contract, use: UseValue): Code => js`const result = []
    if (source.open(0x5b, depth)) do {
      first = source.peek()
      ${valueCode(item, use)}
      if (result.push(value) > source.limits.items) ${use(giveUp)}()
    } while (source.more(0x5d))`

  const readerOf: (contract: Contract) => Read = compiler((contract: Contract) =>
    generate<Read>(
      (use) => js`function (source, depth) {
        let first, value
        ${contract.kind === 'list' ? listCode(contract.item, use) : objectCode(contract as ObjectContract, use)}
        return result
      }`,
    ),
  )

  const read = generate<(source: JsonScanner) => unknown>(
    (use) => js`function (source) {
      let first = source.peek(), depth = 0, value
      ${valueCode(root, use)}
      return value
    }`,
  )
  return (source) => attempt(read, source)
}

/** The value that fills the source up to its end, if the fast path can read it. */
export function readAll(read: ((source: JsonScanner) => unknown) | undefined, source: JsonScanner): unknown {
  const value = read?.(source)
  return value !== undefined && (source.peek(), source.at === source.end) ? value : undefined
}

/** The fast path for these options, if there is one. */
export function jsonFastPathOf(contract: Contract, options: JsonOptions): ReturnType<typeof jsonFastPath> | undefined {
  return hasFastPath(contract) && !options.parse ? jsonFastPath(contract, rulesOf(options)) : undefined
}

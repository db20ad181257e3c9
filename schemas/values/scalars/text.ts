// The one rule for values that arrive as a piece of text: an element, an attribute, a form field, a parameter.
import { checker } from '../walk/check.js'
import type { Contract, Literal, ScalarContract, UnionContract } from '../../contract/contract.js'
import { mismatch } from '../fault.js'
import { expectation, scalarParser, trim, type Spelling, type TextParser } from './parse.js'
import { allowsNull, nonNull, spellingOf } from '../../contract/traits.js'

function unionParser(contract: UnionContract, spelling: Spelling): TextParser {
  const options = contract.options.map((option) => ({
    parse: textParser(option, spelling),
    check: checker(option),
    pattern: spellingOf(option),
  }))
  return (text) => {
    let respelled: unknown
    for (const { parse, check, pattern } of options) {
      const value = parse(text) as Literal | undefined
      if (value === undefined || check(value) || pattern?.check(text)) continue
      // `007` is the string if the union has one: an option that keeps the text as it is comes first.
      if (String(value) === text) return value
      respelled ??= value
    }
    return respelled
  }
}

/** The same rule as a parser, which gives `undefined` where `textReader` would refuse. */
export function textParser(contract: Contract, spelling: Spelling): TextParser {
  const inner = nonNull(contract)
  return inner.kind === 'union' ? unionParser(inner, spelling) : scalarParser(inner as ScalarContract, spelling)
}

/**
 * Reads a contract that `isTextual`. Empty text that is no value of the type gives null if that is allowed,
 * else `undefined`: the caller knows whether the value may be absent.
 */
export function textReader(contract: Contract, spelling: Spelling = {}): (text: string) => unknown {
  const parse = textParser(contract, spelling)
  const empty = allowsNull(contract) ? null : undefined
  return (text) => {
    const value = parse(text)
    if (value !== undefined) return value
    if (trim(text) === '') return empty
    throw mismatch(expectation(contract), text)
  }
}

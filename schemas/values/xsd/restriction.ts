// The rule of a `Restricted` type.
import type { Contract, Rule, SpellingRule } from '../../contract/contract.js'
import { XML_NAME, XML_NAME_CHARACTER } from '../../contract/names.js'
import { compilePattern } from '../../contract/read/annotations.js'
import { contractOf } from '../../contract/read/schema.js'
import { nonNull, spellingOf } from '../../contract/traits.js'
import type { XsdFacets } from '../../contract/xsd.js'
import { SchemaError, mismatch } from '../fault.js'
import { cached } from '../objects.js'
import { bytesSpelling } from '../scalars/bytes.js'
import { parseDecimal } from '../scalars/digits.js'
import { collapse, expectation, oneOf } from '../scalars/parse.js'
import { textParser } from '../scalars/text.js'
import { checker } from '../walk/check.js'
import { comparisonOf } from './order.js'
import { spellingsOf } from './spellings.js'

/** A test of a plain value, and what the value must be, in words. */
type Facet = [holds: (plain: unknown) => boolean, expected: string]

const BOUNDS = {
  minInclusive: ['at least', (order: number) => order >= 0],
  maxInclusive: ['at most', (order: number) => order <= 0],
  minExclusive: ['more than', (order: number) => order > 0],
  maxExclusive: ['less than', (order: number) => order < 0],
} as const
const COUNTS = ['length', 'minLength', 'maxLength', 'totalDigits', 'fractionDigits']
const KNOWN = new Set([...Object.keys(BOUNDS), ...COUNTS, 'enumeration', 'pattern', 'memberTypes'])

/** The source of the pattern of a built-in type that is a kind of token. */
function tokenForm(type = ''): string | undefined {
  if (type === 'language') return '[a-zA-Z]{1,8}(?:-[a-zA-Z\\d]{1,8})*'
  const characters = `(?:${XML_NAME_CHARACTER}|:)`
  if (type === 'NMTOKEN') return `${characters}+`
  if (type === 'Name') return `(?=:|${XML_NAME})${characters}+`
  return /^(NCName|ID|IDREF|ENTITY)$/.test(type) ? XML_NAME : undefined
}

/** Makes the parser of a simple type's text in XML. A QName keeps its prefix. */
function simpleParser(given: Contract): (text: string) => unknown {
  const contract = nonNull(given)
  if (contract.kind !== 'list') return textParser({ ...contract, facets: {} }, { nonFinite: true })
  const parse = simpleParser(contract.item)
  return (text) => {
    const items = collapse(text).split(' ').filter(Boolean).map(parse)
    return items.includes(undefined) ? undefined : items
  }
}

function memberTypesFacet(schemas: readonly object[]): Facet {
  const types = schemas.map((schema) => contractOf(schema))
  const tests = types.map((type) => {
    const [parse, check, spelling] = [simpleParser(type), checker(type), spellingOf(type)]
    return (text: string): boolean => {
      const plain = parse(type.xml.type === 'QName' ? text.replace(/^[^:]+:/, '') : text)
      return plain !== undefined && !check(plain) && !spelling?.check(text)
    }
  })
  return [(text) => tests.some((test) => test(text as string)), [...new Set(types.map(expectation))].join(' or ')]
}

function lengthFacets({ length, minLength = length, maxLength = length }: XsdFacets, contract: Contract): Facet[] {
  const [unit, sizeOf]: [string, (plain: never) => number] =
    contract.kind === 'bytes'
      ? ['bytes', (plain) => bytesSpelling(contract).read(plain).length]
      : [contract.kind === 'list' ? 'items' : 'characters', (plain: string) => [...plain].length]
  const facets: Facet[] = []
  if (minLength) facets.push([(plain) => sizeOf(plain as never) >= minLength, `at least ${minLength} ${unit} long`])
  if (maxLength !== undefined)
    facets.push([(plain) => sizeOf(plain as never) <= maxLength, `at most ${maxLength} ${unit} long`])
  return facets
}

function digitFacets({ totalDigits, fractionDigits }: XsdFacets): Facet[] {
  // Zeros that do not change the value do not count.
  const partsOf = (plain: unknown): [whole: number, fraction: number] => {
    const [whole = '', fraction = ''] = (parseDecimal(String(plain)) ?? '').replace(/^-?0?/, '').split('.')
    return [whole.length, [...fraction].findLastIndex((digit) => digit !== '0') + 1]
  }
  const facets: Facet[] = []
  if (totalDigits !== undefined)
    facets.push([
      (plain) => partsOf(plain).reduce((sum, count) => sum + count) <= totalDigits,
      `a number of at most ${totalDigits} digits`,
    ])
  if (fractionDigits !== undefined)
    facets.push([
      (plain) => partsOf(plain)[1] <= fractionDigits,
      `a number with at most ${fractionDigits} digits after the point`,
    ])
  return facets
}

/** Whether its plain value is its text in XML. */
const isOwnText = (contract: Contract): boolean =>
  contract.kind === 'enum'
    ? contract.values.every((value) => typeof value === 'string')
    : contract.kind === 'string' && contract.xml.type !== 'QName'

function facetsOf(facets: XsdFacets, contract: Contract): Facet[] {
  const { enumeration, pattern, memberTypes } = facets
  const [parse, compare] = [simpleParser(contract), comparisonOf(contract)]
  const found = [...lengthFacets(facets, contract), ...digitFacets(facets)]
  if (memberTypes) found.push(memberTypesFacet(memberTypes))
  if (enumeration) {
    // The facets of a union are given to each option, and an option has only some of the values.
    const values = enumeration.map(parse).filter((value) => value !== undefined)
    found.push([(plain) => values.some((value) => compare(plain, value) === 0), oneOf(enumeration)])
  }
  for (const [name, [words, holds]] of Object.entries(BOUNDS)) {
    const text = facets[name as keyof typeof BOUNDS]
    if (text === undefined) continue
    const bound = parse(text)
    if (bound === undefined) throw new SchemaError(`${name} must be ${expectation(contract)}, found "${text}"`)
    found.push([(plain) => holds(compare(plain, bound)), `${words} ${text}`])
  }
  const expression = pattern !== undefined && isOwnText(contract) ? compilePattern(pattern) : undefined
  if (expression) found.push([(text) => expression.test(text as string), `a match for ${pattern}`])
  return found
}

function spellingRule(patterns: RegExp[], contract: Contract): SpellingRule {
  const failing = (text: string): RegExp | undefined => patterns.find((pattern) => !pattern.test(text))
  return {
    check(text) {
      const pattern = failing(collapse(text))
      return pattern && mismatch(`a match for ${pattern.source}`, text)
    },
    respell(usual) {
      if (failing(usual)) for (const text of spellingsOf(usual, contract)) if (!failing(text)) return text
      return usual
    },
  }
}

/** Makes the rule of a type that has all these facets. */
export function restrictionRule(all: XsdFacets[]): Rule {
  const unknown = all.flatMap(Object.keys).find((name) => !KNOWN.has(name))
  if (unknown) throw new SchemaError(`Restricted does not know the facet ${unknown}`)
  const patterns = all.flatMap(({ pattern }) => (pattern === undefined ? [] : compilePattern(pattern)))
  const tests = new WeakMap<Contract, ReturnType<Rule['testOf']>>()

  function makeTest(contract: Contract): ReturnType<Rule['testOf']> {
    // Each option has the rule too.
    if (contract.kind === 'union' || contract.kind === 'nullable') return () => undefined
    const facets = all.flatMap((each) => facetsOf(each, contract))
    const source = tokenForm(contract.xml.type)
    const form = source === undefined ? undefined : new RegExp(`^${source}$`, 'u')
    if (form) facets.unshift([(text) => form.test(text as string), `an xs:${contract.xml.type}`])
    return (plain) => {
      const broken = facets.find(([holds]) => !holds(plain))
      return broken && mismatch(broken[1], plain)
    }
  }
  const testOf: Rule['testOf'] = (contract) => cached(tests, contract, () => makeTest(contract))

  return {
    facets: all,
    testOf,
    spellingOf: (contract) =>
      patterns.length === 0 || isOwnText(contract) ? undefined : spellingRule(patterns, contract),
    sampleOf(contract, usual) {
      const texts = all.flatMap((each) => [each.enumeration?.[0], each.minInclusive, each.maxInclusive])
      const values = [...texts, '1', '0'].flatMap((text) => (text === undefined ? [] : [simpleParser(contract)(text)]))
      return [usual, ...values].find((value) => value !== undefined && !testOf(contract)(value))
    },
  }
}

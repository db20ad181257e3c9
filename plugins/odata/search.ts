// `$search` as a filter, so that it runs wherever a filter does: each term is looked for in any letter case.
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { nonNull } from '../../schemas/contract/traits.js'
import { call } from '../query/parse/calls.js'
import { QueryFault, beyondLimit } from '../query/errors.js'
import { memberNode } from '../query/members.js'
import { checkLength, reading } from '../query/parse/reader.js'
import { literal } from '../query/parse/tokens.js'
import type { Expression, QueryLimits } from '../query/tree.js'
import { compare, inverted, joined } from '../query/parse/typing.js'
import type { PreparedSet } from './source.js'

const TOKEN = /"(?:[^"\\]|\\.)*"?|[()]|[^\s()"]+/gs
/** A search box's text as it was typed, in which brackets and double quotes mean nothing. */
const AS_TYPED = /^\s*'((?:[^']|'')*)'\s*$/s

/** Some clients send this for "anywhere in the text", which is what we look for anyway. */
const ANYWHERE = /^%(.+)%$/s

/** That the text at the end of these members holds the term. A list on the way has it in any item. */
function holding(term: string, start: Contract, members: Member[], level = 0): Expression {
  const end = members.findIndex(({ contract }) => nonNull(contract).kind === 'list') + 1
  if (end === 0) {
    const lowered = [memberNode(level, start, members), literal('string', term)].map((text) => call('tolower', [text]))
    // A null member holds nothing, so NOT keeps its row.
    return compare('eq', call('contains', lowered), literal('boolean', true))
  }
  const { item } = nonNull((members[end - 1] as Member).contract) as Contract & { item: Contract }
  const [list, test] = [
    memberNode(level, start, members.slice(0, end)),
    holding(term, item, members.slice(end), level + 1),
  ]
  return { kind: 'lambda', type: 'boolean', operator: 'any', list, level: level + 1, test }
}

function parse(text: string, limits: QueryLimits, find: (term: string) => Expression): Expression | undefined {
  if (ANYWHERE.test(text)) return find(text.slice(1, -1))
  const typed = AS_TYPED.exec(text)?.[1]?.replaceAll("''", "'")
  if (typed !== undefined) {
    const [first, ...others] = (typed.match(/\S+/g) ?? []).map(find)
    return first && others.reduce((left, right) => joined('and', left, right), first)
  }
  const tokens = [...text.matchAll(TOKEN)]
  let at = 0
  const next = (ahead = 0): string => tokens[at + ahead]?.[0] ?? ')'
  const fault = (reason: string): QueryFault =>
    Object.assign(new QueryFault(reason), { offset: tokens[at]?.index ?? text.length })
  // AND, OR and NOT are words like any other where nothing follows them.
  const takes = (operator: string): boolean => next() === operator && next(1) !== ')' && ++at > 0

  function term(depth: number): Expression {
    if (depth > limits.depth) throw beyondLimit(`it is nested deeper than the limit of ${limits.depth}`)
    if (takes('NOT')) return inverted(term(depth + 1))
    const word = next()
    if (word === ')' || (word.startsWith('"') && !/^"(?:[^"\\]|\\.)+"$/s.test(word)))
      throw fault('expected a word, or a phrase in double quotes')
    at++
    if (word !== '(') return find(word.startsWith('"') ? word.slice(1, -1).replace(/\\(["\\])/g, '$1') : word)
    const inner = alternatives(depth + 1)
    if (at === tokens.length) throw fault('a bracket is not closed')
    at++
    return inner
  }

  function alternatives(depth: number): Expression {
    let before: Expression | undefined
    for (let all = term(depth); ;) {
      if (next() === ')') return before ? joined('or', before, all) : all
      if (takes('OR')) [before, all] = [before ? joined('or', before, all) : all, term(depth)]
      else {
        takes('AND')
        all = joined('and', all, term(depth))
      }
    }
  }

  const result = tokens.length === 0 ? undefined : alternatives(0)
  if (at < tokens.length) throw fault('a bracket is not opened')
  return result
}

/** Undefined for a search with no terms, which keeps every row. */
export function searchFilter(
  text: string,
  { row, searched, vocabulary: { limits } }: PreparedSet,
): Expression | undefined {
  let count = 0
  function find(term: string): Expression {
    if (searched.length === 0) throw new QueryFault('this set cannot be searched')
    if ((count += searched.length) > limits.nodes)
      throw beyondLimit(`it has more parts than the limit of ${limits.nodes}`)
    return searched.map((members) => holding(term, row, members)).reduce((left, right) => joined('or', left, right))
  }
  return reading('$search', () => (checkLength(text, limits), parse(text, limits, find)))
}

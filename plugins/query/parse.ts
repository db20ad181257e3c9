// Parses `$filter`, `$orderby` and `$select` against a row's contract, by OData 4.01's precedence.
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { quote } from '../../schemas/values/fault.js'
import { unescapeName } from '../../schemas/contract/names.js'
import { commonMembers } from '../../schemas/contract/selection.js'
import { bare } from '../../schemas/contract/traits.js'
import { BadQuery, QueryFault, QueryTooLarge, beyondLimit } from './errors.js'
import { memberNode } from './members.js'
import { literal, tokensOf, type Token } from './tokens.js'
import type { Arithmetic, Comparison, Expression, LiteralNode, MemberNode, Ordering, QueryLimits } from './tree.js'
import { among, calculate, call, compare, count, expectType, negate } from './typing.js'

export interface Vocabulary {
  row: Contract
  /** Paths of handler names. Only these, and what is within them, may be named. */
  allowed?: string[][]
  limits: QueryLimits
  /** The text of a parameter such as `@p`. */
  alias(name: string): unknown
}

/** A place in the row: the row itself, a lambda's variable, or a member of one of those. */
interface Place {
  level: number
  start: Contract
  members: Member[]
  /** From the row, through lists too. */
  path: string[]
}

/** From the loosest to the tightest. */
const LEVELS = [['or'], ['and'], ['eq', 'ne'], ['gt', 'ge', 'lt', 'le'], ['add', 'sub'], ['mul', 'div', 'divby', 'mod']]

const contractAt = ({ start, members }: Place): Contract => bare(members.at(-1)?.contract ?? start)
const nodeOf = ({ level, start, members }: Place): MemberNode => memberNode(level, start, members)
const shown = ({ text }: Token): string => (text === '' ? 'the end' : quote(text))

/** A fault in the step is about this token, and not about the one that is next. */
function located<T>(token: Token, step: () => T): T {
  try {
    return step()
  } catch (error) {
    if (error instanceof QueryFault) error.offset = token.offset
    throw error
  }
}

function combine(word: string, left: Expression, right: Expression): Expression {
  if (word === 'and' || word === 'or') {
    const side = (operand: Expression): Expression => expectType(operand, 'boolean', `each side of ${word}`)
    return { kind: 'logic', type: 'boolean', operator: word, left: side(left), right: side(right) }
  }
  return word.length === 2 ? compare(word as Comparison, left, right) : calculate(word as Arithmetic, left, right)
}

export class Parser {
  readonly #vocabulary: Vocabulary
  readonly #row: Place
  readonly #variables: [name: string, place: Place][] = []
  #tokens: Token[] = []
  #at = 0
  #depth = 0
  #nodes = 0

  private constructor(vocabulary: Vocabulary) {
    this.#vocabulary = vocabulary
    this.#row = { level: 0, start: vocabulary.row, members: [], path: [] }
  }

  /** Reads one option's whole text. */
  static read<T>(option: string, text: string, vocabulary: Vocabulary, read: (parser: Parser) => T): T {
    const parser = new Parser(vocabulary)
    try {
      if (text.length > vocabulary.limits.length)
        throw beyondLimit(`it is longer than the limit of ${vocabulary.limits.length} characters`)
      parser.#tokens = tokensOf(text)
      const result = read(parser)
      if (parser.#next.text !== '') throw new QueryFault(`unexpected ${shown(parser.#next)}`)
      return result
    } catch (error) {
      if (!(error instanceof QueryFault)) throw error
      const position = (error.offset ?? parser.#tokens[parser.#at]?.offset ?? 0) + 1
      throw new (error.isLimit ? QueryTooLarge : BadQuery)(`${option}: ${error.message} (position ${position})`)
    }
  }

  filter(): Expression {
    const [start, expression] = [this.#next, this.#binary(0)]
    return located(start, () => expectType(expression, 'boolean', 'the condition'))
  }

  orderings(): Ordering[] {
    return this.#listOf(() => {
      const by = this.#binary(0)
      if (by.type === 'list' || by.type === 'object') throw new QueryFault(`cannot order by a whole ${by.type}`)
      return { by, descending: !this.#take('asc') && this.#take('desc') }
    })
  }

  selections(): string[][] {
    return this.#listOf(() => {
      let place = this.#row
      if (this.#take('*')) return []
      do place = this.#member(contractAt(place).kind === 'list' ? this.#items(place) : place)
      while (this.#take('/'))
      return this.#whole(place).path
    })
  }

  get #next(): Token {
    return this.#tokens[this.#at] as Token
  }

  #take(word: string): boolean {
    const isNext = this.#next.text.toLowerCase() === word
    if (isNext) this.#at++
    return isNext
  }

  #expect(word: string): void {
    if (!this.#take(word)) throw new QueryFault(`expected "${word}", found ${shown(this.#next)}`)
  }

  #listOf<T>(read: () => T): T[] {
    const items = [read()]
    while (this.#take(',')) items.push(read())
    return items
  }

  #counted<T>(node: T): T {
    const { nodes } = this.#vocabulary.limits
    if (++this.#nodes > nodes) throw beyondLimit(`it has more parts than the limit of ${nodes}`)
    return node
  }

  #nested<T>(read: () => T): T {
    const { depth } = this.#vocabulary.limits
    if (++this.#depth > depth) throw beyondLimit(`it is nested deeper than the limit of ${depth}`)
    const result = read()
    this.#depth--
    return result
  }

  #binary(level: number): Expression {
    const words = LEVELS[level]
    if (!words) return this.#unary()
    let left = this.#binary(level + 1)
    for (let token = this.#next; words.some((word) => this.#take(word)); token = this.#next) {
      const right = this.#binary(level + 1)
      left = this.#counted(located(token, () => combine(token.text.toLowerCase(), left, right)))
    }
    return left
  }

  #unary(): Expression {
    const token = this.#next
    if (this.#take('not') || this.#take('-')) {
      const operand = this.#counted(this.#nested(() => this.#unary()))
      return located(token, () =>
        token.text === '-'
          ? negate(operand)
          : { kind: 'not', type: 'boolean', operand: expectType(operand, 'boolean', 'what follows not') },
      )
    }
    const operand = this.#counted(this.#primary())
    const word = this.#next
    if (!this.#take('in')) return operand
    if (!this.#take('(')) return this.#within(operand, this.#path(), word)
    const values = this.#next.text === ')' ? [] : this.#listOf(() => this.#literal())
    this.#expect(')')
    return located(word, () => among(operand, values))
  }

  #literal(): LiteralNode {
    const token = this.#next
    const aliased = token.text.startsWith('@') ? this.#vocabulary.alias(token.text) : undefined
    const [given, end] =
      typeof aliased === 'string' && aliased.length <= this.#vocabulary.limits.length ? tokensOf(aliased) : [token]
    if (!given?.literal || end?.text) throw new QueryFault(`expected a value, found ${shown(token)}`)
    this.#at++
    return given.literal
  }

  #primary(): Expression {
    const token = this.#next
    if (this.#take('(')) return this.#bracketed(() => this.#binary(0))
    if (!token.isName || token.text.startsWith('@')) return this.#literal()
    if (this.#tokens[this.#at + 1]?.text === '(') {
      this.#at += 2
      const operands = this.#bracketed(() => (this.#next.text === ')' ? [] : this.#listOf(() => this.#binary(0))))
      return located(token, () => call(token.text.toLowerCase(), operands))
    }
    const place = this.#path()
    if (!this.#take('/')) return nodeOf(this.#whole(place))
    if (this.#take('$count')) return count(nodeOf(place))
    return this.#lambda(place)
  }

  #bracketed<T>(read: () => T): T {
    const result = this.#nested(read)
    this.#expect(')')
    return result
  }

  /** Up to a value that is no object, or to the last name. */
  #path(): Place {
    const { text } = this.#next
    let place = text === '$it' ? this.#row : this.#variables.findLast(([name]) => name === text)?.[1]
    if (place) this.#at++
    else place = this.#member(this.#row)
    while (contractAt(place).kind !== 'list' && this.#take('/')) place = this.#member(place)
    return place
  }

  #member(place: Place): Place {
    const token = this.#next
    if (!token.isName) throw new QueryFault(`expected a member, found ${shown(token)}`)
    const members = commonMembers(contractAt(place))
    const member =
      members.find(({ wireName }) => wireName === token.text) ??
      members.find(({ wireName }) => wireName === unescapeName(token.text))
    const path = [...place.path, member?.name ?? '']
    const leadsOn = (allowed: string[]): boolean => allowed.every((name, index) => name === (path[index] ?? name))
    // A hidden member and one that does not exist get the same answer.
    if (!member || this.#vocabulary.allowed?.some(leadsOn) === false)
      throw new QueryFault(`${shown(token)} is no member that can be queried`)
    this.#at++
    return this.#counted({ ...place, members: [...place.members, member], path })
  }

  /** Refuses a place that is only on the way to an allowed one. */
  #whole(place: Place): Place {
    const covers = (allowed: string[]): boolean => allowed.every((name, index) => name === place.path[index])
    if (this.#vocabulary.allowed?.some(covers) === false)
      throw new QueryFault('only some members of that can be queried')
    return place
  }

  /** A list's items, as the next variable. */
  #items(list: Place): Place {
    const contract = contractAt(list)
    if (contract.kind !== 'list') throw new QueryFault('expected a list')
    return { level: this.#variables.length + 1, start: contract.item, members: [], path: list.path }
  }

  #lambda(list: Place): Expression {
    const operator = this.#take('any') ? 'any' : this.#take('all') ? 'all' : undefined
    if (!operator) throw new QueryFault(`expected any, all or $count after a list, found ${shown(this.#next)}`)
    const item = this.#items(list)
    const { lambdas } = this.#vocabulary.limits
    if (item.level > lambdas) throw beyondLimit(`any and all are nested deeper than the limit of ${lambdas}`)
    this.#expect('(')
    const test = this.#bracketed(() => {
      const variable = this.#next
      if (operator === 'any' && variable.text === ')') return literal('boolean', true)
      if (!variable.isName) throw new QueryFault(`expected a variable, found ${shown(variable)}`)
      this.#at++
      this.#expect(':')
      this.#variables.push([variable.text, item])
      const body = this.filter()
      this.#variables.pop()
      return body
    })
    return { kind: 'lambda', type: 'boolean', operator, list: nodeOf(list), level: item.level, test }
  }

  /** `x in Tags` is `Tags/any(tag: tag eq x)`. */
  #within(operand: Expression, list: Place, token: Token): Expression {
    if (operand.kind !== 'literal' && operand.kind !== 'member')
      throw new QueryFault('only a value or a member can be looked for in a list member')
    const item = this.#items(this.#whole(list))
    const test = located(token, () => compare('eq', nodeOf(item), operand))
    return { kind: 'lambda', type: 'boolean', operator: 'any', list: nodeOf(list), level: item.level, test }
  }
}

// Parses `$filter`, `$orderby` and `$select` against a row's contract, by OData 4.01's precedence.
import type { Contract } from '../../../schemas/contract/contract.js'
import { call, cast, count } from './calls.js'
import { flagOf, hasFlags, numbered } from './enums.js'
import { QueryFault, beyondLimit } from '../errors.js'
import { contractAt, itemsAt, memberAt, nodeOf, placeOf, whole, type Allowed, type Place } from './places.js'
import { Reader, located, shown, type Surroundings } from './reader.js'
import { literal, type Token } from './tokens.js'
import type { Arithmetic, Comparison, Expression, LiteralNode, Ordering } from '../tree.js'
import { among, calculate, compare, expectType, inverted, joined, negate, timed } from './typing.js'

/** What a query may name, and how it is read. */
export interface Vocabulary extends Surroundings {
  row: Contract
  allowed?: Allowed
  /** As `$metadata` has it: an `Enumeration` is ordered by its numbers, and variants have all their members. */
  asMetadata?: boolean
  /** The rows are a list within a row, so `$it` would be that one. */
  isNested?: boolean
}

/** From the loosest to the tightest. */
const LEVELS = [['or'], ['and'], ['eq', 'ne'], ['gt', 'ge', 'lt', 'le'], ['add', 'sub'], ['mul', 'div', 'divby', 'mod']]

/** Parses the text of one query option. */
export class Parser {
  readonly #vocabulary: Vocabulary
  readonly #reader: Reader
  readonly #row: Place
  readonly #variables: [name: string, place: Place][] = []

  private constructor(vocabulary: Vocabulary) {
    this.#vocabulary = vocabulary
    this.#reader = new Reader(vocabulary)
    this.#row = placeOf(vocabulary.row)
  }

  /** Reads one option's whole text. */
  static read<T>(option: string, text: string, vocabulary: Vocabulary, read: (parser: Parser, reader: Reader) => T): T {
    const parser = new Parser(vocabulary)
    return parser.#reader.whole(option, text, () => read(parser, parser.#reader))
  }

  filter(): Expression {
    const [start, expression] = [this.#reader.next, this.#binary(0)]
    if (this.#reader.next.text === '=') throw new QueryFault('unexpected "="; values are compared with eq')
    return located(start, () => expectType(expression, 'boolean', 'the condition'))
  }

  orderings(): Ordering[] {
    const reader = this.#reader
    return reader.listOf(() => {
      const by = this.#ranked(this.#binary(0))
      if (by.type === 'list' || by.type === 'object') throw new QueryFault(`cannot order by a whole ${by.type}`)
      // The text of a time has its order, and that of a duration has not.
      const descending = !reader.take('asc') && reader.take('desc')
      return { by: timed(by).type === 'duration' ? timed(by) : by, descending }
    })
  }

  selections(): string[][] {
    const reader = this.#reader
    return reader.listOf(() => {
      let place = this.#row
      if (reader.take('*')) return []
      do place = this.#member(contractAt(place).kind === 'list' ? this.#items(place) : place)
      while (reader.take('/'))
      return this.#whole(place).path
    })
  }

  /** A value, or an alias of one. */
  literal(): LiteralNode {
    const reader = this.#reader
    if (reader.isAtAlias) return reader.aliased(() => this.literal())
    if (!reader.next.literal) throw new QueryFault(`expected a value, found ${shown(reader.next)}`)
    return reader.advance().literal as LiteralNode
  }

  #ranked(node: Expression): Expression {
    return this.#vocabulary.asMetadata ? numbered(node) : node
  }

  #combine(word: string, left: Expression, right: Expression): Expression {
    if (word === 'and' || word === 'or') return joined(word, left, right)
    if (word.length > 2) return calculate(word as Arithmetic, left, right)
    const isFlags = /eq|ne/.test(word) && flagOf(left) && right.kind === 'literal' && right.value !== null
    if (!isFlags) return compare(word as Comparison, left, right, this.#vocabulary.asMetadata)
    const equal = hasFlags(left, right, this.#variables.length + 1, true)
    return word === 'eq' ? equal : inverted(equal)
  }

  #binary(level: number): Expression {
    const [reader, words] = [this.#reader, LEVELS[level]]
    if (!words) return this.#unary()
    let left = this.#binary(level + 1)
    for (let token = reader.next; words.some((word) => reader.take(word)); token = reader.next) {
      const right = this.#binary(level + 1)
      left = reader.counted(located(token, () => this.#combine(token.text.toLowerCase(), left, right)))
    }
    return left
  }

  #unary(): Expression {
    const reader = this.#reader
    const token = reader.next
    if (reader.take('not') || reader.take('-')) {
      const operand = reader.counted(reader.nested(() => this.#unary()))
      return located(token, () => (token.text === '-' ? negate(operand) : inverted(operand)))
    }
    const operand = reader.counted(this.#primary())
    const word = reader.next
    if (reader.take('in')) return this.#membership(operand, word)
    if (!reader.take('has')) return operand
    const flags = this.literal()
    return located(word, () => hasFlags(operand, flags, this.#variables.length + 1))
  }

  /** What follows `in`: values in either kind of brackets, or a list member. */
  #membership(operand: Expression, word: Token): Expression {
    const reader = this.#reader
    if (reader.isAtAlias) return reader.aliased(() => this.#membership(operand, word))
    if (reader.take('null')) return literal('boolean', false)
    const close = reader.take('(') ? ')' : reader.take('[') ? ']' : undefined
    if (!close) return this.#within(operand, this.#path(), word)
    const values = reader.next.text === close ? [] : reader.listOf(() => this.literal())
    reader.expect(close)
    return located(word, () => among(operand, values))
  }

  #primary(): Expression {
    const reader = this.#reader
    if (reader.take('(')) return reader.bracketed(() => this.#binary(0))
    if (reader.isAtAlias) return reader.aliased(() => this.#binary(0))
    if (!reader.next.isName) return this.literal()
    if (reader.precedes('(')) return this.#call(reader.advance())
    const place = this.#path()
    if (!reader.take('/')) return nodeOf(this.#whole(place))
    if (reader.take('$count')) return count(nodeOf(place))
    return this.#lambda(place)
  }

  #call(token: Token): Expression {
    const [reader, name] = [this.#reader, token.text.toLowerCase()]
    reader.expect('(')
    if (name === 'cast') {
      const operand = reader.nested(() => this.#binary(0))
      reader.expect(',')
      if (!reader.precedes(')')) throw new QueryFault(`expected a type and ")", found ${shown(reader.next)}`)
      // Some clients put the type in quotes.
      const type = reader.bracketed(() => reader.advance())
      return located(type, () => cast(operand, String(type.literal?.value ?? type.text)))
    }
    const operands = reader.bracketed(() => (reader.next.text === ')' ? [] : reader.listOf(() => this.#binary(0))))
    return located(token, () => call(name, operands))
  }

  /** Up to a value that is no object, or to the last name. */
  #path(): Place {
    const reader = this.#reader
    const { text } = reader.next
    const isRow = text === '$this' || (text === '$it' && !this.#vocabulary.isNested)
    let place = isRow ? this.#row : this.#variables.findLast(([name]) => name === text)?.[1]
    if (place) reader.advance()
    else place = this.#member(this.#row)
    while (contractAt(place).kind !== 'list' && reader.take('/')) place = this.#member(place)
    return place
  }

  #member(place: Place): Place {
    const reader = this.#reader
    if (!reader.next.isName) throw new QueryFault(`expected a member, found ${shown(reader.next)}`)
    const member = memberAt(place, reader.next.text, this.#vocabulary)
    reader.advance()
    return reader.counted(member)
  }

  #whole(place: Place): Place {
    return whole(place, this.#vocabulary.allowed)
  }

  #items(list: Place): Place {
    return itemsAt(list, this.#variables.length + 1)
  }

  #lambda(list: Place): Expression {
    const reader = this.#reader
    const operator = reader.take('any') ? 'any' : reader.take('all') ? 'all' : undefined
    if (!operator) throw new QueryFault(`expected any, all or $count after a list, found ${shown(reader.next)}`)
    const item = this.#items(list)
    const { lambdas } = this.#vocabulary.limits
    if (item.level > lambdas) throw beyondLimit(`any and all are nested deeper than the limit of ${lambdas}`)
    reader.expect('(')
    const test = reader.bracketed(() => {
      if (operator === 'any' && reader.next.text === ')') return literal('boolean', true)
      if (!reader.next.isName) throw new QueryFault(`expected a variable, found ${shown(reader.next)}`)
      this.#variables.push([reader.advance().text, item])
      reader.expect(':')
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

// Comparisons of enums and flags. Whether a query gives a name or a number, the tree has names.
import type { Contract, EnumContract } from '../../../schemas/contract/contract.js'
import { nonNull } from '../../../schemas/contract/traits.js'
import { excerpt } from '../../../schemas/values/fault.js'
import { oneOf } from '../../../schemas/values/scalars/parse.js'
import { QueryFault } from '../errors.js'
import { contractOfNode, memberNode } from '../members.js'
import { HOLDS } from '../memory/operators.js'
import { literal } from './tokens.js'
import type { Comparison, Expression, LiteralNode, MemberNode } from '../tree.js'

const NUMBER = /^[+-]?\d+$/

/** The enum that a node's values belong to, if it is a member with one. */
export function enumOf(node: Expression): EnumContract | undefined {
  const contract = contractOfNode(node)
  return contract?.kind === 'enum' && node.type !== 'object' ? contract : undefined
}

/** Whether a node is a list of an enum's values. */
export function hasEnumItems(node: Expression): boolean {
  const contract = contractOfNode(node)
  return contract?.kind === 'list' && nonNull(contract.item).kind === 'enum'
}

const noneOf = ({ values }: EnumContract, value: unknown): QueryFault =>
  new QueryFault(`the member is ${oneOf(values)}, and never ${excerpt(String(value))}`)

/** The number that a literal gives in place of a name. */
function numberIn({ numbers }: EnumContract, { type, value }: LiteralNode): number | undefined {
  const isNumber = type === 'integer' || (type === 'string' && !numbers?.has(value as string))
  return numbers && isNumber && NUMBER.test(String(value)) ? Number(value) : undefined
}

function namesWhere({ numbers = new Map() }: EnumContract, test: (number: number) => boolean): LiteralNode[] {
  return [...numbers].filter(([, number]) => test(number)).map(([name]) => literal('string', name))
}

/** What a literal stands for. Several names may share a number. It throws for one that no row can have. */
export function valuesFor(contract: EnumContract, given: LiteralNode): LiteralNode[] {
  const number = numberIn(contract, given)
  const isKnown = given.value === null || contract.values.some((value) => value == given.value)
  const values = number === undefined ? (isKnown ? [given] : []) : namesWhere(contract, (each) => each === number)
  if (values.length === 0) throw noneOf(contract, given.value)
  return values
}

/** The names that are on one side of a literal by their numbers. Undefined where names are compared as text. */
export function namesBeside(
  contract: EnumContract,
  operator: Comparison,
  given: LiteralNode,
  byNumber: boolean,
): LiteralNode[] | undefined {
  const isName = byNumber && contract.numbers !== undefined && given.type === 'string'
  const bound =
    numberIn(contract, given) ??
    (isName ? contract.numbers?.get(valuesFor(contract, given)[0]?.value as string) : undefined)
  return bound === undefined ? undefined : namesWhere(contract, (number) => HOLDS[operator](number - bound))
}

/** An `Enumeration` as its number; any other node as it is. */
export function numbered(node: Expression): Expression {
  return enumOf(node)?.numbers ? { kind: 'convert', type: 'integer', operand: node } : node
}

/** The bits of `Read,Write`, `3` or `Read,2`. */
function maskOf(contract: EnumContract, { value }: LiteralNode): bigint {
  const all = [...(contract.numbers?.values() ?? [])].reduce((mask, number) => mask | BigInt(number), 0n)
  return String(value)
    .split(',')
    .reduce((mask, part) => {
      const number = contract.numbers?.get(part.trim()) ?? (NUMBER.test(part) ? part : undefined)
      if (number === undefined || (BigInt(number) & ~all) !== 0n) throw noneOf(contract, part)
      return mask | BigInt(number)
    }, 0n)
}

/** The item of a node that is a `Flags`. */
export function flagOf(node: Expression): Contract | undefined {
  const contract = contractOfNode(node)
  return contract?.kind === 'list' && contract.flags ? contract.item : undefined
}

/** `has`, or with `isExact` the `eq` of flags. `level` is that of a lambda's variable in this place. */
export function hasFlags(node: Expression, given: LiteralNode, level: number, isExact = false): Expression {
  const flag = flagOf(node)
  const contract = flag ? (nonNull(flag) as EnumContract) : enumOf(node)
  if (!contract?.numbers) throw new QueryFault('has needs an Enumeration or Flags')
  if (given.value === null) return literal('null', null)
  const mask = maskOf(contract, given)
  const operand = flag ? memberNode(level, flag, []) : node
  const among = (test: (bits: bigint) => boolean): Expression => ({
    kind: 'in',
    type: 'boolean',
    operand,
    values: namesWhere(contract, (number) => test(BigInt(number))),
  })
  if (!flag) return among((bits) => (bits & mask) === mask)

  const over = (operator: 'any' | 'all', test: Expression): Expression => ({
    kind: 'lambda',
    type: 'boolean',
    operator,
    list: node as MemberNode,
    level,
    test,
  })
  const tests = isExact ? [among((bits) => (bits & ~mask) === 0n)].map((test) => over('all', test)) : []
  for (let bit = 1n; bit <= BigInt.asUintN(64, mask); bit <<= 1n) {
    const test = among((bits) => (bits & bit) !== 0n)
    if (mask & bit) tests.push(over('any', test))
  }
  const [first = literal('boolean', true), ...others] = tests
  return others.reduce((left, right) => ({ kind: 'logic', type: 'boolean', operator: 'and', left, right }), first)
}

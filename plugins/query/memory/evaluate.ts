// Runs a tree on rows. It becomes closures: nothing of a query is ever compiled as code.
import type { Contract, Member } from '../../../schemas/contract/contract.js'
import { cached, lazy } from '../../../schemas/values/objects.js'
import { generate, js } from '../../../schemas/values/generate/code.js'
import { enumOf } from '../parse/enums.js'
import { coercionOf, origins, readerOf, type Read } from '../members.js'
import { HOLDS, arithmeticOf, conversionOf, functionOf, orderOf } from './operators.js'
import { isAlwaysShown, plainReader, showing } from '../shown.js'
import type { Comparison, Expression, MemberNode, Value } from '../tree.js'

/** Null is OData's unknown: `not` keeps it, and `and` and `or` keep it unless the other side decides. */
export type Evaluate = (row: unknown) => Value

type CompareNode = Extract<Expression, { kind: 'compare' }>

type ConstantTests = Record<Comparison, (constant: Value) => Evaluate>

/**
 * Comparisons with a constant, which most filters are made of. Equality is loose since an integer may be a number or a
 * bigint, and null becomes NaN, which is on neither side of anything.
 * Each member gets a copy of this fixed code, made once, so that the engine can inline that member's reader.
 */
function constantTests(name: string): (read: Read) => ConstantTests {
  return generate(
    () => js`(read) => ({
      name: ${name},
      eq: (constant) => (row) => read(row) == constant,
      ne: (constant) => (row) => read(row) != constant,
      gt: (constant) => (row) => (read(row) ?? NaN) > constant,
      ge: (constant) => (row) => (read(row) ?? NaN) >= constant,
      lt: (constant) => (row) => (read(row) ?? NaN) < constant,
      le: (constant) => (row) => (read(row) ?? NaN) <= constant,
    })`,
  )
}

const sharedTests = lazy(() => constantTests(''))
const testsByMember = new WeakMap<Member, ReturnType<typeof constantTests>>()

/** Undefined where JavaScript's own operator would not give the answer. */
function againstConstant({ operator, left, right }: CompareNode, read: Evaluate): Evaluate | undefined {
  if (right.kind !== 'literal' || right.value === null || right.type === 'decimal') return undefined
  if (right.type === 'string' && operator !== 'eq' && operator !== 'ne') return undefined
  const member = left.kind === 'member' ? origins.get(left)?.members.at(-1) : undefined
  const tests = member ? cached(testsByMember, member, () => constantTests(member.name)) : sharedTests()
  return tests(read)[operator](right.value)
}

function isNeverNull(node: Expression): boolean {
  return node.kind === 'logic'
    ? isNeverNull(node.left) && isNeverNull(node.right)
    : ['compare', 'in', 'lambda'].includes(node.kind)
}

/** How rows are shown, where the contract that the tree was checked against does not tell. */
export interface RowView {
  /** The rows' own contract. */
  row?: Contract
  /** Gives a row's plain value as the app's own serializer shows it. */
  show?: Read
}

/** Makes the function that gives an expression's value for a row. */
export function evaluator(root: Expression, { row, show }: RowView = {}): Evaluate {
  /** The current item of each `any` and `all`, by level. */
  const variables: unknown[] = []

  /** Whether those items have been cut down to what is shown, and so are plain values. */
  const arePlain = [show !== undefined]

  function stepsTo(node: MemberNode): { steps: Read[]; isPlain: boolean } {
    const { start: named, members } = origins.get(node) as { start: Contract; members: Member[] }
    if (arePlain[node.level]) return { steps: [plainReader(named, members)], isPlain: true }
    const start = (node.level === 0 && row) || named
    if (!isAlwaysShown(start, members) || (start !== named && members.length === 0))
      return { steps: [showing(start, members), plainReader(named, members)], isPlain: true }
    const needsCoercion = members.length === 0 || start.conversion || (start.kind === 'nullable' && start.of.conversion)
    return { steps: [...(needsCoercion ? [coercionOf(start)] : []), ...members.map(readerOf)], isPlain: false }
  }

  function member(node: MemberNode): Evaluate {
    const { level } = node
    const [first, ...rest] = stepsTo(node).steps as [Read, ...Read[]]
    const begin: Read = level === 0 ? first : () => first(variables[level])
    return rest.reduce((before, step) => (row) => step(before(row)), begin) as Evaluate
  }

  function comparison(node: CompareNode): Evaluate {
    const { operator, left, right } = node
    const [first, second] = [build(left), build(right)]
    const [order, holds] = [orderOf(left.type), HOLDS[operator]]
    return (
      againstConstant(node, first) ??
      ((row) => {
        const a = first(row)
        const b = second(row)
        return holds(a === null || b === null ? (a === b ? 0 : NaN) : order(a, b))
      })
    )
  }

  /** Null in gives null out. */
  function applied(operation: (a: never, b: never, c: never) => Value, operands: Expression[]): Evaluate {
    const [first, second, third] = operands.map(build) as [Evaluate, Evaluate?, Evaluate?]
    const [, last] = operands
    if (!third && (!last || (last.kind === 'literal' && last.value !== null))) {
      const constant = last?.value
      return (row) => {
        const a = first(row)
        return a === null ? null : operation(a as never, constant as never, undefined as never)
      }
    }
    return (row) => {
      const a = first(row)
      const b = second?.(row)
      const c = third?.(row)
      return a === null || b === null || c === null ? null : operation(a as never, b as never, c as never)
    }
  }

  function build(node: Expression): Evaluate {
    switch (node.kind) {
      case 'literal':
        return () => node.value
      case 'member':
        return member(node)
      case 'compare':
        return comparison(node)
      case 'logic': {
        const [left, right] = [build(node.left), build(node.right)]
        const decisive = node.operator === 'or'
        if (isNeverNull(node))
          return decisive ? (row) => left(row) === true || right(row) : (row) => left(row) === true && right(row)
        return (row) => {
          const a = left(row)
          if (a === decisive) return a
          const b = right(row)
          return b === decisive || a !== null ? b : null
        }
      }
      case 'not':
        return applied((value: boolean) => !value, [node.operand])
      case 'in': {
        const [read, order] = [build(node.operand), orderOf(node.operand.type)]
        const values = node.values.map(({ value }) => value)
        const set = new Set(values)
        return (row) => {
          const value = read(row)
          const isExact = value === null || (typeof value !== 'bigint' && node.operand.type !== 'decimal')
          return isExact ? set.has(value) : values.some((each) => each !== null && order(value, each) === 0)
        }
      }
      case 'arithmetic':
        return applied(arithmeticOf(node.operator, node.type), [node.left, node.right])
      case 'convert':
        return applied(conversionOf(node.operand.type, node.type, enumOf(node.operand)?.numbers), [node.operand])
      case 'call':
        return applied(functionOf(node.name, node.type), node.operands)
      case 'lambda': {
        arePlain[node.level] = stepsTo(node.list).isPlain
        const [list, test, { level }] = [member(node.list), build(node.test), node]
        const isAny = node.operator === 'any'
        return (row) => {
          const items = list(row) as unknown[] | null
          for (let index = 0; items !== null && index < items.length; index++) {
            variables[level] = items[index]
            if ((test(row) === true) === isAny) return isAny
          }
          return !isAny
        }
      }
    }
  }

  const evaluate = build(root)
  return show ? (given) => evaluate(show(given)) : evaluate
}

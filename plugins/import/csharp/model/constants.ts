// The values of constant expressions.
import type { Expression, MemberSyntax, TypeName, TypeSyntax } from '../source/syntax.js'
import type { ClrType, Program, Site } from './program.js'

/** A value of an enum that the source does not define, such as `WebMessageFormat.Json`. */
export interface Named {
  symbol: string
}

/** It is `undefined` if it is not known. */
export type Constant = string | bigint | number | boolean | null | ClrType | Named | undefined

const INTEGER_OPERATORS: Record<string, (a: bigint, b: bigint) => bigint | undefined> = {
  ...{ '+': (a, b) => a + b, '-': (a, b) => a - b, '*': (a, b) => a * b },
  ...{ '/': (a, b) => (b ? a / b : undefined), '%': (a, b) => (b ? a % b : undefined) },
  ...{ '|': (a, b) => a | b, '&': (a, b) => a & b, '^': (a, b) => a ^ b },
  ...{ '<<': (a, b) => a << (b & 63n), '>>': (a, b) => a >> (b & 63n) },
  ...{ '-x': (a) => -a, '+x': (a) => a, '~x': (a) => ~a },
}
const LONGEST_TEXT = 100_000

function operate(operator: string, operands: Constant[]): Constant {
  const [a, b = 0n] = operands
  if (operands.includes(undefined)) return undefined
  if (typeof a === 'bigint' && typeof b === 'bigint') return INTEGER_OPERATORS[operator]?.(a, b)
  if (operator === '!x' && typeof a === 'boolean') return !a
  if (operator === '-x' && typeof a === 'number') return -a
  const text = operator === '+' && operands.every((each) => typeof each === 'string') ? operands.join('') : undefined
  return text !== undefined && text.length <= LONGEST_TEXT ? text : undefined
}

/** The constants of .NET's own that contracts use. */
function ofLibrary(name: TypeName): Constant {
  const text = name.map((part) => part.name).join('.')
  const [, method] = /\bWebRequestMethods\.Http\.(\w+)$/.exec(text) ?? []
  const [, unsigned, size, end] = /\b(u?)(?:(int(?:32)?|short|int16))\.(Min|Max)Value$/i.exec(text) ?? []
  if (!size) return method?.toUpperCase() ?? { symbol: name.at(-1)?.name ?? '' }
  const range = 2n ** BigInt((/short|16/.test(size) ? 16 : 32) - (unsigned ? 0 : 1))
  return end === 'Max' ? range - 1n : unsigned ? 0n : -range
}

/** Evaluates the constants of a program. */
export class Constants {
  readonly #program: Program
  readonly #known = new Map<MemberSyntax, Constant>()

  constructor(program: Program) {
    this.#program = program
  }

  evaluate(expression: Expression | undefined, site: Site): Constant {
    switch (expression?.kind) {
      case 'literal':
        return expression.value
      case 'typeof':
        return this.#program.resolve(expression.name, site)
      case 'name':
        return this.#named(expression.name, site)
      case 'operation':
        return operate(
          expression.operator,
          expression.operands.map((each) => this.evaluate(each, site)),
        )
      default:
        return undefined
    }
  }

  /** The value of a `const`, or of an enum's member. */
  valueOf(member: MemberSyntax, part: TypeSyntax, within: ClrType): Constant {
    if (this.#known.has(member)) return this.#known.get(member)
    // A constant that depends on itself has no value.
    this.#known.set(member, undefined)
    const before = member.value ? undefined : part.members[part.members.indexOf(member) - 1]
    const value = member.value
      ? this.evaluate(member.value, { scope: part.scope, within })
      : before
        ? operate('+', [this.valueOf(before, part, within), 1n])
        : 0n
    this.#known.set(member, value)
    return value
  }

  #named(name: TypeName, site: Site): Constant {
    const program = this.#program
    const owners = name.length > 1 ? [program.resolve(name.slice(0, -1), site)] : program.staticScopesOf(site)
    const isIt = (member: MemberSyntax): boolean =>
      member.name === name.at(-1)?.name && (member.kind === 'value' || member.modifiers.includes('const'))
    for (const type of owners.flatMap((owner) => [owner, ...program.ancestorsOf(owner)]))
      for (const part of type.definition?.parts ?? []) {
        const member = part.members.find(isIt)
        if (member) return this.valueOf(member, part, type)
      }
    return ofLibrary(name)
  }
}

// `Flags` as one number. Bigints do the work, since JavaScript's own bit operators stop at 32 bits.
import type { FlagRules } from '../../contract/rules.js'

/** The number that has the bits of all these names. */
function sumOf(flags: Map<string, number>, names: string[]): number {
  return Number(names.reduce((sum, name) => sum | BigInt(flags.get(name) ?? 0), 0n))
}

/** The names of a number's bits, or `undefined` if a bit has none. A name for several bits is the last resort. */
function namesOf(flags: Map<string, number>, sum: number): string[] | undefined {
  if (!Number.isSafeInteger(sum)) return undefined
  const within = [...flags].map(([name, bits]) => ({ name, bits: BigInt(bits) }))
  const isSeveral = ({ bits }: { bits: bigint }): number => Number((bits & (bits - 1n)) !== 0n)
  const chosen = new Set<string>()
  let covered = 0n
  for (const { name, bits } of within.sort((a, b) => isSeveral(a) - isSeveral(b))) {
    if ((bits & BigInt(sum)) !== bits || (covered | bits) === covered) continue
    covered |= bits
    chosen.add(name)
  }
  return covered === BigInt(sum) ? [...flags.keys()].filter((name) => chosen.has(name)) : undefined
}

/** As .NET writes them: the one name of their sum, or else the first names that add up to it. */
function dotnetNames(flags: Map<string, number>, names: string[]): string[] {
  const sum = sumOf(flags, names)
  const whole = [...flags].find(([, bits]) => bits === sum)
  if (whole) return [whole[0]]
  let rest = BigInt(sum)
  const parts = [...flags].filter(
    ([, bits]) => bits !== 0 && (rest & BigInt(bits)) === BigInt(bits) && ((rest &= ~BigInt(bits)), true),
  )
  return rest === 0n ? parts.map(([name]) => name) : names
}

/** The rules for names with these numbers. */
export function flagRules(numbers: Record<string, number>): FlagRules {
  const flags = new Map(Object.entries(numbers))
  return {
    sumOf: (names) => sumOf(flags, names),
    namesOf: (sum) => namesOf(flags, sum),
    dotnetNames: (names) => dotnetNames(flags, names),
  }
}

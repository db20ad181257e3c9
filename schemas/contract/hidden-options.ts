// Finds the options that a reply never has, because an earlier option fits all their values.
import type { Contract, ObjectContract } from './contract.js'
import { allowsNull, containsTest, nonNull, extraFor, isConverted, isScalar, partsOf } from './traits.js'

/** An option whose `member` no reply shows. The options are counted from 0, without null. */
export interface HiddenOption {
  earlier: number
  later: number
  member: string
}

const DEEPEST = 8
const hasUnion = containsTest(({ kind }) => kind === 'union')

function takesObject(wide: ObjectContract, narrow: ObjectContract, depth: number): boolean {
  const names = new Set(wide.members.map(({ name }) => name))
  if (wide.choice || (wide.closed && narrow.members.some(({ name }) => !names.has(name)))) return false
  if (wide.extras.some(({ contract }) => contract.kind !== 'unknown')) return false
  return wide.members.every(({ name, required, contract }) => {
    const other = narrow.members.find((member) => member.name === name)
    return other ? (other.required || !required) && takes(contract, other.contract, depth + 1) : !required
  })
}

/** Whether every value of `narrow` is surely one of `wide`. */
function takes(wide: Contract, narrow: Contract, depth = 0): boolean {
  if (wide === narrow) return true
  const [a, b] = [nonNull(wide), nonNull(narrow)]
  if (depth > DEEPEST || Object.keys(a.facets).length > 0 || [wide, narrow, a, b].some(isConverted)) return false
  if (a.kind === 'unknown') return true
  if (allowsNull(narrow) && !allowsNull(wide)) return false
  if (b.kind === 'enum')
    return b.values.every((value) => (a.kind === 'enum' ? a.values.includes(value) : typeof value === a.kind))
  if (a.kind === 'list' && b.kind === 'list') return takes(a.item, b.item, depth + 1)
  if (a.kind === 'object' && b.kind === 'object') return takesObject(a, b, depth)
  return isScalar(a) && (a.kind === b.kind || (a.kind === 'number' && b.kind === 'integer'))
}

/** The name of a member of `narrow` that `wide` does not show. */
function hiddenMember(wide: Contract, narrow: Contract, depth = 0): string | undefined {
  const [a, b] = [nonNull(wide), nonNull(narrow)]
  if (a === b || depth > DEEPEST) return undefined
  if (a.kind === 'list' && b.kind === 'list') return hiddenMember(a.item, b.item, depth + 1)
  if (a.kind !== 'object' || b.kind !== 'object') return undefined
  for (const { name, contract } of b.members) {
    const own = a.members.find((member) => member.name === name)?.contract ?? extraFor(a, name)
    const hidden = own ? hiddenMember(own, contract, depth + 1) : name
    if (hidden !== undefined) return hidden
  }
  return undefined
}

/** The hidden options of every union within a contract. What is `checked` is passed over, and the rest is added. */
export function hiddenOptionsIn(root: Contract, checked: WeakSet<object>): HiddenOption[] {
  const found: HiddenOption[] = []
  const waiting = [root]
  for (const contract of waiting) {
    if (checked.has(contract) || !hasUnion(contract)) continue
    checked.add(contract)
    waiting.push(...partsOf(contract))
    const options = contract.kind === 'union' && contract.conditions ? contract.options : []
    options.forEach((option, later) => {
      const earlier = options.findIndex((each) => takes(each, option))
      const member = hiddenMember(options[earlier] as Contract, option)
      if (member !== undefined) found.push({ earlier, later, member })
    })
  }
  return found
}

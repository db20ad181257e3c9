// Narrows a union to the options that a value can be, by its names and its literals, without trying any.
import type { Contract, Member, ScalarContract } from '../../contract/contract.js'
import { nonNull, isScalar, mayBeAbsent } from '../../contract/traits.js'
import { cached, isObject, lazy, take, type Members } from '../objects.js'
import { scalarParser, trim, type Spelling } from '../scalars/parse.js'

/** What a document shows of one object before it is read. A Map will do. */
export interface Clues {
  /** A member's text or value, or any object if it is there but no scalar. */
  get(key: string): unknown
  /** The names that an option loses if it does not know them. */
  keys(): Iterable<string>
  /** The clues of the member at the end of these keys, if it is there. */
  within(path: string[]): Clues | undefined
}

/** The clues of an object that has been parsed. */
export const cluesOf = (value: Members): Clues => ({
  get: (key) => take(value, key),
  keys: () => Object.keys(value),
  within(path) {
    const inner = path.reduce<unknown>((holder, key) => (isObject(holder) ? take(holder, key) : undefined), value)
    return isObject(inner) ? cluesOf(inner) : undefined
  },
})

/** An option that is an object, under the keys that a format's clues have. */
export interface ObjectOption {
  members: { key: string; member: Member; required: boolean }[]
  /** It takes other names too. */
  isOpen: boolean
  /** The shape of a member that is an object. */
  of: (member: Member) => ObjectOption | undefined
}

/** The shape of an option, if it is an object. `keyOf` gives `undefined` for a member that the clues cannot show. */
export function objectOptionOf(
  option: Contract,
  keyOf: (member: Member) => string | undefined,
  isRequired = (member: Member): boolean => !mayBeAbsent(member),
): ObjectOption | undefined {
  const inner = nonNull(option)
  if (inner.kind !== 'object') return undefined
  const members = inner.members.flatMap((member) => {
    const key = keyOf(member)
    return key === undefined ? [] : [{ key, member, required: isRequired(member) }]
  })
  const isOpen = inner.extras.length > 0 || inner.branches !== undefined || members.length < inner.members.length
  return { members, isOpen, of: (member) => objectOptionOf(member.contract, keyOf, isRequired) }
}

/** An option that is left, and how many of the value's names it does not know. */
export interface Candidate {
  index: number
  unknown: number
  /** The value's names that it declares. It is set for an object, where more than one option is left. */
  named?: string[]
}

/** The options that are left, those that know most first. */
export interface RemainingOptions {
  candidates: Candidate[]
  /** The one candidate can be taken without a try: nothing speaks against it, and all else is ruled out. */
  isSettled: boolean
  /** The work that narrowing took, in the steps of the backtracking limit. */
  steps: number
}

interface MemberTest {
  key: string
  accepts: (text: string) => boolean
  /** The texts of its literals, if it has only such. */
  literals?: string[]
}

/** With a `spelling`, every scalar is text that must parse. Without, only literals are held against a value. */
function testsOf({ members }: ObjectOption, spelling: Spelling | undefined): MemberTest[] {
  return members.flatMap(({ key, member: { contract } }) => {
    const inner = nonNull(contract)
    const literals = inner.kind === 'enum' && !inner.numbers ? inner.values.map(String) : undefined
    if (spelling ? !isScalar(inner) || inner.kind === 'string' : !literals) return []
    const parse = scalarParser(inner as ScalarContract, { checkboxes: true, ...spelling })
    return [{ key, literals, accepts: (text: string) => parse(text) !== undefined || trim(text) === '' }]
  })
}

const textOf = (found: unknown): string | undefined =>
  typeof found === 'string' ? found : typeof found === 'number' || typeof found === 'boolean' ? `${found}` : undefined

/** The options by the text of the literal member that tells most of them apart. */
function tagIndex(tests: MemberTest[][]): { key: string; options: Map<string, number[]> } | undefined {
  const byKey = new Map<string, Map<string, number[]>>()
  for (const { key, literals = [] } of tests.flat()) {
    const options = cached(byKey, key, () => new Map<string, number[]>())
    for (const literal of literals) options.set(literal, [])
  }
  const [key, options] = [...byKey].sort(([, a], [, b]) => b.size - a.size)[0] ?? []
  if (key === undefined || !options?.size) return undefined
  tests.forEach((own, index) => {
    for (const literal of own.find((test) => test.key === key)?.literals ?? options.keys())
      options.get(literal)?.push(index)
  })
  return { key, options }
}

/** A literal member within other members. `place` is the same text for the same path. */
interface InnerTag extends MemberTest {
  path: string[]
  place: string
}

const DEEPEST_TAG = 3

function innerTagsOf(object: ObjectOption, spelling: Spelling | undefined, above: string[] = []): InnerTag[] {
  return object.members.flatMap(({ key, member }) => {
    const [inner, path] = [above.length < DEEPEST_TAG ? object.of(member) : undefined, [...above, key]]
    if (!inner) return []
    const own = testsOf(inner, spelling).filter(({ literals }) => literals)
    const place = JSON.stringify(path)
    return [...own.map((test) => ({ ...test, path, place })), ...innerTagsOf(inner, spelling, path)]
  })
}

/** Each option's inner tags. Those that all options have alike tell nothing, and are left out. */
function tellingTags(objects: (ObjectOption | undefined)[], spelling: Spelling | undefined): InnerTag[][] {
  const tags = objects.map((object) => (object ? innerTagsOf(object, spelling) : []))
  const nameOf = ({ place, key, literals }: InnerTag): string => JSON.stringify([place, key, literals])
  const counts = new Map<string, number>()
  for (const tag of tags.flat()) counts.set(nameOf(tag), (counts.get(nameOf(tag)) ?? 0) + 1)
  const count = objects.filter(Boolean).length
  return tags.map((own) => own.filter((tag) => counts.get(nameOf(tag)) !== count))
}

// A wrong literal says more than a missing member or a bad value does.
const WRONG_LITERAL = 1000

/**
 * `objects` has an entry for each option: `undefined` for one that is no object, which only `isEligible` can rule out.
 * If no object is left, the nearest stays, so that its fault is the one that is told.
 */
export function optionFilter(
  objects: (ObjectOption | undefined)[],
  spelling?: Spelling,
): (clues: Clues, isEligible: (index: number) => boolean) => RemainingOptions {
  const tests = objects.map((object) => (object ? testsOf(object, spelling) : []))
  const required = objects.map((object) => object?.members.filter((each) => each.required).map(({ key }) => key) ?? [])
  const known = objects.map((object) =>
    object?.isOpen === false ? new Set(object.members.map(({ key }) => key)) : undefined,
  )
  const tag = tagIndex(tests)
  const all = objects.map((_, index) => index)
  const innerTags = lazy(() => tellingTags(objects, spelling))

  function objections(index: number, clues: Clues): number {
    let count = 0
    for (const key of required[index] as string[]) if (clues.get(key) === undefined) count++
    for (const { key, accepts, literals } of tests[index] as MemberTest[]) {
      const text = textOf(clues.get(key))
      if (text !== undefined && !accepts(text)) count += literals ? WRONG_LITERAL : 1
    }
    return count
  }

  function byInnerTags(candidates: Candidate[], clues: Clues): Candidate[] {
    const places = new Map<string, Clues | null>()
    const holds = ({ path, place, key, accepts }: InnerTag): boolean => {
      const text = textOf(cached(places, place, () => clues.within(path) ?? null)?.get(key))
      return text === undefined || accepts(text)
    }
    return candidates.filter(({ index }) => innerTags()[index]?.every(holds))
  }

  return (clues, isEligible) => {
    const indexes = (tag && tag.options.get(textOf(clues.get(tag.key)) as string)) ?? all
    let candidates: Candidate[] = []
    let nearest = -1
    let fewest = Infinity
    let steps = 0
    for (const index of indexes) {
      if (!isEligible(index)) continue
      const count = objects[index] ? objections(index, clues) : 0
      if (count === 0) candidates.push({ index, unknown: 0 })
      if (objects[index] && count < fewest) [nearest, fewest] = [index, count]
      steps += (1 + (required[index] as string[]).length + (tests[index] as MemberTest[]).length) / 16
    }
    if (nearest >= 0 && fewest > 0) candidates.push({ index: nearest, unknown: 0 })
    if (candidates.length > 1 && fewest === 0) {
      const left = byInnerTags(candidates, clues)
      steps += candidates.length / 16
      // With no object left, the first one stays for its fault.
      if (left.some(({ index }) => objects[index])) candidates = left
      else [candidates, fewest] = [[...left, { index: nearest, unknown: 0 }], WRONG_LITERAL]
    }
    if (candidates.length < 2)
      return { candidates, steps, isSettled: candidates.length === 1 && (nearest < 0 || fewest === 0) }

    const keys = [...clues.keys()]
    for (const candidate of candidates) {
      const names = known[candidate.index]
      if (names) for (const key of keys) if (!names.has(key)) candidate.unknown++
      candidate.named = objects[candidate.index]?.members.flatMap(({ key }) =>
        clues.get(key) === undefined ? [] : key,
      )
    }
    steps += (candidates.length * keys.length) / 16
    return {
      candidates: candidates.sort((a, b) => a.unknown - b.unknown || a.index - b.index),
      steps,
      isSettled: false,
    }
  }
}

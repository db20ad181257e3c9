// The contracts under the branches of `if`. They are read when a value needs them, since n conditions make 2^n.
import { cached, isObject, lazy } from '../../values/objects.js'
import { NOTES } from './annotations.js'
import type { Branches, Condition, Contract, Member } from '../contract.js'
import { locate, type Located, type References } from './json-schema.js'
import {
  LATER,
  withDecided,
  hasOpenChoice,
  isOpen,
  conjunctsThrough,
  withRankAdded,
  conjunctsOf,
  type Conjunct,
} from './conjuncts.js'
import { namesIn } from './object.js'
import { lenientMember, withMembers, withTypes } from '../reshape.js'
import { extraFor } from '../traits.js'

/** What reading the branches needs from the reader of the schema. It may be called after start-up. */
export interface BranchReader {
  references: References
  read: (parts: Conjunct[]) => Contract
  conditionOf: (located: Located) => Condition
}

/** Keywords that only refuse values. */
const RULES = new Set([
  ...['required', 'minProperties', 'maxProperties', 'not', 'minItems', 'maxItems', 'uniqueItems', 'contains'],
  ...['minLength', 'maxLength', 'pattern', 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'],
  ...['if', 'then', 'else', 'allOf', 'anyOf', 'oneOf', '$ref'],
])
/** Clients choose which branches hold. After so many sets of them, a request is read by all branches together. */
const MOST_REQUEST_NODES = 1024

const openConditionals = (parts: Conjunct[]): Conjunct[] => parts.filter((part) => isOpen(part, 'if'))
const within = ({ schema, document }: Conjunct, keyword: string, references: References): Conjunct[] =>
  isObject(schema[keyword]) ? conjunctsOf(locate(schema[keyword], document), references, false) : []

/** The parts, with no `if` left to decide. */
export const withoutConditions = (parts: Conjunct[]): Conjunct[] =>
  parts.map((part) => ({ ...(isOpen(part, 'if') ? withDecided(part, 'if') : part), isTransformApplied: true }))

/** The parts of each `then` and `else`. */
export function branchesIn(parts: Conjunct[], references: References): Conjunct[][] {
  const all = openConditionals(parts).flatMap((part) => ['then', 'else'].map((key) => within(part, key, references)))
  return all.filter((branch) => branch.length > 0)
}

/** The parts of all branches, with those of their own options and branches. */
export function conditionalConjuncts(parts: Conjunct[], references: References): Conjunct[] {
  return conjunctsThrough(branchesIn(parts, references).flat(), ['then', 'else', 'anyOf', 'oneOf'], references)
}

/** Whether the part says what a value holds, and does not only refuse some values. */
export const declares = ({ schema }: Conjunct): boolean =>
  Object.keys(schema).some((keyword) => !RULES.has(keyword) && !NOTES.has(keyword))

/** A question about a value, or the contract that the answers so far lead to. */
type Decision =
  Contract | { condition: Condition; parts: Conjunct[]; conditional: Conjunct; next: Map<boolean, Decision> }

/** The contract with those of the members that it has no type for. JSON keeps them in a request, and so do we. */
function withUntypedMembers(contract: Contract, members: Member[]): Contract {
  return withTypes(contract, (type) => {
    if (type.kind !== 'object') return type
    const known = new Set(type.members.map(({ wireName }) => wireName))
    const isNew = ({ wireName }: Member): boolean =>
      known.size < known.add(wireName).size && (extraFor(type, wireName)?.kind ?? 'unknown') === 'unknown'
    return { ...type, members: [...type.members, ...members.filter(isNew).map(lenientMember)] }
  })
}

/** `overview` is the contract that lists all that any branch of the parts may hold. */
export function branchesOf(
  given: Conjunct[],
  overview: Contract,
  { references, read, conditionOf }: BranchReader,
): Branches {
  const parts = given.map((part) => ({ ...part, isTransformApplied: true }))
  const whole = lazy((): Contract => ({ ...overview, branches: undefined, conversion: undefined }))
  const conditions = conjunctsThrough(
    openConditionals([...parts, ...conditionalConjuncts(parts, references)]).flatMap((part) =>
      within(part, 'if', references),
    ),
    ['if', 'then', 'else', 'anyOf', 'oneOf', 'not'],
    references,
  )
  const others = lazy(() =>
    [overview, ...conditions.filter(({ schema }) => schema.properties).map(asObject)].flatMap((contract) =>
      contract.kind === 'object' ? contract.members : [],
    ),
  )

  function asObject({ schema, document }: Conjunct): Contract {
    return read(conjunctsOf(locate({ properties: schema.properties }, document), references, false))
  }

  function nodeOf(known: Conjunct[], isRequest: boolean): Decision {
    const matters = (part: Conjunct): boolean => !isRequest || conditionalConjuncts([part], references).some(declares)
    const [conditional] = openConditionals(known)
      .filter(matters)
      .sort((a, b) => a.rank - b.rank)
    if (conditional && !known.some(hasOpenChoice)) {
      const condition = conditionOf(locate(conditional.schema.if as boolean, conditional.document))
      return { condition, parts: known, conditional, next: new Map() }
    }
    const contract = read(conditional ? known : withoutConditions(known))
    return isRequest ? withUntypedMembers(contract, others()) : contract
  }

  function following(
    { parts: known, conditional }: Exclude<Decision, Contract>,
    holds: boolean,
    isRequest: boolean,
  ): Decision {
    const keyword = holds ? 'then' : 'else'
    // Fastify's serializer puts each later `if` inside the branches of the one before. A branch that is missing has none.
    if (!isRequest && !conditional.schema[keyword]) return nodeOf(withoutConditions(known), false)
    const branch = within(conditional, keyword, references).flatMap((part) =>
      withRankAdded([part], part.rank < 2 ? -LATER : LATER),
    )
    return nodeOf(
      [...known.map((part) => (part === conditional ? withDecided(part, 'if') : part)), ...branch],
      isRequest,
    )
  }

  const roots = new Map<boolean, Decision>()
  let requestNodes = 0
  return {
    probe: lazy(() => {
      const base = read(withoutConditions(parts))
      if (overview.kind !== 'object' || base.kind !== 'object') return whole()
      const names = new Set(conditions.flatMap(({ schema }) => namesIn(schema)))
      const all = withUntypedMembers(base, others()) as typeof base
      const asked = withMembers(all, (member) => (names.has(member.name) ? [member] : []))
      return { ...asked, extras: [], closed: false, untyped: [...names] }
    }),
    select(value, strictness, direction) {
      const isRequest = direction === 'request'
      let node = roots.get(isRequest) ?? cached(roots, isRequest, () => nodeOf(parts, isRequest))
      while (!('kind' in node)) {
        const question: Exclude<Decision, Contract> = node
        const holds = question.condition(strictness)(value)
        if (isRequest && !question.next.has(holds) && requestNodes++ > MOST_REQUEST_NODES) return whole()
        node = cached(question.next, holds, () => following(question, holds, isRequest))
      }
      return node
    },
  }
}

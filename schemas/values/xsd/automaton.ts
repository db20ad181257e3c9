// A content model as an automaton. A state is what may still come, and is made when a document first reaches it. So a
// count such as `maxOccurs="5000"` is never unfolded.
import { takesNamespace, type ModelState, type Particle, type Wildcard } from '../../contract/xsd.js'
import { Fault, SchemaError, excerpt } from '../fault.js'
import { cached } from '../objects.js'

/** A particle without its counts. */
interface Term {
  id: number
  kind: 'element' | 'any' | 'sequence' | 'choice' | 'all'
  name?: string
  wildcard?: Wildcard
  parts: Item[]
  mayBeEmpty: boolean
}

/** A term that must still come from `min` to `max` times. In an `all`, `left` has the parts that have not come yet. */
interface Item {
  term: Term
  min: number
  max: number
  left?: Item[]
}

/** One way in which the content may go on. */
type Rest = Item[]
type Takes = (term: Term) => boolean

const MOST_STATES = 2000
const MOST_WAYS = 200
const MOST_NAMED = 8
const GROUPS = ['sequence', 'choice', 'all'] as const

const isOptional = ({ term, min, left }: Item): boolean =>
  left ? left.every(isOptional) : min === 0 || term.mayBeEmpty

/** The ways to go on after an element, where that element is the next one of `item`. */
function stepInto({ term, min, max, left }: Item, takes: Takes): Rest[] {
  const { kind, parts } = term
  const again: Rest = max > 1 ? [{ term, min: term.mayBeEmpty ? 0 : Math.max(0, min - 1), max: max - 1 }] : []
  if (kind === 'element' || kind === 'any') return takes(term) ? [again] : []
  const others = (part: Item): Item => ({ term, min: 1, max: 1, left: (left ?? parts).filter((each) => each !== part) })
  const within =
    kind === 'sequence'
      ? step(parts, takes)
      : (left ?? parts).flatMap((part) =>
          stepInto(part, takes).map((rest) => (kind === 'all' ? [...rest, others(part)] : rest)),
        )
  return within.map((rest) => [...rest, ...again])
}

function step(rest: Rest, takes: Takes): Rest[] {
  const ways: Rest[] = []
  for (const [at, item] of rest.entries()) {
    for (const way of stepInto(item, takes)) ways.push([...way, ...rest.slice(at + 1)])
    if (!isOptional(item)) break
  }
  return ways
}

const keyOf = (rest: Rest, counts = true): string =>
  rest
    .map(({ term, min, max, left }) => `${term.id}${counts ? `:${min}-${max}` : ''}${left ? `(${keyOf(left)})` : ''}`)
    .join()

/** Without the ways that another way includes. Nested counts would otherwise multiply them. */
function widest(ways: Rest[]): Rest[] {
  const includes = (a: Rest, b: Rest): boolean =>
    a.every(({ min, max }, at) => min <= (b[at] as Item).min && max >= (b[at] as Item).max)
  const byTerms = new Map<string, Rest[]>()
  for (const way of ways) {
    const key = keyOf(way, false)
    const kept = byTerms.get(key) ?? []
    if (!kept.some((each) => includes(each, way)))
      byTerms.set(key, [...kept.filter((each) => !includes(way, each)), way])
  }
  const result = [...byTerms.values()].flat()
  if (result.length > MOST_WAYS)
    throw new Fault('backtracking', 'has elements that its content model can count in too many ways')
  return result
}

/** What all states of one model share. */
interface Model {
  /** The namespaces that a wildcard names. All others are alike. */
  namespaces: Set<string>
  states: Map<string, State>
}

class State implements ModelState {
  readonly isFinal: boolean
  readonly #model: Model
  readonly #ways: Rest[]
  readonly #elements = new Map<string | null, State | undefined>()
  readonly #others = new Map<string | null, State | undefined>()

  constructor(model: Model, ways: Rest[]) {
    this.#model = model
    this.#ways = ways
    this.isFinal = ways.some((rest) => rest.every(isOptional))
  }

  afterElement(local: string): State | undefined {
    return this.#elements.get(local) ?? this.#follow(this.#elements, local, ({ name }) => name === local)
  }

  afterOther(namespace: string): State | undefined {
    const key = this.#model.namespaces.has(namespace) ? namespace : null
    const takes: Takes = ({ wildcard }) => wildcard !== undefined && takesNamespace(wildcard, namespace)
    return this.#others.get(key) ?? this.#follow(this.#others, key, takes)
  }

  expected(): string {
    const names = new Set<string>()
    const note: Takes = ({ name }) =>
      !names.add(name === undefined ? 'an element for its wildcard' : `<${excerpt(name)}>`)
    for (const rest of this.#ways) step(rest, note)
    const listed = [...names].slice(0, MOST_NAMED).join(', ') + (names.size > MOST_NAMED ? ', …' : '')
    return this.isFinal ? (listed ? `${listed} or no more elements` : 'no more elements') : listed
  }

  #follow(moves: Map<string | null, State | undefined>, key: string | null, takes: Takes): State | undefined {
    const ways = widest(this.#ways.flatMap((rest) => step(rest, takes)))
    if (ways.length === 0) return undefined
    const { state, isKept } = stateOf(this.#model, ways)
    if (isKept) moves.set(key, state)
    return state
  }
}

/** Beyond the bound a state is not kept, so that documents cannot fill the memory. */
function stateOf(model: Model, ways: Rest[]): { state: State; isKept: boolean } {
  const id = ways.map((rest) => keyOf(rest)).join(' ')
  const isKept = model.states.size < MOST_STATES || model.states.has(id)
  return { isKept, state: isKept ? cached(model.states, id, () => new State(model, ways)) : new State(model, ways) }
}

/** Checks a content model, and gives the state before its first element. */
export function automatonOf(root: Particle): ModelState {
  const model: Model = { namespaces: new Set(), states: new Map() }
  let count = 0
  function itemOf(given: Particle): Item {
    const particle = typeof given === 'string' ? { element: given } : given
    const { min = 1, max = 1 } = particle
    if (!(min >= 0 && max >= Math.max(1, min))) throw new SchemaError('a particle needs 0 <= min <= max, and 1 <= max')
    const leaf = { id: count++, parts: [], mayBeEmpty: false }
    if ('element' in particle) return { min, max, term: { ...leaf, kind: 'element', name: particle.element } }
    if ('any' in particle) {
      const wildcard = particle.any
      for (const namespace of 'only' in wildcard ? wildcard.only : wildcard.not) model.namespaces.add(namespace)
      return { min, max, term: { ...leaf, kind: 'any', wildcard } }
    }
    const kind = GROUPS.find((name) => name in particle)
    if (!kind) throw new SchemaError('a particle needs element, any, sequence, choice or all')
    const parts = (particle as Record<typeof kind, Particle[]>)[kind].map(itemOf)
    const mayBeEmpty = kind === 'choice' ? parts.some(isOptional) : parts.every(isOptional)
    return { min, max, term: { ...leaf, kind, parts, mayBeEmpty } }
  }
  return new State(model, [[itemOf(root)]])
}

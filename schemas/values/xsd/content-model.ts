// The rule of a `ContentModel`: the elements that a value stands for must fit the model, in every format.
import type { Contract, Member, Rule } from '../../contract/contract.js'
import { escapeXmlName } from '../../contract/names.js'
import { isChoiceList, isInline, placeOf } from '../../contract/places.js'
import { itemOf, markupOf, nonNull } from '../../contract/traits.js'
import type { ModelState, Particle } from '../../contract/xsd.js'
import { modelFault } from '../fault.js'
import { cached, isObject, lazy, take, type Members } from '../objects.js'
import { automatonOf } from './automaton.js'

/** An element of a value. One that comes from markup has its namespace, and is for a wildcard. */
interface Child {
  local: string
  namespace?: string
}

type AddChildren = (plain: unknown, children: Child[]) => void

const ANY_ELEMENTS: Particle = { any: { not: [] }, min: 0, max: Infinity }

/** The local name of a member's element. An option's key may have a prefix. */
function localOf({ contract, wireName }: Member, isOption: boolean): string {
  const name = isOption ? undefined : (nonNull(itemOf(contract)).xml.name ?? nonNull(contract).xml.name)
  return escapeXmlName((name ?? wireName).replace(/^[^:]+:/, ''))
}

const isText = ({ wireName }: Member, isOption: boolean): boolean => isOption && wireName === '#text'

function memberChildren(member: Member, isOption: boolean): AddChildren {
  const [place, local] = [placeOf(member.contract), localOf(member, isOption)]
  if (isText(member, isOption) || place.startsWith('attribute')) return () => undefined
  if (place === 'element') return (_, children) => void children.push({ local })
  if (place !== 'repeated') return childrenOf(member.contract)
  return (plain, children) => {
    for (let count = Array.isArray(plain) ? plain.length : 1; count > 0; count--) children.push({ local })
  }
}

/** Makes the step that lists the elements within a value's own element. */
function childrenOf(given: Contract): AddChildren {
  const contract = nonNull(given)
  const markup = markupOf(contract)
  if (markup)
    return (plain, children) => {
      for (const element of typeof plain === 'string' ? markup.outlineOf(plain).elements : []) children.push(element)
    }
  if (contract.kind === 'list') {
    const { item, xml } = contract
    const named: AddChildren = (_, children) => void children.push({ local: escapeXmlName(xml.itemName ?? '') })
    const add = isInline(item) || item.xml.any ? childrenOf(item) : xml.itemName ? named : undefined
    return (plain, children) => {
      for (const each of Array.isArray(plain) ? plain : []) add?.(each, children)
    }
  }
  if (contract.kind !== 'object') return () => undefined
  const members = new Map(
    contract.members.map((each) => [each.wireName, memberChildren(each, contract.choice === true)]),
  )
  return (plain, children) => {
    if (!isObject(plain)) return
    for (const key of contract.choice ? Object.keys(plain) : members.keys())
      if (take(plain, key) !== undefined) members.get(key)?.(plain[key], children)
  }
}

/** Makes the rule of a content model. */
export function modelRule(model: Particle): Rule {
  const start = automatonOf(model)
  const tests = new WeakMap<Contract, ReturnType<Rule['testOf']>>()
  function makeTest(contract: Contract): ReturnType<Rule['testOf']> {
    const add = lazy(() => childrenOf(contract))
    return (plain) => {
      const children: Child[] = []
      add()(plain, children)
      let state = start
      for (const { local, namespace } of children) {
        const next = namespace === undefined ? state.afterElement(local) : state.afterOther(namespace)
        if (!next) return modelFault(state, local)
        state = next
      }
      return state.isFinal ? undefined : modelFault(state)
    }
  }
  const testOf: Rule['testOf'] = (contract) => cached(tests, contract, () => makeTest(contract))
  return { testOf, start: () => start, sampleOf: (contract, usual) => fitted(contract, usual, start) }
}

/** A sample of an object has all the members. This keeps each member with which the model can go on. */
function fitted(contract: Contract, usual: unknown, start: ModelState): unknown {
  if (contract.kind !== 'object' || contract.choice || !isObject(usual)) return usual
  const result: Members = { ...usual }
  let state = start
  for (const member of contract.members) {
    const children: Child[] = []
    if (result[member.wireName] !== undefined) memberChildren(member, false)(result[member.wireName], children)
    const next = children.reduce<ModelState | undefined>(
      (at, { local, namespace }) => (namespace === undefined ? at?.afterElement(local) : at?.afterOther(namespace)),
      state,
    )
    if (next) state = next
    else if (!member.required) delete result[member.wireName]
  }
  return result
}

/** The model that the members themselves give: their names, in their order. Their counts are checked as for any contract. */
export function impliedModelOf(contract: Contract): Particle {
  if (contract.kind === 'list') {
    const each = isChoiceList(contract) ? impliedModelOf(contract.item) : ANY_ELEMENTS
    return { sequence: [each], min: 0, max: Infinity }
  }
  if (contract.kind !== 'object') return ANY_ELEMENTS
  const isOption = contract.choice === true
  const parts = contract.members.flatMap((member): Particle | [] => {
    const place = placeOf(member.contract)
    if (isText(member, isOption) || /^(attribute|text)/.test(place)) return []
    if (place === 'any') return ANY_ELEMENTS
    if (place === 'choice' || place === 'choices') return impliedModelOf(nonNull(member.contract))
    return { element: localOf(member, isOption), min: 0, max: place === 'repeated' ? Infinity : 1 }
  })
  return isOption ? { choice: parts, min: 0 } : { sequence: parts }
}

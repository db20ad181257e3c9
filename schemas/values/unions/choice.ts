// A `Choice`: an object with exactly one of its members.
import type { Contract, Member, ObjectContract } from '../../contract/contract.js'
import { allowsNull } from '../../contract/traits.js'
import { Fault, quote } from '../fault.js'
import { applyToJson, put, type Members } from '../objects.js'
import { oneOf } from '../scalars/parse.js'
import { asObject, stepInto, type Step } from '../walk/steps.js'

/** Which of a member's names a value has. */
type Key = 'name' | 'wireName'

/** Makes the function that gives the member which a value has, or the fault of having none or several. */
export function chosenMember({ members }: ObjectContract, key: Key): (value: Members) => Member | Fault {
  const byKey = new Map(members.map((member) => [member[key], member]))
  const fault = (found: string): Fault =>
    new Fault('value', `must have ${oneOf(members.map(({ wireName }) => wireName))}, found ${found}`)
  return (value) => {
    let chosen: Member | undefined
    for (const name of Object.keys(value)) {
      const member = byKey.get(name)
      // A handler's null is an absent member, as in any object.
      if (
        !member ||
        value[name] === undefined ||
        (value[name] === null && key === 'name' && !allowsNull(member.contract))
      )
        continue
      if (chosen) return fault(`both ${quote(chosen.wireName)} and ${quote(member.wireName)}`)
      chosen = member
    }
    return chosen ?? fault('none')
  }
}

/** Passes the chosen member to its step. The value has it under the name `from`, and the result under the other. */
export function choiceStep(contract: ObjectContract, from: Key, stepOf: (contract: Contract) => Step): Step {
  const choose = chosenMember(contract, from)
  const steps = new Map(contract.members.map((member) => [member, stepOf(member.contract)]))
  const to = from === 'name' ? 'wireName' : 'name'
  return (given) => {
    const value = asObject(applyToJson(given))
    const member = choose(value)
    if (member instanceof Fault) throw member
    const result: Members = {}
    put(result, member[to], stepInto(member.wireName, steps.get(member) as Step, value[member[from]]))
    return result
  }
}

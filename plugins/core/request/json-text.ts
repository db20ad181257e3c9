// What a `JsonText` holds goes through the app's validator too, so its formats and keywords hold there.
import type { Contract } from '../../../schemas/contract/contract.js'
import { preserve, snapshotter } from '../../../schemas/validation/preserve.js'
import { Fault } from '../../../schemas/values/fault.js'
import { isObject, isThenable } from '../../../schemas/values/objects.js'
import type { Step } from '../../../schemas/values/walk/steps.js'

interface Validate {
  (data: unknown, context: object): unknown
  errors?: unknown
}

/** The validator of what each of a schema's JSON texts holds. */
export type JsonTextValidators = Map<object, Validate | undefined>

function faultOf(errors: unknown): Fault {
  const [error] = [errors].flat() as ({ message?: string; instancePath?: string } | undefined)[]
  const fault = new Fault('value', error?.message ?? 'is not valid')
  fault.path.push(...(error?.instancePath?.split('/').slice(1) ?? []))
  return fault
}

/** The validator as a step. It gives `undefined` if the validator is async, which decoding cannot wait for. */
export function jsonTextValidator(validate: Validate | undefined, contract: Contract): Step | undefined {
  if (typeof validate !== 'function') return undefined
  return (value) => {
    const snapshot = snapshotter(contract)(value)
    // Ajv needs a holder to coerce a root.
    const holder = { value }
    const result = validate(value, { parentData: holder, parentDataProperty: 'value', instancePath: '' })
    if (isThenable(result)) return void result.then(undefined, () => {})
    if (result === false) throw faultOf(validate.errors)
    if (isObject(result) && result.error) throw faultOf(result.error)
    const validated = isObject(result) && 'value' in result ? result.value : holder.value
    return snapshot === undefined ? validated : preserve(contract, validated, snapshot)
  }
}

// A whole form: which part of each key is the root's name, and what is read where there is no contract.
import type { Contract } from '../../../../schemas/contract/contract.js'
import { Fault, quote } from '../../../../schemas/values/fault.js'
import { isObject, take, type Members } from '../../../../schemas/values/objects.js'
import type { ReadContext } from '../../format.js'
import { nextStep } from './steps.js'
import { allowsNull, nonNull, isTextual, isUndeclared, objectsOf } from '../../../../schemas/contract/traits.js'
import { NULL_ROOT, typeName } from '../keys.js'
import type { FormField } from './fields.js'
import { readFlat } from './any.js'
import { nodeReader, type ReaderWrapper } from './value.js'
import { stepsOf } from './context.js'
import { FormNode } from './tree.js'

/** Makes the function that reads a form's fields into the plain value. */
export function formReader(
  contract: Contract,
  around?: ReaderWrapper,
): (fields: FormField[], context: ReadContext) => unknown {
  if (isUndeclared(contract)) return (fields, { limits }) => readFlat(fields, limits)
  const read = nodeReader(contract, around)
  const root = typeName(contract)
  const steps = stepsOf(contract)
  const names = new Set(
    objectsOf(contract).flatMap(({ members }) => members.flatMap((each) => [each.name, each.wireName])),
  )
  const hasMembers = ['object', 'variants', 'record'].includes(nonNull(contract).kind)
  const isScalar = isTextual(contract)

  /** The length of the root's name at the start of a key. */
  function rootLength({ key, value }: FormField): number {
    if (root === undefined || !key.startsWith(root)) return 0
    // An object has no text, so this is some other field, such as a button.
    if (key === root && value && hasMembers) return 0
    return key.length === root.length || key[root.length] === '.' || key[root.length] === '[' ? root.length : 0
  }

  // Where a member is called like the root, the name is the root's only if every key has it before a member.
  const isAmbiguous = root !== undefined && steps.has(root)
  const hasRoot = (field: FormField): boolean =>
    rootLength(field) > 0 && steps.has(field.key.slice(rootLength(field) + 1).split(/[.#[\]]/, 1)[0] ?? '')

  const isContent = (field: FormField): boolean => rootLength(field) === 0 && !/^_|token|csrf/i.test(field.key)

  /** The fields that the value has no trace of. None may pass for a member, under either of its names. */
  function undeclared(fields: FormField[], value: Members, limits: ReadContext['limits']): Members {
    const isSkipped = (field: FormField): boolean => {
      const { key } = field
      const step = nextStep({ key, at: 0 })
      return rootLength(field) === 0 && !steps.has(step) && !names.has(key) && !(key in value || take(value, step))
    }
    return readFlat(fields.filter(isSkipped), limits)
  }

  return (fields, context) => {
    const { limits } = context
    const [first] = fields
    if (fields.length === 1 && `${first?.key}=${first?.value}` === NULL_ROOT && allowsNull(contract)) return null
    const isRooted = !isAmbiguous || fields.every(hasRoot)
    const tree = new FormNode('', limits)
    for (const field of fields) {
      // A scalar has no path, so any key will do for it.
      field.at = isScalar ? field.key.length : isRooted ? rootLength(field) : 0
      tree.add(field)
    }
    const tally = { losses: 0 }
    const value = read(tree, 0, tally)
    // Else a file that was sent as a form would pass for an empty list.
    const lost = Array.isArray(value) && value.length === 0 ? fields.find(isContent) : undefined
    if (lost)
      throw new Fault(
        'value',
        `must be a list, but its field ${quote(lost.key)} is no item; send a file as the body itself, with its own Content-Type`,
      )
    const skips = tally.losses > 0 && steps.size > 0 && isObject(value)
    if (skips) context.undeclared = undeclared(fields, value, limits)
    return value
  }
}

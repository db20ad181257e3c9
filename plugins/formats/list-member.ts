// A format that carries only a list can still write a page such as `{ total, rows }`, if an option names the list.
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { possibleMembers } from '../../schemas/contract/members.js'
import { nonNull } from '../../schemas/contract/traits.js'
import { isObject, take } from '../../schemas/values/objects.js'

/** The option of such a format. */
export interface ListOption {
  /** The member of a reply that has the list, such as `'rows'` or `'data.items'`. The other members are not written. */
  list?: string
}

type Write = (plain: unknown) => string

/** The writer of the contract's list, which is the contract itself or the member that `list` names. */
export function listWriter(
  contract: Contract,
  { list }: ListOption,
  writerOf: (list: Contract) => Write | undefined,
): Write | undefined {
  if (list === undefined || contract.kind === 'list') return writerOf(contract)
  const path: string[] = []
  let inner: Contract | undefined = contract
  for (const step of list.split('.')) {
    const member: Member | undefined = inner && possibleMembers(inner).find(({ name }) => name === step)
    path.push(member?.wireName ?? '')
    inner = member?.contract
  }
  const write = inner && writerOf(nonNull(inner))
  const within = (value: unknown, key: string): unknown => (isObject(value) ? take(value, key) : undefined)
  return write && ((plain) => write(path.reduce(within, plain) ?? []))
}

// The operations at one endpoint, and which of them a message calls.
import { SchemaError, excerpt } from '../../schemas/values/fault.js'
import { cached } from '../../schemas/values/objects.js'
import { oneOf } from '../../schemas/values/scalars/parse.js'
import type { Name } from '../formats/xml/syntax/names.js'
import { EnvelopeError, refusal } from './faults.js'
import { isNamed, type Message } from './messages.js'
import type { SoapOperation, SoapService } from './shapes.js'
import { namesAction } from './versions.js'

/** The elements that a request's Body may start with. `undefined` is an empty one. */
function startsOf({ request, style, operation }: SoapOperation): (Name | undefined)[] {
  if (request.isOpen) return []
  const names = request.messages.map(({ element }) => element)
  return style === 'bare' && operation.input.members.every(({ required }) => !required) ? [...names, undefined] : names
}

/** The operations of one or more services. */
export class Directory {
  /** The headers that any of them takes. */
  readonly headers = new Map<string, Message>()
  readonly #byElement = new Map<string | undefined, { start?: Name; soap: SoapOperation }[]>()
  /** The operations that take any Body, and so go by their action alone. */
  readonly #open: SoapOperation[] = []
  /** The actions that they have. */
  readonly actions = new Set<string>()
  readonly #names: string
  /** `'dotnet'` if any of the services has that spelling. */
  readonly spelling: SoapService['options']['spelling']

  constructor(services: SoapService[]) {
    this.#names = services.map(({ service }) => service.name).join(' and ')
    this.spelling = services.find(({ options }) => options.spelling === 'dotnet')?.options.spelling
    for (const soap of services.flatMap(({ operations }) => operations)) {
      this.actions.add(soap.action)
      for (const [name, message] of soap.headers) this.headers.set(name, message)
      const rival = soap.request.isOpen && this.#open.find(({ action }) => action === soap.action)
      if (rival)
        throw new SchemaError(
          `${rival.operation.name} and ${soap.operation.name} take any Body, and have the same action`,
        )
      if (soap.request.isOpen) this.#open.push(soap)
      for (const start of startsOf(soap)) {
        const known = cached(this.#byElement, start?.local, () => [])
        const twin = known.find(
          (each) => each.soap.action === soap.action && each.start?.namespace === start?.namespace,
        )
        if (twin)
          throw new SchemaError(
            `${twin.soap.operation.name} and ${soap.operation.name} have the same element and action`,
          )
        known.push({ start, soap })
      }
    }
  }

  /** The operation with this first element and action, or the error that says why there is none. */
  find(first: Name | undefined, action: string): SoapOperation | EnvelopeError {
    const found = this.#named(first, action)
    if (this.#open.length === 0) return found
    const open = this.#open.find((soap) => action !== '' && namesAction(action, soap.action))
    const [only, second] = action === '' ? this.#open : []
    const fallback = this.#open.find((soap) => soap.action === '*' || soap.action === '') ?? (second ? undefined : only)
    return open ?? (found instanceof EnvelopeError ? (fallback ?? found) : found)
  }

  #named(first: Name | undefined, action: string): SoapOperation | EnvelopeError {
    const known = this.#byElement.get(first?.local) ?? []
    const exact = known.filter(({ start }) => start?.namespace === first?.namespace)
    const named = exact.length > 0 ? exact : known.filter(({ start }) => isNamed(start as Name, first as Name))
    if (named.length === 0) {
      const element = first && `${excerpt(first.local)} in "${excerpt(first.namespace, 100)}"`
      return refusal(
        element ? `${this.#names} has no operation ${element}` : 'Envelope must have a Body with an element in it',
      )
    }
    // An operation whose action is empty does not go by it.
    const found =
      named.find(({ soap }) => namesAction(action, soap.action)) ??
      (action === '' && named.length === 1 ? named[0] : named.find(({ soap }) => soap.action === ''))
    if (found) return found.soap
    const actions = named.length === 1 ? `"${named[0]?.soap.action}"` : oneOf(named.map(({ soap }) => soap.action))
    return refusal(`the action must be ${actions}, found "${excerpt(action, 100)}"`)
  }
}

// The elements of a service's messages: document/literal wrapped, with WCF's names.
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { SchemaError } from '../../schemas/values/fault.js'
import type { Side } from '../../schemas/values/direct.js'
import { cached, lazy } from '../../schemas/values/objects.js'
import type { Operation, Service } from '../../schemas/contract/operation.js'
import { present } from '../../schemas/values/scalars.js'
import { Arranger } from '../formats/xml/layout/arrange.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import type { Element } from '../formats/xml/layout/layout.js'
import type { XmlOptions } from '../formats/xml/options.js'
import { elementReader } from '../formats/xml/read/document.js'
import { withPosition } from '../formats/xml/read/context.js'
import { declaredName } from '../formats/xml/layout/type-names.js'
import { documentWriter } from '../formats/xml/write/document.js'

/** An element that stands in an envelope. It is read to the plain value. */
export class Message {
  readonly element: Element
  readonly #read: () => (cursor: Cursor) => unknown
  readonly #writers = new Map<Side, (value: unknown) => string>()
  readonly #options: XmlOptions

  constructor(element: Element, options: XmlOptions) {
    this.element = element
    this.#read = lazy(() => elementReader(element, options))
    this.#options = options
  }

  read(cursor: Cursor): unknown {
    const { start } = cursor
    try {
      return present(this.#read()(cursor), this.element.contract)
    } catch (error) {
      throw withPosition(error, this.element.local, start)
    }
  }

  write(value: unknown, side: Side): string {
    const alone = { before: '', after: '', margin: '' }
    return cached(this.#writers, side, () => documentWriter(this.element, this.#options, side, alone))(value)
  }
}

export interface SoapOperation {
  operation: Operation
  action: string
  request: Message
  response: Message
  /** The response's member that holds the output. */
  result: string
  faults: (Operation['faults'][number] & { message: Message })[]
}

export interface SoapService {
  service: Service
  options: XmlOptions
  operations: Map<string, SoapOperation>
  headers: Map<string, Message>
}

/** `options` are those of the XML format; the ones about whole documents have no effect here. */
export function soapServiceOf(service: Service, options: XmlOptions): SoapService {
  const { namespace } = service
  const arranger = new Arranger(options)
  const wrapper = (local: string, members: Member[]): Message =>
    new Message(arranger.wrapper({ local, namespace }, members), options)
  const standalone = (contract: Contract, local: string, fallback: string): Message =>
    new Message(arranger.element(contract, { local, namespace: declaredName(contract).namespace ?? fallback }), options)

  const operations = service.operations.map((operation): SoapOperation => {
    const { name, input, output } = operation
    if (service.operations.some((other) => `${other.name}Response` === name))
      throw new SchemaError(`${name} is the name of another operation's response`)
    const result = `${name}Result`
    return {
      operation,
      result,
      action: `${namespace.replace(/\/$/, '')}/${service.name}/${name}`,
      request: wrapper(name, input.members),
      response: wrapper(
        `${name}Response`,
        output ? [{ name: result, wireName: result, contract: output, required: true }] : [],
      ),
      faults: operation.faults.map((fault) => ({
        ...fault,
        message: standalone(
          fault.detail,
          declaredName(fault.detail).local ?? fault.name,
          options.namespace ?? namespace,
        ),
      })),
    }
  })
  return {
    service,
    options,
    operations: new Map(operations.map((each) => [each.operation.name, each])),
    headers: new Map([...service.headers].map(([name, contract]) => [name, standalone(contract, name, namespace)])),
  }
}

// A service's messages, by the shapes that its operations ask for. The defaults are WCF's.
import type { Contract, ObjectContract } from '../../schemas/contract/contract.js'
import type { Operation, Service } from '../../schemas/contract/service/operation.js'
import { nonNull } from '../../schemas/contract/traits.js'
import { SchemaError } from '../../schemas/values/fault.js'
import type { ElementName, SoapFaultShape } from '../../schemas/vocabulary/soap.js'
import { Arranger, holderOf } from '../formats/xml/layout/arrange.js'
import type { Field, ObjectContent } from '../formats/xml/layout/layout.js'
import { declaredName, elementNamespace } from '../formats/xml/layout/type-names.js'
import type { XmlOptions } from '../formats/xml/options.js'
import type { Name } from '../formats/xml/syntax/names.js'
import type { FaultCode, SoapFault } from './faults.js'
import { Message, bareBody, wrappedBody, type Body } from './messages.js'

/** A fault that an operation declares. */
export interface DeclaredFault {
  name: string
  status?: number
  message: Message
  code: FaultCode
  subcodes: Name[]
  action: string
}

/** The fault that is sent for one of an operation's declared faults. `detail` is its element. */
export function declaredFaultOf(all: DeclaredFault[], fault: DeclaredFault, reason: string, detail: string): SoapFault {
  const { code, subcodes, action, message } = fault
  const isAmbiguous = all.some((other) => other !== fault && other.message.element.local === message.element.local)
  return { code, subcodes, action, reason, detail, name: isAmbiguous ? fault.name : undefined }
}

/** An operation's SOAP form. */
export interface SoapOperation {
  operation: Operation
  style: 'wrapped' | 'bare' | 'rpc'
  /** Its Body follows SOAP encoding. */
  isEncoded: boolean
  action: string
  replyAction: string
  request: Body
  response: Body
  /** The response's member that holds the output. Without one, the output is the whole response. */
  result?: string
  /** The service's own, and the operation's. */
  headers: Map<string, Message>
  replyHeaders: Map<string, Message>
  faults: DeclaredFault[]
}

/** What an operation's response holds, for a handler's result. */
export const responseOf = ({ result, operation }: SoapOperation, value: unknown): unknown =>
  result ? { [result]: value } : operation.output ? value : {}

/** A service's SOAP form. */
export interface SoapService {
  service: Service
  options: XmlOptions
  operations: SoapOperation[]
  /** Only a server adds them. */
  callbacks?: SoapOperation[]
}

function nameOf(given: string | ElementName | undefined, fallback: Name): Name {
  const { name = fallback.local, namespace = fallback.namespace } =
    typeof given === 'string' ? { name: given } : (given ?? {})
  return { local: name, namespace }
}

function codesOf(
  { code, subcode }: SoapFaultShape,
  status: number,
  namespace: string,
): Pick<DeclaredFault, 'code' | 'subcodes'> {
  const isStandard = typeof code === 'string' && /^(Sender|Client|Receiver|Server)$/.test(code)
  const isSenders = isStandard ? code === 'Sender' || code === 'Client' : status < 500
  const own = [isStandard ? undefined : code, subcode].filter((each) => each !== undefined)
  return {
    code: isSenders ? 'Sender' : 'Receiver',
    subcodes: own.map((each) => nameOf(each, { local: '', namespace })),
  }
}

/** `given` are the options of the XML format; the ones about whole documents have no effect here. */
export function soapServiceOf(service: Service, given: XmlOptions): SoapService {
  const { namespace } = service
  const options = { ...given, root: undefined }
  const arranger = new Arranger(options)
  const encodedOptions = { ...options, isEncoded: true }
  const encodedArranger = new Arranger(encodedOptions)
  const headersOf = (headers: Map<string, Contract>): [string, Message][] =>
    [...headers].map(([local, contract]) => {
      const name = { local, namespace: elementNamespace(contract) ?? namespace }
      return [local, new Message(arranger.element(contract, name), options)]
    })
  const common = headersOf(service.headers)

  function detailName(name: string, detail: Contract): Name {
    const { local } = declaredName(detail)
    if (options.naming === 'datacontract' && (local ?? nonNull(detail).kind !== 'object')) return arranger.root(detail)
    return {
      local: nonNull(detail).xml.name ?? local ?? name,
      namespace: elementNamespace(detail) ?? options.namespace ?? namespace,
    }
  }

  function shapeOf(operation: Operation): SoapOperation {
    const { name, input, output, definition } = operation
    const soap = { ...service.soap, ...definition.soap }
    const { style = 'wrapped', qualified = style !== 'rpc' } = soap
    const result = style === 'bare' || soap.result === false ? undefined : (soap.result ?? `${name}Result`)
    const usual = `${namespace.replace(/\/$/, '')}/${service.name}/${name}`

    const isEncoded = soap.use === 'encoded'

    function bodyOf(wrapper: Name, contract: ObjectContract, resultName?: string): Body {
      const [own, written] = isEncoded ? [encodedArranger, encodedOptions] : [arranger, options]
      const element = own.wrapper(wrapper, contract, { qualified: qualified || style === 'bare', resultName })
      const fits = ({ place }: Field): boolean => place === 'element' || (place === 'any' && style === 'bare')
      if (style !== 'wrapped' && !(element.content as ObjectContent).fields.every(fits))
        throw new SchemaError(`each member must be one element in the style "${style}"`)
      return style === 'bare' ? bareBody(element, written) : wrappedBody(element, written, style === 'rpc')
    }

    const members =
      output && result
        ? [{ name: result, wireName: result, contract: output, required: !operation.mayGiveNothing }]
        : []
    const replied = output && !result ? output : holderOf(members)
    if (replied.kind !== 'object') throw new SchemaError('output must be an object, to have no result element')
    const request = nameOf(soap.request, { local: name, namespace })
    const answered = style === 'rpc' ? request : { local: name, namespace }
    return {
      ...{ operation, style, result, isEncoded },
      action: soap.action ?? usual,
      replyAction: soap.replyAction ?? `${usual}Response`,
      request: bodyOf(request, input),
      response: bodyOf(nameOf(soap.response, { ...answered, local: `${answered.local}Response` }), replied, result),
      headers: new Map([...common, ...headersOf(operation.headers)]),
      replyHeaders: new Map(headersOf(operation.replyHeaders)),
      faults: operation.faults.map(({ name, status, detail, shape }): DeclaredFault => {
        const element = nameOf(shape.element, detailName(name, detail))
        const message = new Message(arranger.element(detail, element), options)
        return {
          name,
          status,
          message,
          ...codesOf(shape, status ?? 400, namespace),
          action: shape.action ?? `${usual}${element.local}Fault`,
        }
      }),
    }
  }

  const operations = service.operations.map((operation) => {
    try {
      return shapeOf(operation)
    } catch (error) {
      throw new SchemaError(`${service.name}.${operation.name}: ${(error as Error).message}`)
    }
  })
  return { service, options, operations }
}

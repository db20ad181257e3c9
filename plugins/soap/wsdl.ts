// One self-contained WSDL 1.1: a port type for each service, and a binding of it for each dialect.
import { SchemaError } from '../../schemas/values/fault.js'
import { cached } from '../../schemas/values/objects.js'
import type { Field, ObjectContent } from '../formats/xml/layout/layout.js'
import { escapeAttribute, escapeText } from '../formats/xml/syntax/escape.js'
import { DECLARATION } from '../formats/xml/write/document.js'
import { XsdWriter } from '../formats/xml/xsd/writer.js'
import { WSA } from './addressing.js'
import type { Binding } from './dialects.js'
import { MESSAGE_BODY, type Body, type Message } from './messages.js'
import { POLICY_DECLARATIONS, policyOf, type EndpointPolicy } from './policies.js'
import type { SoapOperation, SoapService } from './shapes.js'
import { SOAP_11 } from './versions.js'
import { SOAP_ENCODING } from '../formats/xml/syntax/names.js'

const WSDL = 'http://schemas.xmlsoap.org/wsdl/'

const WCF_CONTRACT = 'http://schemas.microsoft.com/ws/2005/12/wsdl/contract'

/** Where an endpoint is, on each transport. */
export interface Addresses {
  http: string
  tcp: string
}

/** Gives the document, for any addresses of the endpoint. */
export type WsdlWriter = (addresses: Addresses) => string

const operationsOf = ({ operations, callbacks = [] }: SoapService): SoapOperation[] => [...operations, ...callbacks]
const prefixOf = ({ version }: Binding): string => (version === SOAP_11 ? 'soap' : 'soap12')
const isOneWay = ({ operation }: SoapOperation): boolean => operation.definition.soap?.oneWay === true
const bodiesOf = (soap: SoapOperation): Body[] => (isOneWay(soap) ? [soap.request] : [soap.request, soap.response])
const fieldsOf = ({ messages }: Body): Field[] =>
  messages.flatMap(({ element }) => (element.content as ObjectContent).fields)

/** The messages that are global elements. An rpc wrapper is none. */
function elementsOf(soap: SoapOperation): Message[] {
  const bodies = soap.style === 'rpc' ? [] : bodiesOf(soap).flatMap(({ messages }) => messages)
  return [
    ...bodies,
    ...soap.faults.map(({ message }) => message),
    ...soap.headers.values(),
    ...soap.replyHeaders.values(),
  ]
}

/** Throws if two different messages have one name, which XML Schema cannot say. */
export function checkElements({ service, options, operations, callbacks = [] }: SoapService): void {
  const byName = new Map<string, Map<object, Message>>()
  for (const message of [...operations, ...callbacks].flatMap(elementsOf)) {
    const { local, namespace, content } = message.element
    cached(byName, `${local} ${namespace}`, () => new Map<object, Message>()).set(content, message)
  }
  const namesakes = [...byName.values()].flatMap((each) => (each.size > 1 ? [...each.values()] : []))
  const clash = new XsdWriter(options).addRoots(namesakes.map(({ element }) => element))
  if (clash) throw new SchemaError(`two different messages of ${service.name} are called ${clash.local}`)
}

/** One service's part of the document. */
class PortType {
  readonly service: SoapService
  readonly #xsd: XsdWriter
  /** Keeps the names of its messages apart from another service's. */
  readonly #stem: string
  readonly #headers = new Map<Message, string>()
  /** With the callbacks last. */
  readonly #operations: SoapOperation[]

  constructor(service: SoapService, xsd: XsdWriter, stem: string) {
    this.service = service
    this.#xsd = xsd
    this.#stem = stem
    this.#operations = operationsOf(service)
  }

  messages(): string[] {
    const operations = this.#operations
    const taken = new Set<string>()
    const headers = operations.flatMap((soap) =>
      [...soap.headers, ...soap.replyHeaders].flatMap(([name, message]) => {
        if (this.#headers.has(message)) return []
        let title = `${this.#stem}${name}Header`
        for (let count = 2; taken.has(title); count++) title = `${this.#stem}${name}Header${count}`
        taken.add(title)
        this.#headers.set(message, title)
        return `<wsdl:message name="${title}">${this.#part(name, message)}</wsdl:message>`
      }),
    )
    const own = (soap: SoapOperation): string[] => {
      const message = (end: string, parts: string): string =>
        `<wsdl:message name="${this.#title(soap, end)}">${parts}</wsdl:message>`
      return [
        ...bodiesOf(soap).map((body, at) => message(this.#directions(soap)[at] as string, this.#parts(body, soap))),
        ...soap.faults.map((fault) => message(`_${fault.name}Fault`, this.#part('detail', fault.message))),
      ]
    }
    return [...operations.flatMap(own), ...headers]
  }

  abstract(withActions: boolean, needsSession: boolean): string[] {
    const [{ service }, operations] = [this.service, this.#operations]
    const acting = (action: string): string =>
      withActions && action !== '' ? ` wsaw:Action="${escapeAttribute(action)}"` : ''
    const operationOf = (soap: SoapOperation): string => {
      const { definition } = soap.operation
      const text = definition.description ?? definition.summary
      return [
        `  <wsdl:operation name="${nameOf(soap)}">${text ? `<wsdl:documentation>${escapeText(text)}</wsdl:documentation>` : ''}`,
        ...bodiesOf(soap).map((_body, at) => {
          const direction = this.#directions(soap)[at] as string
          const action = acting(at === 0 ? soap.action : soap.replyAction)
          return `<wsdl:${direction.toLowerCase()} message="tns:${this.#title(soap, direction)}"${action}/>`
        }),
        ...soap.faults.map(
          ({ name, action }) =>
            `<wsdl:fault name="${name}" message="tns:${this.#title(soap, `_${name}Fault`)}"${acting(action)}/>`,
        ),
        '</wsdl:operation>',
      ].join('')
    }
    const session = needsSession ? ` xmlns:msc="${WCF_CONTRACT}" msc:usingSession="true"` : ''
    return [`<wsdl:portType name="${service.name}"${session}>`, ...operations.map(operationOf), '</wsdl:portType>']
  }

  binding(binding: Binding, hasPolicy: boolean): string[] {
    const [{ service }, operations] = [this.service, this.#operations]
    const prefix = prefixOf(binding)
    const transport = binding.tcp ? 'http://schemas.microsoft.com/soap/tcp' : 'http://schemas.xmlsoap.org/soap/http'
    const policy = hasPolicy ? `<wsp:PolicyReference URI="#${binding.name}Policy"/>` : ''
    const styleOf = (some: SoapOperation[]): string =>
      some.length > 0 && some.every(({ style }) => style === 'rpc') ? 'rpc' : 'document'
    const operationOf = (soap: SoapOperation): string => {
      const direction = (body: Body, at: number): string => {
        const tag = `wsdl:${this.#directions(soap)[at]?.toLowerCase()}`
        const headers = at === 0 ? soap.headers : soap.replyHeaders
        const namespace =
          soap.style === 'rpc' ? ` namespace="${escapeAttribute(body.messages[0]?.element.namespace ?? '')}"` : ''
        const parts = [...headers].map(
          ([name, message]) =>
            `<${prefix}:header message="tns:${this.#headers.get(message)}" part="${name}" use="literal"/>`,
        )
        const use = soap.isEncoded ? `use="encoded" encodingStyle="${SOAP_ENCODING}"` : 'use="literal"'
        return `<${tag}><${prefix}:body ${use}${namespace}/>${parts.join('')}</${tag}>`
      }
      return [
        `  <wsdl:operation name="${nameOf(soap)}"><${prefix}:operation soapAction="${escapeAttribute(soap.action)}" style="${styleOf([soap])}"/>`,
        ...bodiesOf(soap).map(direction),
        ...soap.faults.map(
          ({ name }) => `<wsdl:fault name="${name}"><${prefix}:fault name="${name}" use="literal"/></wsdl:fault>`,
        ),
        '</wsdl:operation>',
      ].join('')
    }
    return [
      `<wsdl:binding name="${service.name}${binding.name}" type="tns:${service.name}">${policy}<${prefix}:binding transport="${transport}" style="${styleOf(operations)}"/>`,
      ...operations.map(operationOf),
      '</wsdl:binding>',
    ]
  }

  #isCallback(soap: SoapOperation): boolean {
    return this.service.callbacks?.includes(soap) === true
  }

  /** Of the request and of the reply, as the server sees them. */
  #directions(soap: SoapOperation): string[] {
    return this.#isCallback(soap) ? ['Output', 'Input'] : ['Input', 'Output']
  }

  #title(soap: SoapOperation, end: string): string {
    return this.#stem + soap.operation.name + (this.#isCallback(soap) ? 'Callback' : '') + end
  }

  #part(name: string, { element }: Message): string {
    return `<wsdl:part name="${name}" element="${this.#xsd.set.refer(element, element.namespace)}"/>`
  }

  /** The part that WCF publishes for its untyped `Message`. */
  #openPart(): string {
    const { set } = this.#xsd
    const any = '<xs:any minOccurs="0" maxOccurs="unbounded" namespace="##any"/>'
    set.set(
      'type',
      MESSAGE_BODY,
      `<xs:complexType name="MessageBody"><xs:sequence>${any}</xs:sequence></xs:complexType>`,
    )
    return `<wsdl:part name="message" type="${set.refer(MESSAGE_BODY, this.service.service.namespace)}"/>`
  }

  #parts(body: Body, { style }: SoapOperation): string {
    if (style !== 'rpc')
      return body.messages
        .map((each) => this.#part(style === 'bare' ? each.element.local : 'parameters', each))
        .concat(body.isOpen ? this.#openPart() : [])
        .join('')
    const { namespace } = this.service.service
    return fieldsOf(body)
      .map((field) => `<wsdl:part name="${field.local}" type="${this.#xsd.typeName(field, namespace)}"/>`)
      .join('')
  }
}

/** In the rpc style the operation's name is its wrapper's. */
const nameOf = ({ style, request, operation }: SoapOperation): string =>
  (style === 'rpc' ? request.messages[0]?.element.local : undefined) ?? operation.name

function portOf(service: string, binding: Binding, addresses: Addresses): string {
  const [name, address] = [service + binding.name, binding.tcp ? addresses.tcp : addresses.http]
  const reference = `<a:EndpointReference xmlns:a="${WSA}"><a:Address>${escapeText(address)}</a:Address></a:EndpointReference>`
  const location = `<${prefixOf(binding)}:address location="${escapeAttribute(address)}"/>`
  return `  <wsdl:port name="${name}" binding="tns:${name}">${location}${binding.addressing ? reference : ''}</wsdl:port>`
}

/** The document's writer. It is `undefined` if the services have different elements of one name. */
export function wsdlWriter(given: [SoapService, ...SoapService[]], offer: EndpointPolicy): WsdlWriter | undefined {
  const { bindings, inSession = [] } = offer
  // WCF refuses a contract with callbacks on a binding that cannot carry them.
  const duplex = bindings.filter(({ tcp }) => tcp && !tcp.streamed)
  const services =
    duplex.length > 0 ? given : (given.map((each) => ({ ...each, callbacks: undefined })) as typeof given)
  const bindingsFor = ({ callbacks }: SoapService): Binding[] => (callbacks ? duplex : bindings)
  const needsSession = ({ callbacks, service }: SoapService): boolean => !!callbacks && inSession.includes(service.name)
  const policies = bindings.map((binding) => policyOf(binding, offer))
  const [{ service, options }] = services
  // Neither wsimport nor PHP finds a type in a schema that has no target namespace.
  const xsd = new XsdWriter(options, service.namespace)
  const roots = new Set(services.flatMap(operationsOf).flatMap(elementsOf))
  const calls = services.flatMap(operationsOf).filter(({ style }) => style === 'rpc')
  const parts = calls.flatMap(bodiesOf).flatMap(fieldsOf)
  const elements = [...roots].map(({ element }) => element)
  if (xsd.addRoots(elements, parts)) return undefined
  const portTypes = services.map((each) => new PortType(each, xsd, services.length > 1 ? `${each.service.name}_` : ''))
  const messages = portTypes.flatMap((each) => each.messages())
  xsd.set.importAll(service.namespace)

  const target = escapeAttribute(service.namespace)
  const head = [
    DECLARATION,
    `<wsdl:definitions name="${service.name}" targetNamespace="${target}" xmlns:tns="${target}" xmlns:wsdl="${WSDL}" xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:soap="${WSDL}soap/" xmlns:soap12="${WSDL}soap12/"${policies.some(Boolean) ? POLICY_DECLARATIONS : ''}${xsd.set.declarations(xsd.set.namespaces)}>`,
    ...policies.filter(Boolean),
    '<wsdl:types>',
    ...xsd.set.namespaces.map((each) => xsd.set.write(each)),
    '</wsdl:types>',
    ...messages,
    ...portTypes.flatMap((each) =>
      each.abstract(
        bindings.some(({ addressing }) => addressing),
        needsSession(each.service),
      ),
    ),
    ...portTypes.flatMap((each) =>
      bindingsFor(each.service).flatMap((binding) => each.binding(binding, policies[bindings.indexOf(binding)] !== '')),
    ),
  ].join('\n')

  return (addresses) => {
    const ports = services.flatMap((each) =>
      bindingsFor(each).map((binding) => portOf(each.service.name, binding, addresses)),
    )
    return [head, `<wsdl:service name="${service.name}">`, ...ports, '</wsdl:service>', '</wsdl:definitions>\n'].join(
      '\n',
    )
  }
}

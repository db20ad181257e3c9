// One self-contained WSDL 1.1, with a binding for each version of SOAP.
import { SchemaError } from '../../schemas/values/fault.js'
import { escapeAttribute, escapeText } from '../formats/xml/syntax/escape.js'
import { DECLARATION } from '../formats/xml/write/document.js'
import { XsdWriter } from '../formats/xml/xsd/writer.js'
import type { Message, SoapOperation, SoapService } from './messages.js'

const WSDL = 'http://schemas.xmlsoap.org/wsdl/'
const BINDINGS = [
  { prefix: 'soap', suffix: 'Soap' },
  { prefix: 'soap12', suffix: 'Soap12' },
]

/** The document, for any address of the endpoint. */
export function wsdlWriter({ service, options, operations, headers }: SoapService): (address: string) => string {
  const { name, namespace } = service
  const all = [...operations.values()]
  const xsd = new XsdWriter(options)
  const messages = [
    ...all.flatMap((each) => [each.request, each.response, ...each.faults.map((fault) => fault.message)]),
    ...headers.values(),
  ]
  const clash = xsd.addRoots(messages.map(({ element }) => element))
  if (clash) throw new SchemaError(`two different messages of ${name} are called ${clash.local}`)
  xsd.set.importAll(namespace)

  const message = (title: string, part: string, { element }: Message): string =>
    `<wsdl:message name="${title}"><wsdl:part name="${part}" element="${xsd.set.refer(element, element.namespace)}"/></wsdl:message>`
  const messagesOf = ({ operation, request, response, faults }: SoapOperation): string[] => [
    message(`${operation.name}Input`, 'parameters', request),
    message(`${operation.name}Output`, 'parameters', response),
    ...faults.map((fault) => message(`${operation.name}_${fault.name}Fault`, 'detail', fault.message)),
  ]

  function abstract({ operation: { name, definition }, faults }: SoapOperation): string {
    const text = definition.description ?? definition.summary
    return [
      `  <wsdl:operation name="${name}">${text ? `<wsdl:documentation>${escapeText(text)}</wsdl:documentation>` : ''}`,
      `<wsdl:input message="tns:${name}Input"/><wsdl:output message="tns:${name}Output"/>`,
      ...faults.map((fault) => `<wsdl:fault name="${fault.name}" message="tns:${name}_${fault.name}Fault"/>`),
      '</wsdl:operation>',
    ].join('')
  }

  function bound({ operation, action, faults }: SoapOperation, prefix: string): string {
    const literal = `<${prefix}:body use="literal"/>`
    const parts = [...headers.keys()].map(
      (header) => `<${prefix}:header message="tns:${header}Header" part="${header}" use="literal"/>`,
    )
    return [
      `  <wsdl:operation name="${operation.name}"><${prefix}:operation soapAction="${escapeAttribute(action)}" style="document"/>`,
      `<wsdl:input>${literal}${parts.join('')}</wsdl:input><wsdl:output>${literal}</wsdl:output>`,
      ...faults.map(
        (fault) =>
          `<wsdl:fault name="${fault.name}"><${prefix}:fault name="${fault.name}" use="literal"/></wsdl:fault>`,
      ),
      '</wsdl:operation>',
    ].join('')
  }

  const target = escapeAttribute(namespace)
  const head = [
    DECLARATION,
    `<wsdl:definitions name="${name}" targetNamespace="${target}" xmlns:tns="${target}" xmlns:wsdl="${WSDL}" xmlns:soap="${WSDL}soap/" xmlns:soap12="${WSDL}soap12/"${xsd.set.declarations(xsd.set.namespaces)}>`,
    '<wsdl:types>',
    ...xsd.set.namespaces.map((each) => xsd.set.write(each)),
    '</wsdl:types>',
    ...all.flatMap(messagesOf),
    ...[...headers].map(([header, each]) => message(`${header}Header`, header, each)),
    `<wsdl:portType name="${name}">`,
    ...all.map(abstract),
    '</wsdl:portType>',
    ...BINDINGS.flatMap(({ prefix, suffix }) => [
      `<wsdl:binding name="${name}${suffix}" type="tns:${name}"><${prefix}:binding transport="http://schemas.xmlsoap.org/soap/http" style="document"/>`,
      ...all.map((each) => bound(each, prefix)),
      '</wsdl:binding>',
    ]),
  ].join('\n')

  return (address) => {
    const ports = BINDINGS.map(
      ({ prefix, suffix }) =>
        `  <wsdl:port name="${name}${suffix}" binding="tns:${name}${suffix}"><${prefix}:address location="${escapeAttribute(address)}"/></wsdl:port>`,
    )
    return [head, `<wsdl:service name="${name}">`, ...ports, '</wsdl:service>', '</wsdl:definitions>\n'].join('\n')
  }
}

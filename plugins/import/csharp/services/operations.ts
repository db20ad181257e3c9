// A method as an operation: its parameters, its result, its faults and the names in its SOAP messages.
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { annotated, call, rawXml, type Property, type Shape } from '../../shapes.js'
import type { ImportedFault, ImportedOperation } from '../../translation.js'
import { HTTP_STATUSES, MARKUP } from '../model/library.js'
import { isLibrary, type ClrType } from '../model/program.js'
import type { Member, Reflection } from '../model/reflection.js'
import type { Place } from '../source/syntax.js'
import type { DataContracts } from '../types/data-contracts.js'
import { STRING, isEnum, nullable, underlying, xsdTypeOf } from '../types/scalars.js'
import type { AttributesOf, XmlSerializerTypes } from '../types/xml-serializer.js'
import { wcfNameOf, type Method, type ServiceContract } from './contracts.js'
import { messageContractOf } from './message-contracts.js'
import { isRawBody, wireNameOf, type WebForm } from './web.js'

/** What an operation is made with. */
export interface OperationContext {
  reflection: Reflection
  service: ServiceContract
  data: DataContracts
  /** Set if the operation uses `XmlSerializer`. */
  xml?: XmlSerializerTypes
  web?: WebForm
  isScript: boolean
}

function actionOf({ namespace, name, isAsmx }: ServiceContract, operation: string): string {
  const start = namespace === '' && !isAsmx ? 'urn:' : namespace.replace(/\/?$/, '/')
  return start + (isAsmx ? operation : `${escapeXmlName(name)}/${operation}`)
}

const objectOf = (properties: Property[]): Shape | undefined =>
  properties.length > 0 ? { kind: 'object', properties } : undefined

/** WCF's `Message`, whose Body may hold anything. */
const UNTYPED_MESSAGE: ReturnType<typeof messageContractOf> = {
  isWrapped: false,
  body: [{ key: 'message', shape: rawXml({ any: true }) }],
  headers: [],
}

/** Reads one method. */
class OperationReader {
  readonly #method: Method
  readonly #context: OperationContext
  readonly #name: string

  constructor(method: Method, context: OperationContext) {
    this.#method = method
    this.#context = context
    this.#name = escapeXmlName(method.name)
  }

  read(): ImportedOperation {
    const { member, attributes, inputs, outputs, result, owner } = this.#method
    const { service, web, reflection } = this.#context
    const [[mark], [document], name] = [attributes('OperationContract'), attributes('SoapDocumentMethod'), this.#name]
    const [usual, own] = [actionOf({ ...service, isAsmx: false }, name), actionOf(owner, name)]
    const differing = (value: string, fallback: string): string | undefined => (value === fallback ? undefined : value)
    const wrapper = (side: string, fallback: string): object => ({
      name: differing(document?.text(`${side}ElementName`) ?? fallback, fallback),
      namespace: differing(document?.text(`${side}Namespace`) ?? owner.namespace, service.namespace),
    })
    const isOneWay = (mark?.flag('IsOneWay') ?? document?.flag('OneWay')) === true && !result && outputs.length === 0
    const operation: ImportedOperation = {
      name,
      doc:
        member.syntax.doc ?? attributes('WebMethod')[0]?.text('Description') ?? attributes('Description')[0]?.text(0),
      soap: {
        action: differing(mark?.text('Action') ?? document?.text('Action', 0) ?? own, usual),
        replyAction: differing(
          mark?.text('ReplyAction')?.replace(/^\*$/, `${usual}Response`) ?? `${owner.isAsmx ? usual : own}Response`,
          `${usual}Response`,
        ),
        request: wrapper('Request', name),
        response: wrapper('Response', `${name}Response`),
        oneWay: isOneWay || undefined,
      },
      faults: isOneWay ? [] : [...this.#faults(own, usual), ...this.#webFaults()],
      headers: this.#asmxHeaders(/^(In|InOut)$/),
      replyHeaders: isOneWay ? [] : this.#asmxHeaders(/Out$/),
    }
    const isUntyped = (type: ClrType | undefined): boolean => !web && !!type && isLibrary(type, 'Message')
    if (operation.soap.action === '*' && !isUntyped(inputs[0]?.type()))
      reflection.warn(member.syntax, `${name} takes only its own messages, and not every action`)
    const isRpc =
      attributes('SoapRpcMethod').length > 0 ||
      ['XmlSerializerFormat', 'DataContractFormat'].some(
        (format) =>
          [...attributes(format), ...reflection.attributesOf(owner.type, format)][0]?.symbol('Style') === 'Rpc',
      )
    if (isRpc || document?.symbol('Use') === 'Encoded')
      reflection.warn(member.syntax, `${name} is imported as document/literal, and not as rpc or encoded`)

    const [request, response] = [inputs[0]?.type(), result].map((type) =>
      isUntyped(type)
        ? UNTYPED_MESSAGE
        : type && messageContractOf(type, reflection, (...given) => this.#property(...given)),
    )
    const isBare =
      document?.symbol('ParameterStyle') === 'Bare' || [request, response].some((each) => each?.isWrapped === false)
    if (isBare) operation.soap.style = 'bare'
    if (isBare && [request, response].some((each) => each?.isWrapped))
      reflection.warn(member.syntax, `only one message of ${name} is wrapped; both are imported bare`)
    if (request)
      Object.assign(operation, { input: objectOf(request.body), headers: request.headers }).soap.request =
        request.wrapper
    else
      operation.input = objectOf([
        ...inputs.flatMap((each) => this.#parameter(each)),
        ...(web?.unbound ?? []).map((key) => ({ key, shape: nullable(STRING) })),
      ])
    if (!response) return { ...operation, output: this.#output(operation.soap, isBare) }
    const shape = objectOf(response.body)
    Object.assign(operation.soap, { response: response.wrapper, result: shape && !isBare ? false : undefined })
    return { ...operation, output: shape && { shape }, replyHeaders: response.headers }
  }

  /** A value in a SOAP message, or in a wrapped body. */
  #property(key: string, type: ClrType, at: Place, attributes: AttributesOf): Property {
    const { xml, data, web } = this.#context
    if (xml) return xml.propertyOf(key, type, attributes, { at, namespace: this.#method.owner.namespace })
    // An operation with a template gives .NET's defaults itself.
    return web ? { key, shape: data.shapeOf(type, at) } : data.propertyOf(key, type, at)
  }

  /** A value that is the whole body on the web, if it then has a shape of its own. */
  #bare(type: ClrType, at: Place, isWrapped: boolean | undefined): Shape | undefined {
    const { xml, web, reflection, isScript } = this.#context
    const isMarkup = isLibrary(type, MARKUP) && type.name.startsWith('X')
    if (!web || !(isRawBody(type) || (!isWrapped && !isScript))) return undefined
    if (isRawBody(type) || isMarkup) {
      if (type.name !== 'Stream')
        reflection.warn(at, `${type.name} is imported as a ByteStream, so its handler reads and writes the bytes`)
      return call('ByteStream', 'Uint8Array')
    }
    return xml?.rootOf(type, at)
  }

  #parameter(parameter: Member): Property[] {
    const { name: key, syntax } = parameter
    const { web, reflection, isScript } = this.#context
    const [type, wireName] = [parameter.type(), wireNameOf(parameter)]
    const inner = underlying(type)
    let shape = web?.inUrl.has(parameter) ? undefined : this.#bare(type, syntax, web?.wrapsRequest)
    if (web && /^(GET|HEAD|TRACE)$/.test(web.method) && !web.inUrl.has(parameter))
      return (reflection.warn(syntax, `${key} is left out, since ${web.method} has no body`), [])
    const isConvertible =
      xsdTypeOf(inner) !== undefined || isEnum(inner) || isLibrary(inner, /^(DateTimeOffset|Object)$/)
    if (web?.inUrl.has(parameter) && !isConvertible && !(isScript && !web.inPath.has(parameter))) {
      reflection.warn(syntax, `a URL cannot have a ${inner.name === '[]' ? 'list' : inner.name}, so ${key} is a string`)
      shape = nullable(STRING)
    }
    const property = shape ? { key, shape } : this.#property(key, type, syntax, parameter.attributes)
    return [
      {
        ...property,
        doc: syntax.doc,
        shape: wireName === key ? property.shape : annotated(property.shape, { wireName }),
      },
    ]
  }

  #output(soap: ImportedOperation['soap'], isBare: boolean): ImportedOperation['output'] {
    const { member, attributes, outputs, result } = this.#method
    const usual = `${this.#name}Result`
    const ofResult: AttributesOf = (name) => attributes(name, 'return')
    const stated =
      ofResult('MessageParameter')[0]?.text('Name') ??
      [...ofResult('XmlElement'), ...ofResult('XmlArray')][0]?.text('ElementName', 0)
    const parts = [
      ...(result ? [{ key: stated || usual, type: result, at: member.syntax, attributes: ofResult }] : []),
      ...outputs.map((each) => ({
        key: wireNameOf(each),
        type: each.type(),
        at: each.syntax,
        attributes: each.attributes,
      })),
    ]
    const [first, second] = parts
    if (!first) return undefined
    if (second || isBare) {
      if (!isBare) soap.result = false
      return {
        shape: objectOf(
          parts.map(({ key, type, at, attributes }) => this.#property(key, type, at, attributes)),
        ) as Shape,
      }
    }
    soap.result = first.key === usual ? undefined : escapeXmlName(first.key)
    const { web, xml, data } = this.#context
    const shape =
      this.#bare(first.type, first.at, web?.wrapsReply) ?? (xml ? undefined : data.shapeOf(first.type, first.at))
    return shape ? { shape } : this.#property(first.key, first.type, first.at, first.attributes)
  }

  #faults(own: string, usual: string): ImportedFault[] {
    const faults = new Map<string, ImportedFault>()
    for (const attribute of this.#method.attributes('FaultContract')) {
      const type = attribute.type()
      if (!type) continue
      const { data } = this.#context
      const given = attribute.text('Name')
      const element = given
        ? { name: escapeXmlName(given), namespace: attribute.text('Namespace') ?? this.#method.owner.namespace }
        : undefined
      const action = attribute.text('Action') ?? own + escapeXmlName(given ?? `${wcfNameOf(type)}Fault`)
      const name = escapeXmlName(given ?? wcfNameOf(type))
      const isUsual = action === `${usual}${element?.name ?? data.names.of(type).local}Fault`
      faults.set(name, {
        name,
        detail: data.shapeOf(type, attribute.place),
        element,
        action: isUsual ? undefined : action,
      })
    }
    return [...faults.values()]
  }

  /** A contract does not declare these, but the method that implements it shows them. */
  #webFaults(): ImportedFault[] {
    const { reflection, data, web } = this.#context
    const faults = new Map<bigint, ImportedFault & { type: ClrType }>()
    for (const { syntax, site } of web ? this.#method.implementations : [])
      for (const fault of syntax.webFaults ?? []) {
        const [type, status] = [
          reflection.program.resolve(fault.detail, site),
          reflection.constants.evaluate(fault.status, site),
        ]
        if (typeof status !== 'bigint' || status < 400 || status > 599 || (faults.get(status)?.type ?? type) !== type) {
          reflection.warn(
            fault,
            'this WebFaultException is not imported: a fault needs a constant 4xx or 5xx status of its own',
          )
          continue
        }
        const [name = `Status${status}`] = [...HTTP_STATUSES].find(([, number]) => number === Number(status)) ?? []
        faults.set(status, { name, type, status: Number(status), detail: data.shapeOf(type, fault) })
      }
    return [...faults.values()].map(({ name, status, detail }) => ({ name, status, detail }))
  }

  /** ASMX's `[SoapHeader]` names a member of the service's class. */
  #asmxHeaders(direction: RegExp): Property[] {
    const { reflection, service, xml } = this.#context
    const members = [service.type, ...reflection.program.ancestorsOf(service.type)].flatMap((type) =>
      reflection.dataOf(type),
    )
    return this.#method.attributes('SoapHeader').flatMap((attribute): Property[] => {
      const type = members.find(({ name }) => name === attribute.text(0))?.type()
      const isWanted = direction.test(attribute.symbol('Direction') ?? 'In')
      if (!type?.definition)
        reflection.warn(attribute.place, "this header's type is not found, so the header is not declared")
      if (!xml || !type?.definition || !isWanted) return []
      const key = reflection.attributesOf(type, 'XmlRoot')[0]?.text('ElementName', 0) || type.name
      return [{ key: escapeXmlName(key), shape: { kind: 'ref', to: xml.declared(type, service.namespace) } }]
    })
  }
}

/** The operation of a method, without its web form. */
export const operationOf = (method: Method, context: OperationContext): ImportedOperation =>
  new OperationReader(method, context).read()

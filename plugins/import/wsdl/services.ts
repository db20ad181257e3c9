// Port types and their SOAP bindings as services.
import { escapeXmlName } from '../../../schemas/contract/names.js'
import type { Name } from '../../formats/xml/syntax/names.js'
import { nameOf, type Components } from '../xsd/components.js'
import type { ComplexTypes } from '../xsd/complex-types.js'
import type { Context } from '../xsd/context.js'
import { attributeOf, childrenOf, documentationOf, errorAt, isTrue, namesOf, type Node } from '../load/document.js'
import { placed } from '../xsd/elements.js'
import { rawXml, ref, type Property, type Shape } from '../shapes.js'
import type { ImportedOperation, ImportedService } from '../translation.js'
import { WSDL, targetOf } from '../load/sources.js'
import { MESSAGE_BODY } from '../../soap/messages.js'

/** A port type with a SOAP binding. */
export interface BoundService extends ImportedService {
  /** All its SOAP bindings. */
  bindings: Node[]
}

/** The children that SOAP's binding of either version adds to a WSDL's node. */
export function soapChildren(node: Node | undefined, local: string): Node[] {
  return (
    node?.children.filter(
      (child) => child.local === local && [`${WSDL}soap/`, `${WSDL}soap12/`].includes(child.namespace),
    ) ?? []
  )
}

/** The same within a MIME binding too. */
function boundTo(direction: Node | undefined, local: string): Node[] {
  const within =
    direction?.children.filter((child) => child.local === 'multipartRelated').flatMap(({ children }) => children) ?? []
  return [direction, ...within].flatMap((node) => soapChildren(node, local))
}

const isEncoded = (operation: Node): boolean =>
  childrenOf(operation, 'input', 'output').some(
    (direction) => attributeOf(boundTo(direction, 'body')[0], 'use') === 'encoded',
  )

/** Whether the server sends the operation's first message. */
const isCallback = (abstract: Node): boolean => childrenOf(abstract, 'input', 'output')[0]?.local === 'output'

/** Whether the part stands for WCF's `Message`, whose Body may hold anything. */
function isUntypedMessage(part: Node): boolean {
  const [type] = namesOf(part, 'type')
  return type?.local === MESSAGE_BODY.local && type.namespace === MESSAGE_BODY.namespace
}

/** A name, without what `fallback` says already. */
function differing({ local, namespace }: Name, fallback: Name): object | undefined {
  if (local === fallback.local && namespace === fallback.namespace) return undefined
  return {
    name: local === fallback.local ? undefined : local,
    namespace: namespace === fallback.namespace ? undefined : namespace,
  }
}

/** Reads the operations of one port type. */
class OperationReader {
  readonly #context: Context
  readonly #types: ComplexTypes
  readonly #service: Name

  constructor(context: Context, types: ComplexTypes, service: Name) {
    this.#context = context
    this.#types = types
    this.#service = service
  }

  read(name: string, abstract: Node, bound: Node): ImportedOperation {
    const { local, namespace } = this.#service
    const usual = `${namespace.replace(/\/$/, '')}/${local}/${name}`
    const directions = isCallback(abstract) ? ['output', 'input'] : ['input', 'output']
    const [input, output] = directions.map((direction) => childrenOf(abstract, direction)[0])
    const [boundInput, boundOutput] = directions.map((direction) => childrenOf(bound, direction)[0])
    const [soap] = soapChildren(bound, 'operation')
    const action = attributeOf(soap, 'soapAction') || (attributeOf(input, 'Action') ?? '')
    const replyAction = attributeOf(output, 'Action')
    const operation: ImportedOperation = {
      ...{ name, doc: documentationOf(abstract) },
      soap: {
        action: action === usual ? undefined : action,
        replyAction: replyAction === `${usual}Response` ? undefined : replyAction,
        oneWay: output ? undefined : true,
      },
      headers: this.#headers(boundInput),
      replyHeaders: this.#headers(boundOutput),
      faults: output ? childrenOf(abstract, 'fault').flatMap((fault) => this.#fault(fault, usual)) : [],
    }
    const parts = [this.#bodyParts(input, boundInput), output && this.#bodyParts(output, boundOutput)] as const
    const style = attributeOf(soap, 'style') ?? attributeOf(soapChildren(bound.parent, 'binding')[0], 'style')
    if (style === 'rpc') this.#rpc(operation, attributeOf(abstract, 'name') ?? name, parts, [boundInput, boundOutput])
    else this.#document(operation, ...parts)
    if (isEncoded(bound)) operation.soap.use = 'encoded'
    return operation
  }

  #partsOf(node: Node | undefined): Node[] {
    return childrenOf(node && this.#context.components.referred(node, 'message', 'message'), 'part')
  }

  #bodyParts(abstract: Node | undefined, bound: Node | undefined): Node[] {
    const named = attributeOf(boundTo(bound, 'body')[0], 'parts')?.split(/\s+/)
    const headers = boundTo(bound, 'header').map((header) => this.#headerPart(header))
    const attached =
      bound?.children.flatMap(({ children }) =>
        children.flatMap((part) => part.children.filter(({ local }) => local === 'content')),
      ) ?? []
    for (const content of attached)
      this.#context.warn(content, `the MIME attachment ${attributeOf(content, 'part')} is not supported`)
    const isIn = (part: Node): boolean =>
      named
        ? named.includes(attributeOf(part, 'name') ?? '')
        : !headers.includes(part) && !attached.some((each) => attributeOf(each, 'part') === attributeOf(part, 'name'))
    return this.#partsOf(abstract).filter(isIn)
  }

  #headerPart(header: Node): Node {
    const part = this.#partsOf(header).find((each) => attributeOf(each, 'name') === attributeOf(header, 'part'))
    if (!part) throw errorAt(header, `the message has no part ${attributeOf(header, 'part')}`)
    return part
  }

  #elementOf(part: Node): Node | undefined {
    return this.#context.components.referred(part, 'element', 'element')
  }

  /** A part as a member: its element, or one with the part's name and no namespace. */
  #property(part: Node, around: string | undefined): Property & { name: Name } {
    const element = this.#elementOf(part)
    const name = element ? nameOf(element) : { local: attributeOf(part, 'name') ?? '', namespace: '' }
    const shape = element
      ? this.#types.elements.shapeOf(element, around)
      : placed(this.#types.shapeOf(this.#context.typeOf(part) ?? 'anyType', part), name, around)
    return { key: this.#context.keyOf(part, name.local), name, shape, doc: documentationOf(part) }
  }

  #headers(bound: Node | undefined): Property[] {
    const parts = new Set(boundTo(bound, 'header').map((header) => this.#headerPart(header)))
    const headers = new Map<string, Property & { name: Name }>()
    for (const part of parts) {
      const header = this.#property(part, undefined)
      const known = headers.get(header.key)
      if (!known) headers.set(header.key, header)
      else if (known.name.namespace !== header.name.namespace)
        this.#context.warn(part, `the header ${header.key} is left out, since another has its name`)
    }
    return [...headers.values()]
  }

  #fault(fault: Node, usual: string): ImportedOperation['faults'] {
    const [part] = this.#partsOf(fault)
    if (!part) return []
    const element = this.#elementOf(part)
    const { name, shape } = this.#property(part, element ? nameOf(element).namespace : '')
    const action = attributeOf(fault, 'Action')
    const title = escapeXmlName(attributeOf(fault, 'name') ?? name.local)
    return [
      {
        name: title,
        detail: shape,
        element: { name: name.local, namespace: name.namespace },
        action: action === `${usual}${name.local}Fault` ? undefined : action,
      },
    ]
  }

  #rpc(
    operation: ImportedOperation,
    local: string,
    [input, output]: readonly [Node[], Node[] | undefined],
    bound: (Node | undefined)[],
  ): void {
    const [namespace = '', replied = namespace] = bound.map((each) =>
      attributeOf(boundTo(each, 'body')[0], 'namespace'),
    )
    const objectOf = (parts: Node[]): Shape => ({
      kind: 'object',
      properties: parts.map((part) => this.#property(part, '')),
    })
    const [only] =
      output?.length === 1 && !this.#elementOf(output[0] as Node) ? output.map((part) => this.#property(part, '')) : []
    Object.assign(operation.soap, {
      style: 'rpc',
      request: differing({ local, namespace }, { ...this.#service, local: operation.name }),
      response: replied === namespace ? undefined : { namespace: replied },
      result: only ? only.name.local : output?.length ? false : undefined,
    })
    if (input.length > 0) operation.input = objectOf(input)
    if (output?.length) operation.output = { shape: only?.shape ?? objectOf(output) }
  }

  /** The element and the type of a message that is one wrapper with children. */
  #wrapperOf([part, second]: Node[]): { name: Name; type: Node } | undefined {
    const element = part && !second ? this.#elementOf(part) : undefined
    const type = element && this.#types.elements.typeOf(element)
    if (!element || typeof type !== 'object' || type.local !== 'complexType' || this.#types.isPolymorphic(type))
      return undefined
    return this.#types.models.of(type).text ? undefined : { name: nameOf(element), type }
  }

  #document(operation: ImportedOperation, input: Node[], output: Node[] | undefined): void {
    const { namespace } = this.#service
    const [request, response] = [this.#wrapperOf(input), output && this.#wrapperOf(output)]
    if (!request || (output && !response)) {
      const memberOf = (part: Node): Property =>
        isUntypedMessage(part)
          ? { key: this.#context.keyOf(part), shape: rawXml({ any: true }) }
          : this.#property(part, namespace)
      const objectOf = (parts: Node[]): Shape => ({ kind: 'object', properties: parts.map(memberOf) })
      operation.soap.style = 'bare'
      if (input.length > 0) operation.input = objectOf(input)
      if (output?.length) operation.output = { shape: objectOf(output) }
      return
    }
    operation.soap.request = differing(request.name, { local: operation.name, namespace })
    if (this.#types.membersOf(request.type).keys.size > 0)
      operation.input = ref(this.#types.declared(request.type, true))
    if (!response) return
    operation.soap.response = differing(response.name, { local: `${operation.name}Response`, namespace })
    const { own, keys, slots } = this.#types.membersOf(response.type)
    const [leaf] = keys.size === 1 && own[0]?.local !== undefined ? (slots[0]?.leaves ?? []) : []
    const name = leaf && nameOf(leaf.node)
    if (leaf && name && [response.name.namespace, ''].includes(name.namespace)) {
      const [slot] = slots as [(typeof slots)[number]]
      const { shape, optional } = this.#types.elements.member(slot, name.namespace)
      Object.assign(operation.soap, {
        result: name.local === `${operation.name}Result` ? undefined : name.local,
        qualified: name.namespace === response.name.namespace ? undefined : false,
      })
      operation.output = { shape, optional: optional && slot.max === 1 }
    } else if (keys.size > 0) {
      operation.soap.result = false
      operation.output = { shape: ref(this.#types.declared(response.type, true)) }
    }
  }
}

/** The abstract operation that a bound one is. Overloads are told apart by the names of their inputs. */
function abstractOf(bound: Node, portType: Node): Node | undefined {
  const inputName = (operation: Node): string | undefined => attributeOf(childrenOf(operation, 'input')[0], 'name')
  const named = childrenOf(portType, 'operation').filter(
    (each) => attributeOf(each, 'name') === attributeOf(bound, 'name'),
  )
  const alike = named.filter((each) => isCallback(each) === isCallback(bound))
  return [...alike, ...named].find((each) => inputName(each) === inputName(bound)) ?? named[0]
}

type Wanted = (name: string) => boolean

/** A port type's SOAP bindings, and the wanted operations of the one that is imported. A literal binding comes first. */
function bindingsOf(portType: Node, components: Components, wanted: Wanted): { bindings: Node[]; bound: Node[] } {
  const bindings = components
    .all('binding')
    .filter(
      (each) => soapChildren(each, 'binding').length > 0 && components.referred(each, 'type', 'portType') === portType,
    )
  const chosenIn = (binding: Node | undefined): Node[] =>
    childrenOf(binding, 'operation').filter((each) => wanted(attributeOf(each, 'name') ?? ''))
  return { bindings, bound: chosenIn(bindings.find((binding) => !chosenIn(binding).some(isEncoded)) ?? bindings[0]) }
}

/** Whether any operation that is imported has `use="encoded"`. */
export function hasEncodedOperations(components: Components, wanted: Wanted): boolean {
  return components.all('portType').some((portType) => bindingsOf(portType, components, wanted).bound.some(isEncoded))
}

/** A service for each port type that has a SOAP binding, with the operations that are `wanted`. */
export function servicesOf(context: Context, types: ComplexTypes, wanted: Wanted): BoundService[] {
  return context.components.all('portType').flatMap((portType): BoundService[] => {
    const { bindings, bound } = bindingsOf(portType, context.components, wanted)
    const { local, namespace } = nameOf(portType)
    if (bindings.length === 0) context.warn(portType, `the port type ${local} has no SOAP binding, so it is no service`)
    if (bound.length === 0) return []

    const service = {
      local: escapeXmlName(local),
      namespace: namespace || targetOf(bindings[0] as Node) || 'http://tempuri.org/',
    }
    const reader = new OperationReader(context, types, service)
    const [operations, callbacks] = [new Map<string, ImportedOperation>(), new Map<string, ImportedOperation>()]
    for (const each of bound) {
      const abstract = abstractOf(each, portType)
      const wished = escapeXmlName(attributeOf(each, 'name') ?? '')
      if (!abstract || childrenOf(abstract, 'input', 'output').length === 0) {
        context.warn(each, `the port type has no operation ${wished}, so it is left out`)
        continue
      }
      const named = isCallback(abstract) ? callbacks : operations
      let name = wished
      for (let count = 2; name === 'then' || named.has(name); count++) name = wished + count
      named.set(name, reader.read(name, abstract, each))
    }
    const hasSessions = isTrue(portType, 'usingSession')
    return [
      {
        name: service.local,
        namespace: service.namespace,
        doc: documentationOf(portType),
        operations: [...operations.values()],
        callbacks: [...callbacks.values()],
        hasSessions,
        bindings,
      },
    ]
  })
}

// A `[MessageContract]`: a class whose members are a SOAP message's headers and body.
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { annotated, type Property } from '../../shapes.js'
import type { ClrType } from '../model/program.js'
import type { Reflection } from '../model/reflection.js'
import type { Place } from '../source/syntax.js'
import type { AttributesOf } from '../types/xml-serializer.js'

/** The parts of such a message. */
export interface MessageContract {
  isWrapped: boolean
  wrapper?: { name: string; namespace?: string }
  body: Property[]
  headers: Property[]
}

type PropertyOf = (key: string, type: ClrType, at: Place, attributes: AttributesOf) => Property

/** It is `undefined` for any other type. */
export function messageContractOf(
  type: ClrType,
  reflection: Reflection,
  propertyOf: PropertyOf,
): MessageContract | undefined {
  const [attribute] = reflection.attributesOf(type, 'MessageContract')
  if (!attribute) return undefined
  const isWrapped = attribute.flag('IsWrapped') ?? true
  const wrapper = {
    name: escapeXmlName(attribute.text('WrapperName') ?? type.name),
    namespace: attribute.text('WrapperNamespace'),
  }
  const members = [type, ...reflection.program.ancestorsOf(type)].flatMap((each) => reflection.dataOf(each))
  function partsWith(mark: string): Property[] {
    const parts = members.flatMap((member) =>
      member.attributes(mark).map((own) => ({ member, own, name: own.text('Name') ?? member.name })),
    )
    parts.sort((a, b) => (a.own.number('Order') ?? -1) - (b.own.number('Order') ?? -1) || (a.name < b.name ? -1 : 1))
    return parts.map(({ member, own, name }) => {
      const isHeader = mark === 'MessageHeader'
      const property = propertyOf(
        isHeader ? escapeXmlName(name) : member.name,
        member.type(),
        member.syntax,
        member.attributes,
      )
      const namespace = own.text('Namespace')
      const inner = property.shape.kind === 'nullable' ? property.shape.of : property.shape
      if (namespace !== undefined && namespace !== wrapper.namespace && inner.kind !== 'call')
        reflection.warn(own.place, `the Namespace of ${member.name} is not imported`)
      const xml = {
        namespace: inner.kind === 'call' && (isHeader || namespace !== wrapper.namespace) ? namespace : undefined,
      }
      const wireName = isHeader || name === member.name ? undefined : name
      return {
        ...property,
        doc: member.syntax.doc,
        optional: property.optional && !isHeader,
        shape: annotated(property.shape, { wireName, xml }),
      }
    })
  }
  return {
    isWrapped,
    wrapper: isWrapped ? wrapper : undefined,
    body: partsWith('MessageBodyMember'),
    headers: partsWith('MessageHeader'),
  }
}

// Small schemas that many others import, and that are therefore known without their documents.
import { XML_NAMESPACE, XSD } from '../../formats/xml/syntax/names.js'
import { parseDocument, type Node } from './document.js'

const simple = (name: string, base: string): string =>
  `<simpleType name="${name}"><restriction base="${base}"/></simpleType>`
const attributes = (...names: string[]): string => names.map((name) => `<attribute name="${name}"/>`).join('')
const uses = (...names: string[]): string => names.map((name) => `<attribute ref="${name}"/>`).join('')
const binary = (name: string): string =>
  `<complexType name="${name}"><simpleContent><extension base="${name}">${uses('t:contentType')}</extension></simpleContent></complexType>`
const MIME = attributes('contentType', 'expectedContentTypes') + binary('base64Binary') + binary('hexBinary')

const DEFINITIONS = new Map(
  Object.entries({
    [XML_NAMESPACE]: `${attributes('lang', 'space', 'base', 'id')}
      <attributeGroup name="specialAttrs">${uses('xml:lang', 'xml:space', 'xml:base', 'xml:id')}</attributeGroup>`,
    'http://ws-i.org/profiles/basic/1.1/xsd': simple('swaRef', 'anyURI'),
    'http://www.w3.org/2005/05/xmlmime': MIME,
    'http://www.w3.org/2004/11/xmlmime': MIME,
    'http://www.w3.org/2004/08/xop/include':
      '<element name="Include"><complexType><attribute name="href" type="anyURI" use="required"/></complexType></element>',
    'http://microsoft.com/wsdl/types/': simple('guid', 'string') + simple('char', 'unsignedShort'),
  }),
)

/** Whether a schema of this namespace is known without its document. */
export const isWellKnown = (namespace: string): boolean => DEFINITIONS.has(namespace)

/** The roots of these schemas. */
export function wellKnownSchemas(): Node[] {
  return [...DEFINITIONS].map(([namespace, content]) => {
    const prefix = namespace === XML_NAMESPACE ? '' : ` xmlns:t="${namespace}"`
    const text = `<schema xmlns="${XSD}"${prefix} targetNamespace="${namespace}">${content}</schema>`
    return parseDocument(Buffer.from(text), namespace)
  })
}

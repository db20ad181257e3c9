/** The namespace of the prefix `xml`. */
export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace'
/** The namespace of namespace declarations. */
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/'
/** The namespace of `xsi:nil` and `xsi:type`. */
export const XSI = 'http://www.w3.org/2001/XMLSchema-instance'
/** The namespace of XML Schema. */
export const XSD = 'http://www.w3.org/2001/XMLSchema'

/** The name of an element, an attribute or a type. */
export interface Name {
  local: string
  /** Empty for none. */
  namespace: string
  /** The prefix that the schema asks for. */
  prefix?: string
}

/** Where the contract or the document gives no namespace, any will do. */
export function namespacesAgree(a: string, b: string): boolean {
  return a === b || a === '' || b === ''
}

/** The attribute that takes an element out of the default namespace. */
export const NO_DEFAULT_NAMESPACE = ' xmlns=""'
/** The namespace of SOAP 1.1's encoding. */
export const SOAP_ENCODING = 'http://schemas.xmlsoap.org/soap/encoding/'

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace'
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/'
export const XSI = 'http://www.w3.org/2001/XMLSchema-instance'
export const XSD = 'http://www.w3.org/2001/XMLSchema'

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

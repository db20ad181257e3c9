export type SoapVersion = '1.1' | '1.2'

export interface Version {
  name: SoapVersion
  namespace: string
  mediaType: string
  /** The attribute that says whom a header is for, and its values that mean us. */
  role: string
  ourRoles: string[]
}

const ENVELOPE_12 = 'http://www.w3.org/2003/05/soap-envelope'

export const SOAP_11: Version = {
  name: '1.1',
  namespace: 'http://schemas.xmlsoap.org/soap/envelope/',
  mediaType: 'text/xml',
  role: 'actor',
  ourRoles: ['', 'http://schemas.xmlsoap.org/soap/actor/next'],
}

export const SOAP_12: Version = {
  name: '1.2',
  namespace: ENVELOPE_12,
  mediaType: 'application/soap+xml',
  role: 'role',
  ourRoles: ['', `${ENVELOPE_12}/role/next`, `${ENVELOPE_12}/role/ultimateReceiver`],
}

export const VERSIONS = [SOAP_11, SOAP_12]

/** `declarations` are for the headers. */
export function envelope({ namespace }: Version, body: string, header = '', declarations = ''): string {
  return `<s:Envelope xmlns:s="${namespace}"${declarations}>${header && `<s:Header>${header}</s:Header>`}<s:Body>${body}</s:Body></s:Envelope>`
}

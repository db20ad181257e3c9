/** The name of a version of SOAP. */
export type SoapVersion = '1.1' | '1.2'

/** What differs between the versions of SOAP. */
export interface Version {
  name: SoapVersion
  namespace: string
  mediaType: string
  /** The attribute that says whom a header is for, and its values that mean us. */
  role: string
  ourRoles: string[]
}

const ENVELOPE_12 = 'http://www.w3.org/2003/05/soap-envelope'

/** SOAP 1.1. */
export const SOAP_11: Version = {
  name: '1.1',
  namespace: 'http://schemas.xmlsoap.org/soap/envelope/',
  mediaType: 'text/xml',
  role: 'actor',
  ourRoles: ['', 'http://schemas.xmlsoap.org/soap/actor/next'],
}

/** SOAP 1.2. */
export const SOAP_12: Version = {
  name: '1.2',
  namespace: ENVELOPE_12,
  mediaType: 'application/soap+xml',
  role: 'role',
  ourRoles: ['', `${ENVELOPE_12}/role/next`, `${ENVELOPE_12}/role/ultimateReceiver`],
}

/** Both versions, the older first. */
export const VERSIONS = [SOAP_11, SOAP_12]

/** `declarations` are for the headers. */
export function envelope({ namespace }: Version, body: string, header = '', declarations = ''): string {
  return `<s:Envelope xmlns:s="${namespace}"${declarations}>${header && `<s:Header>${header}</s:Header>`}<s:Body>${body}</s:Body></s:Envelope>`
}

/** An action as it can stand between quotes in an HTTP header. */
export const quotable = (action: string): string => action.replace(/[^ !#-~]/gu, encodeURIComponent)

/** Whether an HTTP header names an action. It may have it with escapes, or as UTF-8, which Node reads as Latin-1. */
export function namesAction(header: string, action: string): boolean {
  if (header === action || !/[^ !#-~]/.test(action)) return header === action
  const escaped = header.replace(/[\x80-\xFF]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`)
  return escaped.replace(/%[\da-f]{2}/g, (escape) => escape.toUpperCase()) === quotable(action)
}

import { carriable } from '../../schemas/values/fault.js'
import { escapeAttribute, escapeText } from '../formats/xml/syntax/escape.js'
import type { Name } from '../formats/xml/syntax/names.js'
import { SOAP_11, VERSIONS, envelope, type Version } from './versions.js'

/** By SOAP 1.2's names. */
export type FaultCode = 'Sender' | 'Receiver' | 'MustUnderstand' | 'VersionMismatch'

export interface SoapFault {
  code: FaultCode
  reason: string
  /** An element. */
  detail?: string
  notUnderstood?: Name[]
}

/** A message that SOAP's own rules refuse. */
export class EnvelopeError extends Error {
  readonly statusCode = 400
  readonly code: string
  readonly fault: SoapFault
  /** The version to answer in, if it is not the request's. */
  readonly version?: Version

  constructor(fault: SoapFault, version?: Version) {
    super(fault.reason)
    this.code = 'FST_FMT_SOAP'
    this.fault = fault
    this.version = version
  }
}

const CODES_11 = {
  Sender: 'Client',
  Receiver: 'Server',
  MustUnderstand: 'MustUnderstand',
  VersionMismatch: 'VersionMismatch',
}

export function faultStatus(version: Version, { code }: SoapFault): number {
  return version !== SOAP_11 && code === 'Sender' ? 400 : 500
}

function naming(tag: string, { local, namespace }: Name): string {
  return namespace === ''
    ? `<${tag} qname="${local}"/>`
    : `<${tag} qname="h:${local}" xmlns:h="${escapeAttribute(namespace)}"/>`
}

export function faultEnvelope(version: Version, { code, reason, detail, notUnderstood = [] }: SoapFault): string {
  const text = escapeText(carriable(reason))
  if (version === SOAP_11) {
    const rest = detail === undefined ? '' : `<detail>${detail}</detail>`
    return envelope(
      version,
      `<s:Fault><faultcode>s:${CODES_11[code]}</faultcode><faultstring>${text}</faultstring>${rest}</s:Fault>`,
    )
  }
  const supported = VERSIONS.toReversed().map(({ namespace }) =>
    naming('s:SupportedEnvelope', { local: 'Envelope', namespace }),
  )
  const header =
    code === 'VersionMismatch'
      ? `<s:Upgrade>${supported.join('')}</s:Upgrade>`
      : notUnderstood.map((name) => naming('s:NotUnderstood', name)).join('')
  const head = `<s:Code><s:Value>s:${code}</s:Value></s:Code><s:Reason><s:Text xml:lang="en">${text}</s:Text></s:Reason>`
  return envelope(
    version,
    `<s:Fault>${head}${detail === undefined ? '' : `<s:Detail>${detail}</s:Detail>`}</s:Fault>`,
    header,
  )
}

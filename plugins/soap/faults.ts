// Faults, and how each version writes them.
import { replaceForbiddenCharacters } from '../../schemas/values/fault.js'
import { escapeAttribute, escapeText } from '../formats/xml/syntax/escape.js'
import type { Name } from '../formats/xml/syntax/names.js'
import { SOAP_11, SOAP_12, VERSIONS, type Version } from './versions.js'

/** By SOAP 1.2's names. */
export type FaultCode = 'Sender' | 'Receiver' | 'MustUnderstand' | 'VersionMismatch' | 'DataEncodingUnknown'

/** A fault that is to be sent. */
export interface SoapFault {
  code: FaultCode
  /** Each is within the one before. SOAP 1.1 has the first in place of the code. */
  subcodes?: Name[]
  reason: string
  /** An element. */
  detail?: string
  /** The detail of a fault in a header, which SOAP 1.1 does not let stand in the Body. */
  headerDetail?: string
  /** The declared fault's name, where its detail's element does not tell it. */
  name?: string
  action?: string
  notUnderstood?: Name[]
}

/** The attribute of a detail that holds such a name. */
export const FAULT_NAME: Name = { local: 'fault', namespace: 'urn:fastify-formats' }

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

/** An error that is the sender's. */
export const refusal = (reason: string, subcode?: Name): EnvelopeError =>
  new EnvelopeError({ code: 'Sender', reason, subcodes: subcode && [subcode] })

const CODES_11: Partial<Record<FaultCode, string>> = { Sender: 'Client', Receiver: 'Server' }

/** The declaration that a QName needs, and the QName. */
function qualified({ local, namespace }: Name): [declaration: string, name: string] {
  return namespace === '' ? ['', local] : [` xmlns:h="${escapeAttribute(namespace)}"`, `h:${local}`]
}

function naming(tag: string, name: Name): string {
  const [declaration, qname] = qualified(name)
  return `<${tag} qname="${qname}"${declaration}/>`
}

function holding(tag: string, name: Name): string {
  const [declaration, qname] = qualified(name)
  return `<${tag}${declaration}>${qname}</${tag}>`
}

/** The header blocks that SOAP 1.2 asks for beside a fault. Its Upgrade is for senders of 1.1 too. */
export function faultHeaders(version: Version, { code, notUnderstood = [] }: SoapFault): string {
  if (code !== 'VersionMismatch')
    return version === SOAP_11 ? '' : notUnderstood.map((name) => naming('s:NotUnderstood', name)).join('')
  const [prefix, declaration] = version === SOAP_11 ? ['u', ` xmlns:u="${SOAP_12.namespace}"`] : ['s', '']
  const supported = VERSIONS.toReversed().map(({ namespace }) =>
    naming(`${prefix}:SupportedEnvelope`, { local: 'Envelope', namespace }),
  )
  return `<${prefix}:Upgrade${declaration}>${supported.join('')}</${prefix}:Upgrade>`
}

/** The Fault element. */
export function faultElement(version: Version, fault: SoapFault): string {
  const { code, subcodes = [], reason, name, detail = version === SOAP_11 ? undefined : fault.headerDetail } = fault
  const text = escapeText(replaceForbiddenCharacters(reason))
  const mark = name === undefined ? '' : ` xmlns:f="${FAULT_NAME.namespace}" f:${FAULT_NAME.local}="${name}"`
  const detailIn = (tag: string): string => (detail === undefined ? '' : `<${tag}${mark}>${detail}</${tag}>`)
  if (version === SOAP_11) {
    const own = subcodes[0] ? holding('faultcode', subcodes[0]) : `<faultcode>s:${CODES_11[code] ?? code}</faultcode>`
    return `<s:Fault>${own}<faultstring>${text}</faultstring>${detailIn('detail')}</s:Fault>`
  }
  const within = subcodes.reduceRight((inner, each) => `<s:Subcode>${holding('s:Value', each)}${inner}</s:Subcode>`, '')
  const head = `<s:Code><s:Value>s:${code}</s:Value>${within}</s:Code><s:Reason><s:Text xml:lang="en">${text}</s:Text></s:Reason>`
  return `<s:Fault>${head}${detailIn('s:Detail')}</s:Fault>`
}

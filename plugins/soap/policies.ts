// What a binding asks of its clients, in the WS-Policy assertions that WCF publishes and reads.
import type { Binding } from './dialects.js'
import type { UsernameTokenOptions } from './security/options.js'

/** What an endpoint speaks, and what it asks for. */
export interface EndpointPolicy {
  bindings: Binding[]
  usernameToken?: UsernameTokenOptions
  /** The names of the services that have the option `session`. */
  inSession?: string[]
}

const POLICY = 'http://schemas.xmlsoap.org/ws/2004/09/policy'
const FRAMING = 'http://schemas.microsoft.com/ws/2006/05/framing/policy'
const SECURITY = 'http://schemas.xmlsoap.org/ws/2005/07/securitypolicy'
/** Only this later version can ask for a digest. */
const SECURITY_12 = 'http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702'

/** The declarations of a WSDL that has policies. */
export const POLICY_DECLARATIONS = ` xmlns:wsp="${POLICY}" xmlns:wsu="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd" xmlns:wsaw="http://www.w3.org/2006/05/addressing/wsdl"`

const ENCODINGS = {
  text: '',
  mtom: `<OptimizedMimeSerialization xmlns="${POLICY}/optimizedmimeserialization"/>`,
  binary: '<BinaryEncoding xmlns="http://schemas.microsoft.com/ws/06/2004/mspolicy/netbinary1"/>',
}

const nested = (name: string, assertions: string, attributes = ''): string =>
  `<sp:${name}${attributes}><wsp:Policy>${assertions}</wsp:Policy></sp:${name}>`

function securityOf({ tcp, addressing }: Binding, token: EndpointPolicy['usernameToken']): string {
  if (!token && !tcp?.tls) return ''
  const conversation = addressing && (!tcp || tcp.tls) && token?.secureConversation
  const namespace = (conversation ? conversation === '1.3' : token?.digest) ? SECURITY_12 : SECURITY
  const declared = ` xmlns:sp="${namespace}"`
  const content = tcp?.clientCertificate ? '><RequireClientCertificate/></SslTransportSecurity' : '/'
  const protection = tcp ? `<SslTransportSecurity xmlns="${FRAMING}"${content}>` : nested('HttpsToken', '')
  const transport = [
    nested('TransportToken', protection),
    nested('AlgorithmSuite', '<sp:Basic256/>'),
    nested('Layout', '<sp:Lax/>'),
    token ? '<sp:IncludeTimestamp/>' : '',
  ]
  // WCF sends a token only where the transport is secure, which for HTTP may be a proxy's work.
  const secured = tcp && !tcp.tls ? '' : nested('TransportBinding', transport.join(''), declared)
  if (!token) return secured
  const always = ` sp:IncludeToken="${namespace}/IncludeToken/AlwaysToRecipient"`
  const username = nested(
    'UsernameToken',
    `${token.digest ? '<sp:HashPassword/>' : ''}<sp:WssUsernameToken10/>`,
    always,
  )
  const byPassword = secured + nested(secured ? 'SignedSupportingTokens' : 'SupportingTokens', username, declared)
  if (!conversation) return byPassword
  const trust = '<sp:MustSupportIssuedTokens/><sp:RequireClientEntropy/><sp:RequireServerEntropy/>'
  const versions =
    nested('Wss11', '', declared) + nested(conversation === '1.3' ? 'Trust13' : 'Trust10', trust, declared)
  const context = nested('SecureConversationToken', nested('BootstrapPolicy', byPassword + versions), always)
  return secured + nested('EndorsingSupportingTokens', context, declared) + versions
}

/** A binding's policy, or `''` if it asks for nothing. */
export function policyOf(binding: Binding, { usernameToken }: EndpointPolicy): string {
  const { name, encoding, addressing, tcp } = binding
  const assertions = [
    ENCODINGS[encoding],
    securityOf(binding, usernameToken),
    tcp?.streamed ? `<Streamed xmlns="${FRAMING}"/>` : '',
    addressing ? '<wsaw:UsingAddressing/>' : '',
  ].join('')
  return (
    assertions &&
    `<wsp:Policy wsu:Id="${name}Policy"><wsp:ExactlyOne><wsp:All>${assertions}</wsp:All></wsp:ExactlyOne></wsp:Policy>`
  )
}

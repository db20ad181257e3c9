// A binding's WS-Policy, as options of `createClient`.
import type { ClientOptions } from '../../client/options.js'
import type { Context } from '../xsd/context.js'
import { attributeOf, descendantsOf, isTrue, type Node } from '../load/document.js'
import { soapChildren } from './services.js'

type Asked = Pick<ClientOptions, 'addressing' | 'encoding' | 'secureConversation' | 'tcp'>

const NOT_SUPPORTED: [assertions: RegExp, what: string][] = [
  [
    /^(WindowsTransportSecurity|(Negotiate|Ntlm)Authentication|(Kerberos|SpnegoContext)Token)$/,
    'Windows authentication',
  ],
  [/^(Symmetric|Asymmetric)Binding$/, 'signing and encryption of messages'],
  [/^(Issued|Saml|X509)Token$/, 'a token other than UsernameToken'],
  [/^RMAssertion$/, 'a reliable session'],
  [/^(ATAssertion|OleTxAssertion)$/, 'a transaction'],
  [/^(CompositeDuplex|OneWay)$/, 'callbacks over HTTP'],
  [/^Addressing200408$/, 'WS-Addressing of 2004'],
]

/** The assertions of the policies in a node, at any depth. Of alternatives, the first counts. */
function assertionsOf(root: Node, definitions: Node[], context: Context): Node[] {
  const policies = definitions.flatMap((each) => each.children.filter(({ local }) => local === 'Policy'))
  const found = new Set(root.children.filter(({ local }) => /^(Policy(Reference)?|UsingAddressing)$/.test(local)))
  for (const node of found) {
    const uri = node.local === 'PolicyReference' ? (attributeOf(node, 'URI') ?? '') : undefined
    const policy = policies.find(
      (each) => uri === `#${attributeOf(each, 'Id')}` || (uri && uri === attributeOf(each, 'Name')),
    )
    if (uri !== undefined && !policy) context.warn(node, `the policy ${uri} is not found`)
    const within = policy ? [policy] : node.local === 'ExactlyOne' ? node.children.slice(0, 1) : node.children
    for (const each of within) if (!isTrue(each, 'Optional')) found.add(each)
  }
  return [...found]
}

/** What a client needs for the binding. It warns of what no option gives. */
export function optionsOfPolicy(binding: Node, definitions: Node[], context: Context): Asked {
  const assertions = assertionsOf(binding, definitions, context)
  const nameOf = ({ local, namespace }: Node): string =>
    local === 'UsingAddressing' && namespace.includes('/2004/08/') ? 'Addressing200408' : local
  const find = (names: RegExp): Node | undefined => assertions.find((each) => names.test(nameOf(each)))
  const title = `the binding ${attributeOf(binding, 'name')}`
  for (const [names, what] of NOT_SUPPORTED) {
    const node = find(names)
    if (node) context.warn(node, `${title} asks for ${what}, which is not supported`)
  }
  const token = find(/^UsernameToken$/)
  const digest = descendantsOf(token, 'HashPassword').length > 0 ? ', with digest: true' : ''
  if (token)
    context.warn(token, `${title} asks for a UsernameToken; set usernameToken in a client or a server${digest}`)

  const conversation = find(/^SecureConversationToken$/)
  const isByPassword = descendantsOf(conversation, 'UsernameToken').length > 0
  if (conversation && !isByPassword)
    context.warn(conversation, `${title} asks for a security context without a UsernameToken, which is not supported`)
  const secureConversation = isByPassword ? (find(/^Trust13$/) ? ('1.3' as const) : true) : undefined

  const isTcp = attributeOf(soapChildren(binding, 'binding')[0], 'transport')?.endsWith('/soap/tcp') === true
  const isBinary = find(/^BinaryEncoding$/) !== undefined
  const addressing = find(/^(Using)?Addressing$/) !== undefined
  if (!isTcp) {
    const encoding = isBinary ? 'binary' : find(/^(OptimizedMimeSerialization|MTOM)$/) && 'mtom'
    return { addressing: addressing || (isBinary ? false : undefined), encoding, secureConversation }
  }
  const tcp = { streamed: find(/^Streamed$/) && true, tls: find(/^SslTransportSecurity$/) && true }
  // Mono publishes no policy for its bindings.
  return {
    addressing: true,
    encoding: isBinary || assertions.length === 0 ? undefined : 'text',
    secureConversation,
    tcp,
  }
}

// The server's side of WS-SecureConversation: it issues, renews and cancels contexts, and checks their signatures.
import { randomBytes, randomUUID } from 'node:crypto'
import { isoText } from '../../../schemas/values/scalars/fast-paths.js'
import { escapeAttribute } from '../../formats/xml/syntax/escape.js'
import { refusal } from '../faults.js'
import { MOST_CONTEXTS, MemoryContexts, type ContextStore, type SecurityContext } from './contexts.js'
import { attributeOf, bytesOf, descendant, textOf, type XmlElement } from './element.js'
import { Denial, WSU, denial } from './names.js'
import type { UsernameTokenOptions } from './options.js'
import type { Security } from './read.js'
import { verifySignature } from './signature.js'
import { ENTROPY_BYTES, TRUST_13, computedKey, entropyElement, tokenReference } from './trust.js'
import type { TrustRequest, TrustVersion } from './trust.js'

/** A context whose key has signed a message. */
export interface ProvenContext {
  id: string
  context: SecurityContext
}

/** Who has sent a message. */
export interface Identity {
  user: string
  /** The message has a UsernameToken that passed. */
  hasPassword: boolean
  proven?: ProvenContext
}

// WCF's defaults.
const FIFTEEN_HOURS = 54_000_000
const ROLLOVER = 300_000
const LEAST_ENTROPY = 16

const newId = (): string => `urn:uuid:${randomUUID()}`
const referenceIn = (element: XmlElement | undefined): XmlElement | undefined =>
  descendant(element, 'SecurityTokenReference', 'Reference')
const invalidRequest = ({ trust }: TrustVersion, reason: string): Error =>
  refusal(reason, { local: 'InvalidRequest', namespace: trust })

/** Throws unless the Body asks for what the action says, and is about the context that has signed it. */
function checkRequest({ type, version, body }: TrustRequest, { hasPassword, proven }: Identity): void {
  const { trust, conversation } = version
  if (type !== 'Cancel' && !hasPassword) throw denial('InvalidSecurity', `${type} needs a UsernameToken`)
  if (type !== 'Issue' && !proven) throw denial('InvalidSecurity', `${type} needs the Signature of its context`)
  if (body?.local !== 'RequestSecurityToken' || body.namespace !== trust)
    throw invalidRequest(version, `the Body must hold a RequestSecurityToken in "${trust}"`)
  if (textOf(descendant(body, 'RequestType')) !== `${trust}/${type}`)
    throw invalidRequest(version, `the RequestType must be "${trust}/${type}"`)
  if ((textOf(descendant(body, 'TokenType')) ?? `${conversation}/sct`) !== `${conversation}/sct`)
    throw invalidRequest(version, `the TokenType must be "${conversation}/sct"`)
  if (type !== 'Issue' && attributeOf(referenceIn(descendant(body, `${type}Target`)), 'URI') !== proven?.id)
    throw invalidRequest(version, `the ${type}Target must be the context that has signed the message`)
}

/** The contexts of one endpoint. */
export class Issuer {
  readonly #store: ContextStore
  readonly #lifetime: number
  readonly #endpoint: string

  constructor({ contexts, maxContexts, contextLifetime }: UsernameTokenOptions, endpoint: string) {
    this.#store = contexts ?? new MemoryContexts(maxContexts ?? MOST_CONTEXTS)
    this.#lifetime = contextLifetime ?? FIFTEEN_HOURS
    this.#endpoint = endpoint
  }

  /** The context of a header that has a SecurityContextToken. It throws unless the context's key has signed the header. */
  async prove({ contextToken: token, signature, timestamp, hasOthers }: Security): Promise<ProvenContext> {
    if (!token || !signature || timestamp?.created === undefined || hasOthers)
      throw denial(
        'InvalidSecurity',
        'beside a SecurityContextToken, the Security header must have only a Timestamp with a Created, and its Signature',
      )
    const [id = '', instance] = ['Identifier', 'Instance'].map((name) => textOf(descendant(token, name)))
    const [named, tokenId] = [
      attributeOf(referenceIn(descendant(signature, 'KeyInfo')), 'URI'),
      attributeOf(token, 'Id', WSU),
    ]
    if (named !== id && (!tokenId || named !== `#${tokenId}`))
      throw denial('InvalidSecurity', "the Signature's KeyInfo must name the SecurityContextToken")

    // A store is never asked for a text that a stranger has made up freely.
    const context = /^urn:uuid:[\da-f-]{36}$/.test(id) ? await this.#store.get(id) : undefined
    const key = context?.keys.find((each) => (each.instance ?? undefined) === instance && each.expires > Date.now())
    if (!key || context?.endpoint !== this.#endpoint) {
      const subcodes = [{ local: 'BadContextToken', namespace: token.namespace }]
      throw new Denial({ code: 'Sender', subcodes, reason: 'the security context is unknown, expired or cancelled' })
    }
    verifySignature(signature, timestamp.element, Buffer.from(key.key, 'base64'))
    return { id, context }
  }

  /** Does what the request asks, and gives the element of its reply's Body. */
  async answer(request: TrustRequest, identity: Identity): Promise<string> {
    checkRequest(request, identity)
    const { type, version, body } = request
    if (type === 'Cancel') await this.cancel(identity.proven?.id as string)
    const content = type === 'Cancel' ? '<t:RequestedTokenCancelled/>' : await this.#grant(request, identity)
    const [declaration, context] = [` xmlns:t="${version.trust}"`, attributeOf(body, 'Context')]
    const response = (attributes: string): string =>
      `<t:RequestSecurityTokenResponse${attributes}${context ? ` Context="${escapeAttribute(context)}"` : ''}>${content}</t:RequestSecurityTokenResponse>`
    return version === TRUST_13
      ? `<t:RequestSecurityTokenResponseCollection${declaration}>${response('')}</t:RequestSecurityTokenResponseCollection>`
      : response(declaration)
  }

  /** Ends a context. */
  async cancel(id: string): Promise<void> {
    await this.#store.delete(id)
  }

  /** Stores a new key, for a new context or for the one that is renewed. */
  async #grant({ type, version, body }: TrustRequest, { user, proven }: Identity): Promise<string> {
    const secret = bytesOf(descendant(body, 'Entropy', 'BinarySecret'))
    if (secret.length < LEAST_ENTROPY)
      throw invalidRequest(version, `the Entropy must have a BinarySecret of ${LEAST_ENTROPY} bytes or more`)
    const bits = textOf(descendant(body, 'KeySize')) ?? '256'
    if (!/^(128|192|256)$/.test(bits)) throw invalidRequest(version, 'the KeySize must be 128, 192 or 256')

    const renewed = type === 'Renew' ? proven : undefined
    const [id, instance, tokenId] = [renewed?.id ?? newId(), renewed && newId(), `uuid-${randomUUID()}-1`]
    const [seed, now] = [randomBytes(ENTROPY_BYTES), Date.now()]
    const expires = now + this.#lifetime
    const key = computedKey(secret, seed, Number(bits)).toString('base64')
    // Calls that were signed before the renewal may still be on their way.
    const earlier = renewed?.context.keys
      .slice(0, 1)
      .map((each) => ({ ...each, expires: Math.min(each.expires, now + ROLLOVER) }))
    await this.#store.set(id, {
      user,
      endpoint: this.#endpoint,
      expires,
      keys: [{ instance, key, expires }, ...(earlier ?? [])],
    })

    const names = `<c:Identifier>${id}</c:Identifier>${instance ? `<c:Instance>${instance}</c:Instance>` : ''}`
    return [
      `<t:TokenType>${version.conversation}/sct</t:TokenType>`,
      `<t:RequestedSecurityToken><c:SecurityContextToken xmlns:c="${version.conversation}" xmlns:u="${WSU}" u:Id="${tokenId}">${names}</c:SecurityContextToken></t:RequestedSecurityToken>`,
      `<t:RequestedAttachedReference>${tokenReference(version, `#${tokenId}`)}</t:RequestedAttachedReference>`,
      `<t:RequestedUnattachedReference>${tokenReference(version, id, instance)}</t:RequestedUnattachedReference>`,
      `<t:RequestedProofToken><t:ComputedKey>${version.trust}/CK/PSHA1</t:ComputedKey></t:RequestedProofToken>`,
      entropyElement(version, seed),
      `<t:Lifetime xmlns:u="${WSU}"><u:Created>${isoText(now)}</u:Created><u:Expires>${isoText(expires)}</u:Expires></t:Lifetime>`,
      `<t:KeySize>${bits}</t:KeySize>`,
    ].join('')
  }
}

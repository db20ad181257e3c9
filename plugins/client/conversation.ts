// A client's side of WS-SecureConversation. It gets a security context when it needs one, renews it, and cancels it.
import { randomBytes } from 'node:crypto'
import { Fault } from '../../schemas/values/fault.js'
import { DEFAULT_LIMITS } from '../../schemas/values/limits.js'
import type { Unpacked } from '../soap/encodings/encodings.js'
import { followHref } from '../formats/xml/read/hrefs.js'
import { readEnvelope } from '../soap/read.js'
import { canonical } from '../soap/security/canonical.js'
import { attributeOf, bytesOf, descendant, readElement, textOf, type XmlElement } from '../soap/security/element.js'
import { WSU } from '../soap/security/names.js'
import { ENTROPY_BYTES, computedKey, entropyElement, tokenReference } from '../soap/security/trust.js'
import type { TrustAction, TrustVersion } from '../soap/security/trust.js'
import type { SigningContext } from '../soap/security/write.js'
import { ServiceError, badReply } from './errors.js'
import { readFault, type ReadFault } from './soap-fault.js'
import type { Incoming } from './transport.js'

/** What a conversation needs of its channel. */
export interface TrustChannel {
  /** Sends a request whose Body has this element. */
  ask(action: TrustAction, body: string, context: SigningContext | undefined): Promise<Incoming>
  unpack(incoming: Incoming): Unpacked
}

interface Context extends SigningContext {
  /** The markup that names the context in a Body. */
  target: string
  /** By our own clock, which may differ from the server's. */
  renewAt: number
  expires: number
}

const KEY_BITS = 256
/** WCF renews a key after this share of its lifetime. */
const RENEWAL = 2 / 3

/** The element of a reply's Body, or its fault. */
function readBody({ bytes, charset }: Unpacked): { element?: XmlElement; fault?: ReadFault } {
  return readEnvelope(
    bytes,
    { mediaType: 'text/xml', charset, limits: DEFAULT_LIMITS },
    {
      followHref,
      choose: (first) => ({
        headers: new Map(),
        understands: () => true,
        readBody(cursor, hasElement) {
          if (!hasElement) return {}
          const body =
            first?.local === 'Fault' ? { fault: readFault(cursor, undefined) } : { element: readElement(cursor) }
          while (cursor.nextChild()) cursor.skip()
          return body
        },
      }),
    },
  ).body
}

function contextIn(reply: XmlElement | undefined, secret: Buffer, version: TrustVersion): Context {
  const response = descendant(reply, 'RequestSecurityTokenResponse') ?? reply
  const at = (...path: string[]): XmlElement | undefined => descendant(response, ...path)
  const token = at('RequestedSecurityToken', 'SecurityContextToken')
  const [id, instance] = ['Identifier', 'Instance'].map((name) => textOf(descendant(token, name)))
  const [seed, bits] = [bytesOf(at('Entropy', 'BinarySecret')), Number(textOf(at('KeySize')) ?? KEY_BITS)]
  const isComputed = textOf(at('RequestedProofToken', 'ComputedKey')) === `${version.trust}/CK/PSHA1`
  const key =
    isComputed && seed.length > 0 && bits <= 2 * KEY_BITS
      ? computedKey(secret, seed, bits)
      : bytesOf(at('RequestedProofToken', 'BinarySecret'))
  if (!token || !id || key.length === 0) throw new Fault('value', 'it has no security context with a key')
  const [created = NaN, expires = NaN] = ['Created', 'Expires'].map((name) =>
    Date.parse(textOf(at('Lifetime', name)) ?? ''),
  )
  const [now, tokenId, target] = [Date.now(), attributeOf(token, 'Id', WSU), tokenReference(version, id, instance)]
  const lifetime = expires - (created || now) || Infinity
  return {
    ...{ key, target, renewAt: now + lifetime * RENEWAL, expires: now + lifetime },
    // WCF may put the whole context into the token, so the token goes back as it came.
    token: canonical(token),
    reference: tokenId ? tokenReference(version, `#${tokenId}`) : target,
  }
}

/** The security context of one client. */
export class Conversation {
  readonly #version: TrustVersion
  readonly #channel: TrustChannel
  /** Each resolves when a call is over. */
  readonly #calls = new Set<Promise<void>>()
  #context?: Context
  #asking?: Promise<Context>

  constructor(version: TrustVersion, channel: TrustChannel) {
    this.#version = version
    this.#channel = channel
  }

  /** The context that it has now, however old. */
  get current(): SigningContext | undefined {
    return this.#context
  }

  /** A context that a call can use. Calls that wait share one request for it. */
  ready(): SigningContext | Promise<SigningContext> {
    if (this.#context && Date.now() < this.#context.renewAt) return this.#context
    return (this.#asking ??= this.#obtain().finally(() => (this.#asking = undefined)))
  }

  /** Keeps `cancel` waiting, until the function that it gives is called. */
  hold(): () => void {
    let release = (): void => {}
    const call = new Promise<void>((resolve) => (release = resolve))
    this.#calls.add(call)
    return () => void (this.#calls.delete(call), release())
  }

  /** The next call gets a new context. */
  forget(): void {
    this.#context = undefined
  }

  /** Forgets the context, if this reply says that the server does not know it. */
  observe(incoming: Incoming, context: SigningContext): void {
    if (incoming.status < 300 || context !== this.#context) return
    try {
      this.#read(incoming)
    } catch (error) {
      const { code, subcode } = error as ServiceError
      if ((subcode ?? code) === 'BadContextToken') this.forget()
    }
  }

  /** Tells the server that the context is no longer needed. If that fails, the context expires by itself. */
  async cancel(): Promise<void> {
    await Promise.all([...this.#calls, this.#asking?.catch(() => undefined)])
    const context = this.#context
    if (!context) return
    await this.#ask('Cancel', `<t:CancelTarget>${context.target}</t:CancelTarget>`, context).catch(() => undefined)
    this.forget()
  }

  async #obtain(): Promise<Context> {
    const old = this.#context && Date.now() < this.#context.expires ? this.#context : undefined
    const secret = randomBytes(ENTROPY_BYTES)
    const content = `${entropyElement(this.#version, secret)}<t:KeySize>${KEY_BITS}</t:KeySize>`
    const incoming = await this.#ask(
      old ? 'Renew' : 'Issue',
      old ? `${content}<t:RenewTarget>${old.target}</t:RenewTarget>` : content,
      old,
    )
    if (old) this.observe(incoming, old)
    const reply = this.#read(incoming)
    try {
      return (this.#context = contextIn(reply, secret, this.#version))
    } catch (error) {
      // Without the reply's text, which may have a part of a key.
      throw badReply({ status: incoming.status }, error)
    }
  }

  #ask(type: TrustAction['type'], content: string, context: Context | undefined): Promise<Incoming> {
    const version = this.#version
    const tokenType = type === 'Cancel' ? '' : `<t:TokenType>${version.conversation}/sct</t:TokenType>`
    const body = `<t:RequestSecurityToken xmlns:t="${version.trust}">${tokenType}<t:RequestType>${version.trust}/${type}</t:RequestType>${content}</t:RequestSecurityToken>`
    return this.#channel.ask({ type, version }, body, context)
  }

  /** The element of a reply's Body. It throws for a fault. */
  #read(incoming: Incoming): XmlElement | undefined {
    const { status } = incoming
    let body: ReturnType<typeof readBody>
    try {
      body = readBody(this.#channel.unpack(incoming))
    } catch (error) {
      throw status < 300
        ? badReply({ status }, error)
        : new ServiceError(`the request for a security context got the status ${status}`, { status })
    }
    if (!body.fault) return body.element
    const { code, subcode, reason = '' } = body.fault
    throw new ServiceError(reason, { status, code, subcode, reason })
  }
}

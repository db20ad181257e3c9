// The channel to a SOAP endpoint in any dialect, over HTTP or net.tcp.
import { randomUUID } from 'node:crypto'
import { DEFAULT_LIMITS, type Limits } from '../../schemas/values/limits.js'
import type { ServiceDefinition } from '../../schemas/vocabulary/service.js'
import { decodeText } from '../formats/charset.js'
import { parseMediaType } from '../formats/media-type.js'
import { BOOLEAN, NAME, OBJECT, STRING, checkOptions, either } from '../formats/options.js'
import { prologOf } from '../formats/xml/write/document.js'
import { Addressing, WSA_DECLARATION, requestHeaders, toHeader } from '../soap/addressing.js'
import { dialectOf } from '../soap/dialects.js'
import { pack, unpack, type Unpacked } from '../soap/encodings/encodings.js'
import { isSecurity } from '../soap/security/read.js'
import { TRUST_13, TRUST_2005, trustActionUri } from '../soap/security/trust.js'
import { securityHeader, timestampHeader, type SigningContext } from '../soap/security/write.js'
import { quotable, SOAP_11, envelope } from '../soap/versions.js'
import { callbackAnswerer } from './callbacks.js'
import { textHeaders, type Channel } from './channel.js'
import { Conversation, type TrustChannel } from './conversation.js'
import { DEFAULT_REPLY_SIZE, isTcp, type CallOptions, type ClientOptions } from './options.js'
import { Pool } from './tcp/pool.js'
import { exchange, incomingOf, type Incoming, type Outgoing, type Sender } from './transport.js'

type Options = ClientOptions & { callbacks?: object }

/** One message that is to be sent. */
interface Draft {
  action: string
  isOneWay?: boolean
  write: () => [body: string, headers: string]
  security: string
}

/** How long a request about a security context may take where the client has no `timeout`, in milliseconds. */
const TRUST_TIMEOUT = 60_000

function checkBinding({
  baseUrl,
  tcp,
  usernameToken: token,
  addressing,
  encoding,
  secureConversation,
  callbacks,
}: Options): void {
  if (token) {
    const given = { ...token, username: token.username ?? null, password: token.password ?? null }
    checkOptions(given, { username: NAME, password: STRING, digest: BOOLEAN }, 'usernameToken')
  }
  if (tcp) checkOptions(tcp, { streamed: BOOLEAN, tls: either(BOOLEAN, OBJECT) }, 'tcp')
  if (isTcp(baseUrl) && (encoding === 'mtom' || addressing === false))
    throw new Error('net.tcp is spoken with addressing, and as binary XML or text')
  if (secureConversation && (!token || addressing === false))
    throw new Error(`the setting "secureConversation" needs ${token ? 'addressing' : 'usernameToken'}`)
  if (callbacks && tcp?.streamed) throw new Error('a streamed net.tcp client cannot have callbacks')
}

/** The channel to a SOAP endpoint. `send` sends the channel's own requests. */
export function channelOf(url: string, options: Options, contract: ServiceDefinition, send: Sender): Channel {
  checkBinding(options)
  const { usernameToken, secureConversation, maxReplySize = DEFAULT_REPLY_SIZE } = options
  const { encoding = isTcp(url) ? 'binary' : 'text' } = options
  const dialect = dialectOf({ ...options, encoding, ...((isTcp(url) || secureConversation) && { addressing: true }) })
  const { version, addressing } = dialect
  const prolog = encoding === 'binary' ? '' : prologOf({ declaration: options.xml?.declaration })

  const unpacked = ({ body, headers }: Incoming, limits: Limits = DEFAULT_LIMITS): Unpacked =>
    unpack(body, parseMediaType(headers.get('content-type') ?? ''), limits, maxReplySize)
  function textOf(incoming: Incoming): string {
    const { bytes, charset } = unpacked(incoming)
    return decodeText(bytes, charset)
  }

  const conversation = secureConversation
    ? new Conversation(secureConversation === '1.3' ? TRUST_13 : TRUST_2005, { ask, unpack: unpacked })
    : undefined
  const securityOf = (context?: SigningContext): string =>
    context ? timestampHeader(version, context) : usernameToken ? securityHeader(usernameToken, version) : ''
  const pool = isTcp(url)
    ? new Pool(url, dialect, options, {
        answer: callbackAnswerer(contract, options, version, () => toHeader(url) + securityOf(conversation?.current)),
        listens: options.callbacks !== undefined,
        // WCF ends a security context with its session.
        onGone: options.tcp?.streamed ? undefined : () => conversation?.forget(),
      })
    : undefined

  function outgoingOf({ action, isOneWay, write, security }: Draft, via = pool): Outgoing {
    const id = addressing && !isOneWay ? `urn:uuid:${randomUUID()}` : undefined
    let isConfidential = usernameToken !== undefined
    let text = ''
    const shown = { request: () => text, reply: textOf }
    function writeEnvelope(): string {
      const [body, declared] = write()
      // Many services take a password or a session's key in a header of their own.
      isConfidential ||= declared !== ''
      const headers = (addressing ? requestHeaders(action, url, id) : '') + security + declared
      return (text = prolog + envelope(version, body, headers, addressing ? WSA_DECLARATION : ''))
    }
    if (via) return { method: 'POST', url, headers: {}, shown, send: via.prepare(writeEnvelope, id) }
    const { type, body } = pack(encoding, version, writeEnvelope, version === SOAP_11 ? undefined : quotable(action))
    const headers = { ...textHeaders(version, action), 'content-type': type }
    return { method: 'POST', url, headers, body, isConfidential, shown }
  }

  async function ask(...[action, body, context]: Parameters<TrustChannel['ask']>): Promise<Incoming> {
    const isCancel = action.type === 'Cancel'
    const security = isCancel || !usernameToken ? securityOf(context) : securityHeader(usernameToken, version, context)
    // WCF tells by a session's first message what the session is for.
    const own = pool && !isCancel ? new Pool(url, dialect, options) : undefined
    const outgoing = outgoingOf(
      { action: trustActionUri(action, 'RST'), write: () => [body, ''], security },
      own ?? pool,
    )
    try {
      return await send(outgoing, { timeout: options.timeout ?? TRUST_TIMEOUT })
    } finally {
      void own?.close()
    }
  }

  /** Waits for a context no longer than the call's own timeout and signal allow. */
  async function contextFor(own: Conversation, call: CallOptions): Promise<SigningContext> {
    let context: SigningContext | undefined
    const wait = async (): Promise<Incoming> => {
      context = await own.ready()
      return incomingOf(204)
    }
    await exchange({ method: 'POST', url, headers: {}, send: wait }, options, call)
    return context as SigningContext
  }

  return {
    request({ action, operation }, write, call = {}) {
      const draft = { action, write, isOneWay: operation.definition.soap?.oneWay }
      if (!conversation) return outgoingOf({ ...draft, security: securityOf() })
      const release = conversation.hold()
      const signed = (context: SigningContext): Outgoing => ({
        ...outgoingOf({ ...draft, security: securityOf(context) }),
        onSettled: (incoming) => (release(), incoming && conversation.observe(incoming, context)),
      })
      const outgoing = contextFor(conversation, call).then(signed)
      outgoing.catch(release)
      return outgoing
    },
    unpack: unpacked,
    understands: (name) => (addressing && Addressing.isHeader(name)) || (!!usernameToken && isSecurity(name)),
    async close() {
      await conversation?.cancel()
      await pool?.close()
    },
  }
}

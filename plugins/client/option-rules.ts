import type { Format } from '../formats/format.js'
import {
  BOOLEAN,
  COUNT,
  FUNCTION,
  NAME,
  NAMES,
  OBJECT,
  STRING,
  among,
  checkOptions,
  either,
} from '../formats/options.js'
import { DIALECT_RULES } from '../soap/dialects.js'
import { isTcp, type ClientOptions } from './options.js'

function checkBinding({ baseUrl, soap, tcp, usernameToken: token, addressing, encoding }: ClientOptions): void {
  if (token) {
    const given = { ...token, username: token.username ?? null, password: token.password ?? null }
    checkOptions(given, { username: NAME, password: STRING, digest: BOOLEAN }, 'usernameToken')
  }
  if (tcp) checkOptions(tcp, { streamed: BOOLEAN, tls: either(BOOLEAN, OBJECT) }, 'tcp')
  if (tcp && !isTcp(baseUrl)) throw new Error('the setting "tcp" needs a baseUrl that starts with net.tcp://')
  if (soap === undefined && (isTcp(baseUrl) || token || addressing || encoding))
    throw new Error('net.tcp, usernameToken, addressing and encoding are for SOAP, so the setting "soap" is needed')
  if (isTcp(baseUrl) && (encoding === 'mtom' || addressing === false))
    throw new Error('net.tcp is spoken with addressing, and as binary XML or text')
}

/** Throws for options that cannot work. */
export function checkClientOptions(options: ClientOptions): void {
  const builtIn = among('json', 'xml', 'form')
  // For a `fetch` of one's own, a path is enough.
  const takesPath = 'location' in globalThis || options.fetch !== undefined
  const isBase = (url: string): boolean =>
    (URL.canParse(url) || (takesPath && /^(\/|$)/.test(url))) && !/[?#]/.test(url)
  checkOptions(
    { ...options, baseUrl: options.baseUrl ?? null },
    {
      baseUrl: [`a URL${takesPath ? ' or a path' : ''} with no query`, (url) => isBase(String(url))],
      format: either(builtIn, ['a Format', (format) => NAME[1]((format as Format | null)?.name)]),
      ...{ default: builtIn, plainText: BOOLEAN, formatOptions: OBJECT, json: OBJECT, xml: OBJECT, form: OBJECT },
      ...{
        soap: STRING,
        ...DIALECT_RULES,
        usernameToken: OBJECT,
        tcp: OBJECT,
        soapHeaders: OBJECT,
        onSoapHeaders: FUNCTION,
        understands: NAMES,
      },
      ...{ onHeaders: FUNCTION, onMismatch: FUNCTION, onExchange: FUNCTION, cookies: BOOLEAN },
      ...{ headers: either(OBJECT, ['a list', Array.isArray]), signal: OBJECT, timeout: COUNT, fetch: FUNCTION },
      ...{ querystring: STRING, script: among('wcf', 'asmx'), maxReplySize: COUNT, limits: OBJECT },
    },
  )
  checkBinding(options)
}

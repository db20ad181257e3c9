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

/** Throws for options that cannot work. */
export function checkClientOptions(options: ClientOptions & { callbacks?: object }): void {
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
      ...{
        default: builtIn,
        plainText: BOOLEAN,
        automatic: BOOLEAN,
        formatOptions: OBJECT,
        json: OBJECT,
        xml: OBJECT,
        form: OBJECT,
      },
      ...{
        soap: STRING,
        ...DIALECT_RULES,
        usernameToken: OBJECT,
        secureConversation: among(true, false, '1.3'),
        tcp: OBJECT,
        callbacks: OBJECT,
        onCallbackError: FUNCTION,
        soapHeaders: OBJECT,
        onSoapHeaders: FUNCTION,
        understands: NAMES,
      },
      ...{ onHeaders: FUNCTION, onMismatch: FUNCTION, onExchange: FUNCTION, cookies: BOOLEAN },
      ...{ headers: either(OBJECT, ['a list', Array.isArray]), signal: OBJECT, timeout: COUNT, fetch: FUNCTION },
      ...{ querystring: STRING, script: among('wcf', 'asmx'), maxReplySize: COUNT, limits: OBJECT },
    },
  )
  const { baseUrl, soap, tcp, usernameToken, addressing, encoding, secureConversation, callbacks } = options
  if ((tcp ?? callbacks) && !isTcp(baseUrl))
    throw new Error(`the setting "${tcp ? 'tcp' : 'callbacks'}" needs a baseUrl that starts with net.tcp://`)
  if (soap === undefined && (isTcp(baseUrl) || usernameToken || addressing || encoding || secureConversation))
    throw new Error('net.tcp, usernameToken, addressing and encoding are for SOAP, so the setting "soap" is needed')
}

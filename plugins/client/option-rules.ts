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
import type { ClientOptions } from './options.js'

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
        soapVersion: among('1.1', '1.2'),
        soapHeaders: OBJECT,
        onSoapHeaders: FUNCTION,
        understands: NAMES,
      },
      ...{ headers: either(OBJECT, ['a list', Array.isArray]), signal: OBJECT, timeout: COUNT, fetch: FUNCTION },
      ...{ maxReplySize: COUNT, limits: OBJECT },
    },
  )
}

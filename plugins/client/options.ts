import type { Limits } from '../../schemas/values/limits.js'
import type { FormOptions } from '../formats/form/format.js'
import type { Format } from '../formats/format.js'
import { BOOLEAN, COUNT, FUNCTION, NAME, OBJECT, STRING, among, checkOptions, either } from '../formats/options.js'
import type { JsonOptions } from '../formats/json/options.js'
import type { SoapVersion } from '../soap/versions.js'
import type { XmlOptions } from '../formats/xml/options.js'

/** The options of one call, which is a method's second argument. `createClient` takes them for every call. */
export interface CallOptions {
  headers?: RequestInit['headers']
  signal?: AbortSignal
  /** In milliseconds, for the whole call. */
  timeout?: number
  /** Values of the SOAP headers that the contract declares. */
  soapHeaders?: Record<string, unknown>
}

/** The options of `createClient`: where the service is, and how to speak to it. */
export interface ClientOptions extends CallOptions {
  baseUrl: string | URL
  /** What is sent, and asked for. Replies are read by their own Content-Type. */
  format?: 'json' | 'xml' | 'form' | Format
  /** The options of a `format` that is not built in. */
  formatOptions?: object
  /** The path of the SOAP endpoint, after `baseUrl`. */
  soap?: string
  soapVersion?: SoapVersion
  /** In bytes, after decompression. */
  maxReplySize?: number
  limits?: Partial<Limits>
  fetch?: typeof fetch
  json?: JsonOptions
  xml?: XmlOptions
  form?: FormOptions
  /** As `wcf()` gives them, so that its result can be spread in. `default` is the format where `format` is not set. */
  default?: string
  plainText?: boolean
}

export const DEFAULT_REPLY_SIZE = 16 * 2 ** 20

export function checkClientOptions(options: ClientOptions): void {
  const builtIn = among('json', 'xml', 'form')
  // In a page, and for a `fetch` of one's own, a path is enough.
  const takesPath = 'location' in globalThis || options.fetch !== undefined
  const isBase = (url: string): boolean =>
    (URL.canParse(url) || (takesPath && /^(\/|$)/.test(url))) && !/[?#]/.test(url)
  checkOptions(
    { ...options, baseUrl: options.baseUrl ?? null },
    {
      baseUrl: [`a URL${takesPath ? ' or a path' : ''} with no query`, (url) => isBase(String(url))],
      format: either(builtIn, ['a Format', (format) => NAME[1]((format as Format | null)?.name)]),
      ...{ default: builtIn, plainText: BOOLEAN, formatOptions: OBJECT, json: OBJECT, xml: OBJECT, form: OBJECT },
      ...{ soap: STRING, soapVersion: among('1.1', '1.2'), soapHeaders: OBJECT },
      ...{ headers: either(OBJECT, ['a list', Array.isArray]), signal: OBJECT, timeout: COUNT, fetch: FUNCTION },
      ...{ maxReplySize: COUNT, limits: OBJECT },
    },
  )
}

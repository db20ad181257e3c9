import type { Limits } from '../../schemas/values/limits.js'
import type { FormOptions } from '../formats/form/format.js'
import type { Format } from '../formats/format.js'
import type { JsonOptions } from '../formats/json/options.js'
import type { DialectOptions } from '../soap/dialects.js'
import type { XmlOptions } from '../formats/xml/options.js'
import type { CallbacksOf, FaultsOf, InputOf, OutputOf } from '../../schemas/vocabulary/service.js'
import type { SecureConversation } from '../soap/security/trust.js'

/** A place where a reply departs from the contract. */
export interface Mismatch {
  /** Such as `GetResult/lines/0/kind`. */
  path: string
  /** What the contract wants there. */
  message: string
  /** What stood there, if that was text. */
  text?: string
}

/** A request or a reply as text, for a log. Passwords, cookies and tokens are masked. */
export interface ShownMessage {
  headers: Record<string, string>
  body: string
}

/** One request with its reply. There is no reply after a network failure. */
export interface ShownExchange {
  request: ShownMessage & { method: string; url: string }
  reply?: ShownMessage & { status: number }
}

/** The options of one call, which is a method's second argument. `createClient` takes them for every call. */
export interface CallOptions {
  headers?: RequestInit['headers']
  signal?: AbortSignal
  /** In milliseconds, for the whole call. */
  timeout?: number
  /** Values of the SOAP headers that the contract declares. */
  soapHeaders?: Record<string, unknown>
  /** Is given the headers of a SOAP reply or fault, by local name. Those that the contract declares are decoded. */
  onSoapHeaders?: (headers: Record<string, unknown>) => void
  /** Is given the HTTP headers and the status of each reply. */
  onHeaders?: (headers: Headers, status: number) => void
  /** Lets the client go on where a reply departs from the contract. It is told of each place, and may throw. */
  onMismatch?: (mismatch: Mismatch) => void
  /** In Node: is given each request and its reply as text, for debugging. */
  onExchange?: (exchange: ShownExchange) => void
}

/** How a client speaks net.tcp. */
export interface TcpClientOptions {
  /** For a server whose `TransferMode` is `Streamed`. */
  streamed?: boolean
  /** Asks for the upgrade to TLS. An object has options of Node's `tls.connect`, such as `ca`. */
  tls?: boolean | object
}

/** The options of `createClient`: where the service is, and how to speak to it. */
export interface ClientOptions extends CallOptions, DialectOptions {
  /** Of HTTP, or in Node of net.tcp. */
  baseUrl: string | URL
  /** What is sent, and asked for. Replies are read by their own Content-Type. */
  format?: 'json' | 'xml' | 'form' | Format
  /** The options of a `format` that is not built in. */
  formatOptions?: object
  /** The path of the SOAP endpoint, after `baseUrl`. */
  soap?: string
  /** Sends a UsernameToken with each SOAP call. With `digest`, the password itself is not sent. */
  usernameToken?: { username: string; password: string; digest?: boolean }
  /** With `usernameToken`: the client gets a security context, and signs its calls with that. */
  secureConversation?: SecureConversation
  tcp?: TcpClientOptions
  /** Is given what a callback's handler throws, and why a callback was refused. The default is `process.emitWarning`. */
  onCallbackError?: (error: unknown) => void
  /** The operations with a `uriTemplate` belong to a script service of this kind. */
  script?: 'wcf' | 'asmx'
  /** The local names of reply headers that may have `mustUnderstand`, beside those that the contract declares. */
  understands?: string[]
  /** In Node: the client keeps the cookies that the server sets, and sends them with later calls. */
  cookies?: boolean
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
  automatic?: boolean
  querystring?: string
}

/** The second argument of a callback's handler. */
export interface CallbackContext<Callback> {
  /** The SOAP headers, by local name. */
  headers: Record<string, unknown>
  /** Ends the callback with one of its faults. */
  fail: <Name extends keyof FaultsOf<Callback>>(name: Name, detail: FaultsOf<Callback>[Name], reason?: string) => never
}

/** The option `callbacks` of `createClient`: handlers for the callbacks of a service. */
export type CallbackHandlers<Service> = {
  [Name in keyof CallbacksOf<Service>]?: (
    input: InputOf<CallbacksOf<Service>[Name]>,
    context: CallbackContext<CallbacksOf<Service>[Name]>,
  ) => CallbacksOf<Service>[Name] extends { output: object }
    ? OutputOf<CallbacksOf<Service>[Name]> | Promise<OutputOf<CallbacksOf<Service>[Name]>>
    : unknown
}

/** The default of `maxReplySize`, in bytes. */
export const DEFAULT_REPLY_SIZE = 16 * 2 ** 20

/** Whether a URL is one of net.tcp. */
export const isTcp = (url: string | URL): boolean => /^net\.tcp:/i.test(String(url))

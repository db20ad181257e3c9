import type { AddressInfo } from 'node:net'
import type { TlsOptions } from 'node:tls'
import { BOOLEAN, COUNT, FUNCTION, NAME, OBJECT, PATH, checkOptions, type Rule } from '../../formats/options.js'
import { TCP_NAME, dialectOf, type Binding } from '../../soap/dialects.js'
import { DICTIONARY_SIZE } from '../../soap/framing/codec.js'

/** The limits of a net.tcp port. */
export interface TcpLimits {
  /** The largest message, in bytes. The default is `soap.bodyLimit`, or else the app's. */
  bodyLimit: number
  /** The bytes of all the strings that a client adds to a session's dictionary. The default is 65,536. */
  maxDictionarySize: number
  /** The default is 1,000. */
  maxConnections: number
  /** The calls in flight on one connection. At this many, 32 by default, it is not read from. */
  maxCalls: number
  /** Milliseconds with no call in flight and no whole message, after which a session is ended. The default is 10 minutes. */
  idleTimeout: number
  /** Milliseconds from connecting to the preamble's end, with the TLS handshake. The default is 30 seconds. */
  preambleTimeout: number
}

/** A service's net.tcp endpoint. Services may share a port; its settings are those of the first. */
export interface TcpOptions extends Partial<TcpLimits> {
  /** The default is `'127.0.0.1'`. */
  host?: string
  /** With 0 the system chooses one, which `onListen` is told. */
  port: number
  /** The path in the endpoint's address, which takes no prefix. The default is `soap.path`, or else `/`. */
  path?: string
  /** The endpoint's address in the WSDL, for use behind a proxy. */
  address?: string
  /** The WSDL says that messages are streamed. Both modes are taken in any case. */
  streamed?: boolean
  /** Milliseconds that a callback waits for its answer. The default is one minute. */
  callbackTimeout?: number
  /** The options of Node's `tls.createServer`, such as `key` and `cert`. Every client must then ask for TLS. */
  tls?: TlsOptions
  /** Is called once the port is open. */
  onListen?: (address: AddressInfo) => void
}

/** The limits that are not set. */
export const DEFAULT_TCP_LIMITS: Omit<TcpLimits, 'bodyLimit'> = {
  maxDictionarySize: DICTIONARY_SIZE,
  maxConnections: 1000,
  maxCalls: 32,
  idleTimeout: 600_000,
  preambleTimeout: 30_000,
}

const PORT: Rule = ['a port number', (port) => port === 0 || (COUNT[1](port) && (port as number) < 2 ** 16)]
/** The rule for a timer's time. Node takes a longer time for 1 ms. */
export const TIME: Rule = [
  'milliseconds, from 1 to 2,147,483,647',
  (time) => COUNT[1](time) && (time as number) < 2 ** 31,
]

/** Throws for options that cannot work. */
export function checkTcpOptions(options: TcpOptions): void {
  const rules = {
    ...{ host: NAME, port: PORT, path: PATH, address: NAME, streamed: BOOLEAN, tls: OBJECT, onListen: FUNCTION },
    ...{ bodyLimit: COUNT, maxDictionarySize: COUNT, maxConnections: COUNT, maxCalls: COUNT },
    ...{ idleTimeout: TIME, preambleTimeout: TIME, callbackTimeout: TIME },
  }
  checkOptions({ ...options, port: options.port ?? null }, rules, 'tcp')
}

/** The binding that the WSDL has for it. */
export function tcpBindingOf({ streamed, tls }: TcpOptions): Binding {
  const clientCertificate = tls?.requestCert === true && tls.rejectUnauthorized !== false
  return {
    ...dialectOf({ encoding: 'binary' }),
    name: TCP_NAME,
    tcp: { streamed, tls: tls !== undefined, clientCertificate },
  }
}

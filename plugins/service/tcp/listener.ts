// A net.tcp port, which opens and closes with the app.
import { once } from 'node:events'
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net'
import { setTimeout } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { SchemaError } from '../../../schemas/values/fault.js'
import { cached } from '../../../schemas/values/objects.js'
import { pathKey } from '../../soap/addressing.js'
import type { Site } from '../soap/site.js'
import { Connection } from './connection.js'
import { DEFAULT_TCP_LIMITS, type TcpOptions } from './options.js'
import type { Port } from './preamble.js'
import { tlsUpgrade } from './tls.js'

/** The options that each endpoint of a port has for itself. */
const OWN = new Set(['path', 'address', 'streamed', 'callbackTimeout', 'onListen'])

const hostOf = ({ host = '127.0.0.1' }: TcpOptions): string => host

class Listener {
  readonly #options: TcpOptions
  readonly #port: Port
  readonly #server: Server
  readonly #connections = new Set<Connection>()
  /** Those whose client has not left. Only they count against `maxConnections`. */
  readonly #live = new Set<Connection>()
  /** Those whose client has left while calls were in flight, with the oldest first. */
  readonly #left = new Set<Connection>()
  #closed?: Promise<unknown>

  constructor({ instance, options: { bodyLimit } }: Site, options: TcpOptions) {
    const { tls } = options
    const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined))
    const limits = {
      ...DEFAULT_TCP_LIMITS,
      bodyLimit: bodyLimit ?? instance.initialConfig.bodyLimit ?? 2 ** 20,
      ...given,
    }
    this.#options = options
    this.#port = { limits, sites: new Map(), log: instance.log, upgradeToTls: tls && tlsUpgrade(tls, instance.log) }
    this.#server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => this.#accept(socket))

    // Not `onListen`, whose errors are only logged. The hooks of the scopes around have run by now.
    instance.addHook('onReady', () => this.#open())
    // Calls should end before any `onClose` hook takes away what they use. But a `preClose` hook has only so long.
    const patience = (instance.initialConfig.pluginTimeout || 60_000) / 2
    instance.addHook('preClose', async () =>
      Promise.race([this.#close(), setTimeout(patience, undefined, { ref: false })]),
    )
    instance.addHook('onClose', async () => this.#close())
  }

  add(site: Site, options: TcpOptions): void {
    const differs = ([key, value]: [string, unknown]): boolean =>
      !OWN.has(key) && value !== undefined && !isDeepStrictEqual(value, this.#options[key as keyof TcpOptions])
    const [differing] = Object.entries(options).find(differs) ?? []
    if (differing) throw new SchemaError(`tcp.${differing} must be as the port's first service has it, or be left out`)
    if (/[:*]/.test(site.instance.prefix)) throw new SchemaError('tcp cannot serve a prefix that has parameters')
    const path = options.path ?? site.options.path ?? '/'
    for (const key of new Set([path, options.address ?? path].map(pathKey))) {
      if (this.#port.sites.has(key))
        throw new SchemaError(`another service has the tcp path ${path}; to share it, they must share soap.path too`)
      this.#port.sites.set(key, site)
    }
  }

  async #open(): Promise<void> {
    const { log } = this.#port
    await once(this.#server.listen({ host: hostOf(this.#options), port: this.#options.port }), 'listening')
    this.#server.on('error', (error) => log.error({ err: error }, 'net.tcp could not take a connection'))
    const address = this.#server.address() as AddressInfo
    log.info(`net.tcp listening at ${address.address}, port ${address.port}`)
    for (const site of new Set(this.#port.sites.values())) {
      site.tcpPort = address.port
      site.options.tcp?.onListen?.(address)
    }
  }

  #accept(socket: Socket): void {
    const { maxConnections } = this.#port.limits
    // Those beyond the limit are told so, and those beyond twice the limit dropped.
    if (this.#live.size >= maxConnections * 2) return void socket.destroy()
    const connection = new Connection(socket, this.#port, () => {
      if (!this.#live.delete(connection)) return
      const [oldest] = this.#left.add(connection)
      if (this.#left.size > maxConnections && this.#left.delete(oldest as Connection)) void oldest?.close()
    })
    this.#connections.add(connection)
    void connection.gone.then(() =>
      [this.#connections, this.#live, this.#left].forEach((set) => set.delete(connection)),
    )
    connection.start(this.#live.add(connection).size > maxConnections)
  }

  async #close(): Promise<void> {
    if (this.#server.listening) this.#server.close()
    await (this.#closed ??= Promise.all([...this.#connections].map((connection) => connection.close())))
  }
}

/** By the app's server, which all its scopes share, and then by host and port. */
const listeners = new WeakMap<object, Map<string, Listener>>()

/** Serves a site on a port. */
export function addTcpEndpoint(site: Site, options: TcpOptions): void {
  const known = cached(listeners, site.instance.server, () => new Map<string, Listener>())
  cached(known, `${hostOf(options)} ${options.port}`, () => new Listener(site, options)).add(site, options)
}

// A client's socket, from connecting to the end of its preamble.
import { connect, isIP, type Socket } from 'node:net'
import { connect as secure } from 'node:tls'
import { excerpt } from '../../../schemas/values/fault.js'
import type { SessionLimits } from '../../soap/framing/codec.js'
import { RecordReader } from '../../soap/framing/reader.js'
import { FAULTS, FramingError, MODE, RECORD, UPGRADE, outOfPlace, sizedRecord } from '../../soap/framing/records.js'
import type { FramingRecord } from '../../soap/framing/records.js'
import { ServiceError, badReply } from '../errors.js'
import type { TcpClientOptions } from '../options.js'

/** An endpoint, and what is asked of it. */
export interface Target {
  url: string
  isStreamed: boolean
  encoding: number
  tls: TcpClientOptions['tls']
  limits: SessionLimits
}

/** What a socket tells its session. */
export interface Listener {
  opened(): void
  took(record: FramingRecord): void
  /** The first call is the cause. */
  failed(error: Error): void
  closed(): void
}

/** The status of an error on net.tcp, which has none of its own. */
export const TCP_STATUS = 500
const DEFAULT_PORT = 808

function refusalOf({ data }: FramingRecord): ServiceError {
  const subcode = excerpt(data.toString().replace(FAULTS, ''), 100)
  const hint = subcode === 'UpgradeInvalid' ? '; tcp.tls must be set if it has TLS, and only then' : ''
  const facts = { status: TCP_STATUS, code: 'FST_FMT_FRAMING', subcode }
  return new ServiceError(`the server ended the connection with the fault ${subcode}${hint}`, facts)
}

function failureOf(error: unknown): ServiceError {
  if (error instanceof ServiceError) return error
  if (!(error instanceof FramingError) || error.fault !== 'MaxMessageSizeExceededFault')
    return badReply({ status: TCP_STATUS }, error)
  const facts = { status: TCP_STATUS, code: 'FST_FMT_REPLY_TOO_LARGE' }
  return new ServiceError(`the reply is larger than maxReplySize: ${error.message}`, facts)
}

/** Gives the records that follow the preamble. */
export class FramedSocket {
  socket: Socket
  readonly #target: Target
  readonly #listener: Listener
  readonly #reader: RecordReader
  readonly #host: string
  #awaited?: number

  constructor(target: Target, listener: Listener) {
    const { url, isStreamed, encoding, tls, limits } = target
    const { hostname, port } = new URL(url)
    this.#target = target
    this.#listener = listener
    this.#reader = new RecordReader(limits.bodyLimit)
    this.#host = hostname.replace(/^\[|\]$/g, '')
    this.#awaited = tls ? RECORD.upgradeResponse : RECORD.preambleAck
    this.socket = this.#heed(connect({ host: this.#host, port: Number(port || DEFAULT_PORT), noDelay: true }))
    this.socket.write(
      Buffer.concat([
        Buffer.of(RECORD.version, 1, 0, RECORD.mode, isStreamed ? MODE.streamed : MODE.duplex),
        sizedRecord(RECORD.via, url),
        Buffer.of(RECORD.knownEncoding, encoding),
        tls ? sizedRecord(RECORD.upgradeRequest, UPGRADE.tls) : Buffer.of(RECORD.preambleEnd),
      ]),
    )
  }

  #heed(socket: Socket): Socket {
    return socket
      .on('data', this.#onData)
      .on('error', (error) => this.#listener.failed(error))
      .on('close', () => this.#listener.closed())
  }

  readonly #onData = (chunk: Buffer): void => {
    this.#reader.push(chunk)
    try {
      for (let record; (record = this.#reader.next(this.#awaited === undefined));) this.#take(record)
    } catch (error) {
      this.#listener.failed(failureOf(error))
      this.socket.destroy()
    }
  }

  #take(record: FramingRecord): void {
    if (record.type === RECORD.fault) throw refusalOf(record)
    if (this.#awaited === undefined) return this.#listener.took(record)
    if (record.type !== this.#awaited) throw outOfPlace(record.type)
    if (record.type === RECORD.upgradeResponse) return this.#upgrade()
    this.#awaited = undefined
    this.#listener.opened()
  }

  #upgrade(): void {
    // Bytes that came in the clear must not pass for encrypted ones.
    if (this.#reader.hasBytes) throw new Error('the server did not wait for the upgrade')
    const [host, { tls }] = [this.#host, this.#target]
    const options = { host, servername: isIP(host) ? undefined : host, ...(tls === true ? {} : tls) }
    this.#awaited = RECORD.preambleAck
    this.socket = this.#heed(secure({ ...options, socket: this.socket.off('data', this.#onData) } as object))
    this.socket.once('secureConnect', () => this.socket.write(Buffer.of(RECORD.preambleEnd)))
  }
}

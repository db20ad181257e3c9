// The upgrade of a connection to TLS. Node's TLS server does it, because only that server obeys all the options: a
// `TLSSocket` that is made by hand asks for a client's certificate, but serves the client whatever the answer is.
import type { Socket } from 'node:net'
import { createServer, type TLSSocket, type TlsOptions } from 'node:tls'
import type { FastifyBaseLogger } from 'fastify'
import { SchemaError } from '../../../schemas/values/fault.js'

/** Starts the handshake. If it succeeds, `onSecure` is called. If it fails, the socket is destroyed. */
export type UpgradeToTls = (socket: Socket, onSecure: (socket: TLSSocket) => void) => void

/** A connection's two ends, which its plain socket and its TLS socket share. */
const endsOf = (socket: Socket): string => `${socket.localAddress} ${socket.remoteAddress} ${socket.remotePort}`

/** Makes the upgrade of one port. It throws for options that cannot work. */
export function tlsUpgrade(options: TlsOptions, log: FastifyBaseLogger): UpgradeToTls {
  if (!options.pfx && !(options.key && options.cert)) throw new SchemaError('tcp.tls needs a key and a cert, or a pfx')
  const waiting = new Map<string, (socket: TLSSocket) => void>()
  const server = createServer(options, (socket) => {
    const onSecure = waiting.get(endsOf(socket))
    if (onSecure) onSecure(socket)
    else socket.destroy()
  })
  server.on('tlsClientError', (error, socket) => {
    log.warn({ err: error, certificateError: socket.authorizationError }, 'net.tcp: a TLS handshake failed')
    socket.destroy()
  })
  return (socket, onSecure) => {
    const ends = endsOf(socket)
    waiting.set(ends, onSecure)
    socket.once('close', () => waiting.get(ends) === onSecure && waiting.delete(ends))
    server.emit('connection', socket)
  }
}

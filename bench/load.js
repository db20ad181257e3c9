// A small HTTP load generator for loopback. It does little enough that the server is what is measured.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'

export async function startServer(name, kind) {
  const child = fork(new URL('servers.js', import.meta.url), [name, kind], {
    execArgv: [...process.execArgv, '--expose-gc'],
  })
  const [url] = await once(child, 'message')
  const ask = async (question) => (child.send(question), (await once(child, 'message'))[0])
  return { url, ask, stop: () => child.disconnect() }
}

export function requestBytes({ headers, body, path = '/' }) {
  const lines = Object.entries({ host: '127.0.0.1', ...headers, 'content-length': Buffer.byteLength(body) }).map(
    (header) => header.join(': '),
  )
  return Buffer.concat([Buffer.from(`POST ${path} HTTP/1.1\r\n${lines.join('\r\n')}\r\n\r\n`), Buffer.from(body)])
}

/** Sends one request after another until `isOver`, or until the server closes the connection. */
function converse(port, nextRequest, isOver, statuses) {
  return new Promise((resolve, reject) => {
    let remaining = 0
    let closing = false
    const onData = (length, buffer) => {
      if (remaining === 0) {
        const head = buffer.toString('latin1', 0, buffer.indexOf('\r\n\r\n') + 4)
        remaining = head.length + Number(/content-length: (\d+)/i.exec(head)[1])
        closing = head.includes('connection: close')
        statuses[head.slice(9, 12)] = (statuses[head.slice(9, 12)] ?? 0) + 1
      }
      remaining -= length
      if (remaining > 0) return
      if (closing || isOver()) socket.destroy()
      else socket.write(nextRequest())
    }
    const socket = connect({
      host: '127.0.0.1',
      port,
      noDelay: true,
      onread: { buffer: Buffer.alloc(2 ** 16), callback: onData },
    })
    socket.on('error', reject).on('close', resolve).write(nextRequest())
  })
}

/** Gives how often each status came. */
export async function load(url, nextRequest, milliseconds, connections = 50) {
  const start = performance.now()
  const isOver = () => performance.now() - start > milliseconds
  const statuses = {}
  const connection = async () => {
    while (!isOver()) await converse(new URL(url).port, nextRequest, isOver, statuses)
  }
  await Promise.all(Array.from({ length: connections }, connection))
  return statuses
}

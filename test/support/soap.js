// Small services for the tests of SOAP's shapes, faults and bindings.
import Fastify from 'fastify'
import formats from 'fastify-formats'
import { createClient } from 'fastify-formats/client'
import { defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import { V11, V12 } from './service.js'

export const wrap = (body, header = '', version = V11) =>
  `<s:Envelope xmlns:s="${version}">${header && `<s:Header>${header}</s:Header>`}<s:Body>${body}</s:Body></s:Envelope>`

export const WSA = 'http://www.w3.org/2005/08/addressing'

/** WS-Addressing's headers for `Op`. One that is null is left out. */
export function addressed(given) {
  return Object.entries({ Action: 'urn:s/S/Op', MessageID: 'urn:m:1', ...given })
    .map(([name, value]) =>
      value === null ? '' : `<a:${name} xmlns:a="${WSA}" s:mustUnderstand="1">${value}</a:${name}>`,
    )
    .join('')
}

export const contractOf = (operations, more) => defineService({ name: 'S', namespace: 'urn:s', operations, ...more })

/** A service whose operation `Op` runs `handler`. `seen` gathers its inputs, and `logs` the log's lines. */
export async function serveOne(
  operation,
  { handler = () => {}, settings = {}, soap, tcp, server, before, more, session } = {},
) {
  const [seen, logs] = [[], []]
  const app = Fastify({ logger: { stream: { write: (line) => logs.push(line) } }, ...server })
  const contract = contractOf({ Op: operation }, more)
  await app.register(formats, settings)
  await before?.(app)
  const Op = {
    ...(typeof handler === 'object' && handler),
    handler: (input, ...rest) => (seen.push(input), (handler.handler ?? handler)(input, ...rest)),
  }
  let port
  tcp &&= { port: 0, onListen: (address) => (port = address.port), ...tcp }
  await app.register(service, { contract, soap: { path: '/soap', ...soap }, tcp, session, handlers: { Op } })
  await app.ready()

  function post(body, { header, version = V11, url = '/soap', headers } = {}) {
    const type = version === V12 ? 'application/soap+xml' : 'text/xml'
    return app.inject({
      method: 'POST',
      url,
      payload: wrap(body, header, version),
      headers: { 'content-type': type, ...headers },
    })
  }
  const sent = []
  async function fetch(url, { method, headers, body }) {
    sent.push(body)
    const reply = await app.inject({
      method,
      url,
      headers: Object.fromEntries(headers),
      payload: body && Buffer.from(body),
    })
    return new Response(reply.rawPayload, { status: reply.statusCode, headers: reply.headers })
  }
  return {
    ...{ app, contract, seen, logs, sent, post, port },
    tcpClient: (options) =>
      createClient(contract, { baseUrl: `net.tcp://127.0.0.1:${port}`, soap: '/soap', ...options }),
    call: (members = '', options) => post(`<Op xmlns="urn:s">${members}</Op>`, options),
    client: (options) => createClient(contract, { baseUrl: '', soap: '/soap', fetch, xml: settings.xml, ...options }),
    wsdl: async () => (await app.inject('/soap?wsdl')).body,
  }
}

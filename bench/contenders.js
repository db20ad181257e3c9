// What each server of the HTTP benchmark is sent, and what it must answer.
import assert from 'node:assert/strict'
import { XMLParser } from 'fast-xml-parser'
import { codec } from 'fastify-formats'
import { bsonFormat } from 'fastify-formats/bson'
import { createClient } from 'fastify-formats/client'
import { jsonFormat } from 'fastify-formats/json'
import { xmlFormat } from 'fastify-formats/xml'
import { startServer } from './load.js'
import { DOTNET, Shop, schemas, valueOf } from './rows.js'

const FORMATS = { json: jsonFormat, xml: xmlFormat, bson: bsonFormat }

/** An echo of rows of one kind, which must come back byte for byte. */
export function echoOf(server, kind, name, rows, texts) {
  const [type] = FORMATS[name].mediaTypes
  const options = server === 'wcf' ? DOTNET[name] : {}
  const body = Buffer.from(codec(FORMATS[name], schemas[kind], options).encode(valueOf(kind, rows, texts)))
  return {
    start: () => startServer(server, kind),
    request: { headers: { 'content-type': type, accept: type }, body },
    check: (bytes) => assert.equal(bytes.toString('latin1'), body.toString('latin1')),
  }
}

/** Plain Fastify on the rich rows' JSON. */
export function nearestOf(rows, texts) {
  const { request } = echoOf('plain', 'rich', 'json', rows, texts)
  const check = (bytes) => assert.deepEqual(JSON.parse(bytes), JSON.parse(request.body))
  return { start: () => startServer('plain', 'nearest'), request, check }
}

/** A SOAP 1.1 call that echoes the rich rows, as our client sends it. */
export async function soapOf(start, rows, texts) {
  const order = valueOf('rich', rows, texts)
  let request
  const capture = async (url, { headers, body }) => {
    request = { headers: Object.fromEntries(headers), body: Buffer.from(body) }
    return new Response('', { status: 503 })
  }
  await createClient(Shop, { ...DOTNET, baseUrl: 'http://127.0.0.1', soap: '/', fetch: capture })
    .Echo({ order })
    .catch(() => {})
  const parser = new XMLParser({ removeNSPrefix: true, parseTagValue: false })
  const check = (bytes) => {
    const lines = parser.parse(bytes).Envelope.Body.EchoResponse.EchoResult.Lines.Line
    assert.deepEqual(
      lines.map(({ Sku, State }) => [Sku, State]),
      order.Lines.map(({ Sku, State }) => [Sku, State]),
    )
  }
  return { start, request, check }
}

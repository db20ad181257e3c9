// Clients that know only our WSDL.
import { readdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import t from 'tap'
import { run, serve } from './tools.js'

const Text = Type.String()
const Parcel = Type.Object({ label: Text, grams: Type.Integer(), tags: Type.Array(Text) }, { title: 'Parcel' })
const faults = { Lost: { detail: Type.Object({ label: Text }, { title: 'Loss' }) } }
const weighing = { input: Type.Object({ parcel: Parcel, extra: Type.Integer() }), output: Parcel, faults }

const Post = defineService({
  name: 'Post',
  namespace: 'urn:post',
  operations: {
    wrapped: weighing,
    unqualified: { ...weighing, soap: { qualified: false, action: '', result: 'return' } },
    bare: { input: Type.Object({ sent: Parcel }), output: Type.Object({ kept: Parcel }), soap: { style: 'bare' } },
    announce: { input: Type.Object({ text: Text }), soap: { oneWay: true } },
    stamp: {
      input: Type.Object({ label: Text }),
      output: Text,
      soap: { headers: { Clerk: Text }, replyHeaders: { Trace: Text } },
    },
  },
})

// WS-I has all the operations of a binding in one style.
const Scales = defineService({
  name: 'Scales',
  namespace: 'urn:scales',
  soap: { style: 'rpc' },
  operations: { weigh: weighing },
})

async function start(t) {
  const announced = []
  const weigh = ({ parcel, extra }, _request, _reply, fail) =>
    extra < 0 ? fail('Lost', { label: parcel.label }, 'it is lost') : { ...parcel, grams: parcel.grams + extra }
  const handlers = {
    wrapped: weigh,
    unqualified: weigh,
    bare: ({ sent }) => ({ kept: sent }),
    announce: ({ text }) => void announced.push(text),
    stamp({ label }, { soap }, reply) {
      reply.soapHeader('Trace', `SOAP ${soap.version}`)
      return `${label} by ${soap.headers.Clerk ?? 'nobody'}`
    },
  }
  const app = Fastify()
  // These clients cannot speak net.tcp, and must pass over its port and its policy.
  await app.register(service, { contract: Post, soap: '/post', tcp: { port: 0 }, handlers })
  await app.register(service, { contract: Scales, soap: '/scales', handlers: { weigh } })
  return { url: await serve(t, app), announced }
}

const expected = ['1.1', '1.2'].flatMap((version) => [
  'wrapped|<a&b>|11|x,y',
  'unqualified|<a&b>|12|x,y',
  'bare|<a&b>|10|x,y',
  'rpc|<a&b>|13|x,y',
  `headers|card by ann|SOAP ${version}`,
  'no header|card by nobody',
  'fault|it is lost|<a&b>',
  'rpc fault|it is lost|<a&b>',
])

t.test("Java's wsimport", async (t) => {
  const { url, announced } = await start(t)
  const folder = t.testdir()
  for (const name of ['post', 'scales']) {
    // The extensions are SOAP 1.2, and headers that are no part of an operation's own message.
    const options = ['-extension', '-XadditionalHeaders', '-Xnocompile', '-p', name, '-d', folder]
    const { stdout } = await run('wsimport', [...options, `${url}/${name}?wsdl`])
    const complaints = stdout.match(/^\[(WARNING|ERROR)\].*/gm) ?? []
    t.strictSame(
      complaints.filter((line) => !/non-standard SOAP 1.2 binding|"EndpointReference"/.test(line)),
      [],
    )
  }
  const sources = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.java'))
    .map((file) => join(folder, file))
  const classes = ['-cp', [folder, '/usr/share/java/jaxws-rt.jar'].join(delimiter)]
  await run('javac', [...classes, '-d', folder, ...sources, 'test/interop/java/Client.java'])
  const { stdout } = await run('java', [...classes, 'Client'])
  t.strictSame(stdout.trim().split('\n'), expected)
  t.strictSame(announced, ['hello', 'hello'])
})

t.test("PHP's SoapClient", async (t) => {
  const { url, announced } = await start(t)
  const { stdout } = await run('php', ['test/interop/php/client.php', url])
  t.strictSame(stdout.trim().split('\n'), expected)
  t.strictSame(announced, ['hello', 'hello'])
})

// A real WSDL may have a thousand types that each lead to the next.
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { codec } from 'fastify-formats'
import { bsonFormat } from 'fastify-formats/bson'
import { createClient } from 'fastify-formats/client'
import { formFormat } from 'fastify-formats/form'
import { jsonFormat } from 'fastify-formats/json'
import { Int64, Lazy, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'

const LENGTH = 3000
const types = Array.from({ length: LENGTH }, (_, n) =>
  Type.Object({ id: Int64(), next: Type.Optional(Lazy(() => types[(n + 1) % LENGTH])) }, { title: `Link${n}` }),
)
const chain = (length) => (length === 0 ? { id: 0n } : { id: BigInt(length), next: chain(length - 1) })

for (const format of [jsonFormat, xmlFormat, formFormat, bsonFormat]) {
  t.test(`${format.name} reads and writes them, deeper than what is built ahead`, async (t) => {
    const { encode, decode } = codec(format, types[0], { limits: { depth: 100 } })
    t.strictSame(decode(encode(chain(80))), chain(80))
    const loop = chain(80)
    loop.next.next = loop
    t.throws(() => encode(loop), /cyclic/)
  })
}

t.test('a service of them starts, is called and is described', async (t) => {
  const operations = { Echo: { input: Type.Object({ link: types[0] }), output: types[0] } }
  const contract = defineService({ name: 'Chain', namespace: 'urn:chain', operations })
  const app = Fastify().register(service, { contract, handlers: { Echo: ({ link }) => link }, soap: '/soap' })
  t.teardown(() => app.close())
  const client = createClient(contract, { baseUrl: await app.listen({ host: '127.0.0.1', port: 0 }), soap: '/soap' })
  t.strictSame(await client.Echo({ link: chain(20) }), chain(20))
  const { body } = await app.inject('/soap?wsdl')
  t.equal(body.match(/<xs:complexType name="Link\d+"><xs:sequence>/g).length, LENGTH)
})

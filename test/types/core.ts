import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats, { codec, type Format } from 'fastify-formats'
import { Nullable } from 'fastify-formats/schemas'
import xml, { xmlFormat } from 'fastify-formats/xml'
import { expectType } from './expect.js'

declare module 'fastify-formats' {
  interface FormatOptions {
    tsv: { separator?: string }
  }
}

const app = Fastify().withTypeProvider<TypeBoxTypeProvider>()
const Book = Type.Object({ Title: Type.String({ xml: { attribute: true } }), Year: Nullable(Type.Integer()) })

await app.register(formats, { default: 'xml', xml: { indent: 2 }, form: false, tsv: { separator: ';' } })
await app.register(xml, { strict: true, declaration: true })
// @ts-expect-error an unknown setting
await app.register(formats, { automatik: false })
// @ts-expect-error an option of the wrong type
await app.register(formats, { xml: { declaration: 'yes' } })

app.post(
  '/',
  { schema: { body: Book, response: { 200: Book } }, config: { formats: { request: ['xml'] } } },
  async (request, reply) => {
    expectType<{ Title: string; Year: number | null }>()(request.body)
    expectType<string>()(reply.format())
    expectType<string[] | string | false>()(request.types())
    // @ts-expect-error the reply keeps its contract after format()
    void reply.format('xml').send({ Title: 1 })
    return reply.format('xml').send(request.body)
  },
)
app.get('/', { config: { formats: false } }, () => 1)
// @ts-expect-error a setting of the wrong type on a route
app.get('/', { config: { formats: { strict: 'yes' } } }, () => 1)

const tsv: Format<{ separator?: string }> = {
  name: 'tsv',
  mediaTypes: ['text/tsv'],
  writer: (contract, { separator }) =>
    contract.kind === 'list' ? (value) => (value as unknown[]).join(separator) : undefined,
}
app.addFormat(tsv)
// @ts-expect-error a format needs media types
app.addFormat({ name: 'tsv' })

expectType<string>()(codec(xmlFormat, Book, { indent: 2 }).encode({ Title: '', Year: null }))
expectType<{ Title: string; Year: number | null }>()(codec(xmlFormat, Book).decode(''))

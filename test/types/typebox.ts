import Fastify from 'fastify'
import { codec, type FormatsTypeProvider } from 'fastify-formats'
import { ServiceError, createClient } from 'fastify-formats/client'
import service from 'fastify-formats/service'
import { Bytes, Converted, DateTime, DateTimeOffset, Decimal, Enumeration, Extend } from 'fastify-formats/typebox'
import { Int64, Nullable, Variants, defineService, type ServiceDefinition } from 'fastify-formats/typebox'
import { AnyAttributes, Choice, DateTimeText, Flags, HexBytes, JsonText, QName, RawXml } from 'fastify-formats/typebox'
import { xmlFormat } from 'fastify-formats/xml'
import { Type, type Static } from 'typebox'
import { expectType } from './expect.js'

const Shape = Type.Object({ label: Type.String(), note: Type.Optional(Type.String()) }, { title: 'Shape' })
const Circle = Extend(Shape, { radius: Type.Number() }, { title: 'Circle' })
const Square = Extend(Shape, { side: Int64() }, { title: 'Square' })
const All = Type.Object({
  at: Nullable(DateTime()),
  local: DateTimeOffset(),
  id: Type.Optional(Int64({ minimum: '1' })),
  sums: Type.Array(Decimal()),
  raw: Bytes(),
  state: Enumeration({ Off: 0, On: 5 }),
  round: Variants([Circle, Square], { discriminator: 'kind' }),
  any: Variants({ Shape, Circle }, { discriminator: 'kind' }),
  words: Converted(Type.String(), { decode: (text) => text.split(' '), encode: (words) => words.join(' ') }),
})

// `Static` is what TypeBox's own provider gives.
declare const all: Static<typeof All>
expectType<Date | null>()(all.at)
expectType<number>()(all.local.offsetMinutes)
expectType<bigint | undefined>()(all.id)
expectType<string[]>()(all.sums)
expectType<Uint8Array>()(all.raw)
expectType<'Off' | 'On'>()(all.state)
expectType<string[]>()(all.words)
expectType<string | undefined>()(all.round.note)
if (all.round.kind === 'Square') expectType<bigint>()(all.round.side)
if (all.any.kind === 'Circle') expectType<number>()(all.any.radius)

expectType<Date | null | undefined>()(codec(xmlFormat, Type.Partial(All)).decode('').at)
expectType<{ side: bigint }>()(codec(xmlFormat, Type.Pick(Square, ['side'])).decode(''))
expectType<Date>()(codec(xmlFormat, DateTime()).decode(''))
expectType<unknown>()(codec(xmlFormat, { type: 'string' }).decode(''))

// @ts-expect-error annotations are typed
Type.String({ xml: { atribute: true } })
// @ts-expect-error annotations are typed
Type.Object({}, { order: 'first' })
// @ts-expect-error annotations are typed
DateTime({ wireName: 1 })

const Length = Type.Codec(Type.String())
  .Decode((text) => text.length)
  .Encode((length) => 'x'.repeat(length))
const params = Type.Object({ length: Length })
const app = Fastify().withTypeProvider<FormatsTypeProvider>()
app.get('/:length', { schema: { params, response: { 200: params } } }, (request) => {
  expectType<number>()(request.params.length)
  return request.params
})

const Shapes = defineService({
  name: 'Shapes',
  namespace: 'urn:shapes',
  operations: {
    Get: {
      method: 'GET',
      url: '/:id',
      input: Type.Object({ id: Int64() }),
      output: Square,
      faults: { Gone: { status: 410, detail: DateTime() } },
    },
    List: { method: 'GET', url: '/', output: Type.Array(Circle), queryable: true },
  },
})
export const definition: ServiceDefinition = Shapes
await app.register(service, {
  contract: Shapes,
  handlers: {
    Get: ({ id }, _request, _reply, fail) => (id < 0n ? fail('Gone', new Date()) : { label: '', side: id }),
    // @ts-expect-error a member is missing
    List: () => [{ label: '' }],
  },
})

const client = createClient(Shapes, { baseUrl: '' })
expectType<bigint>()((await client.Get({ id: 1n })).side)
expectType<{ radius: number }[]>()(await client.List().select('radius'))
declare const error: unknown
if (ServiceError.isFault(error, Shapes)) expectType<Date>()(error.detail)

const Document = Type.Object({
  step: Choice({ Say: Type.String(), At: DateTime() }),
  may: Flags({ Read: 1, Write: 2 }),
  held: JsonText(Type.Object({ id: Int64() })),
  texts: Type.Tuple([RawXml({ xml: { any: true } }), QName(), DateTimeText()]),
  hex: HexBytes(),
  others: AnyAttributes(),
})
const document = codec(xmlFormat, Document).decode('')
expectType<{ Say: string } | { At: Date }>()(document.step)
expectType<('Read' | 'Write')[]>()(document.may)
expectType<{ id: bigint }>()(document.held)
expectType<[string, string, string]>()(document.texts)
expectType<Uint8Array>()(document.hex)
expectType<Record<string, string>>()(document.others)

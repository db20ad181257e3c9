import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats, { codec, wcf, type FormatsTypeProvider } from 'fastify-formats'
import {
  Bytes,
  Converted,
  DateTime,
  Decimal,
  Enumeration,
  Extend,
  Int64,
  Nullable,
  Variants,
} from 'fastify-formats/schemas'
import { AnyAttributes, Choice, DateTimeText, Flags, HexBytes, JsonText, QName, RawXml } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import { expectType } from './expect.js'

const Shape = Type.Object({ label: Type.String() }, { title: 'Shape' })
const Circle = Extend(Shape, { radius: Type.Number() }, { title: 'Circle' })
const Square = Extend(Shape, { side: Int64() }, { title: 'Square' })
const body = Type.Object({
  at: Nullable(DateTime()),
  id: Type.Optional(Int64()),
  sum: Decimal(),
  raw: Bytes(),
  state: Enumeration({ Off: 0, On: 5 }),
  round: Variants([Circle, Square], { discriminator: 'kind' }),
  any: Variants({ Shape, Circle }, { discriminator: 'odata.type' }),
  words: Converted(Type.String(), { decode: (text) => text.split(' '), encode: (words) => words.join(' ') }),
})

const app = Fastify()
await app.register(formats, { ...wcf({ namespace: 'A' }), strict: true })

app.withTypeProvider<TypeBoxTypeProvider>().post('/', { schema: { body } }, ({ body }) => {
  expectType<Date | null>()(body.at)
  expectType<bigint | undefined>()(body.id)
  expectType<string>()(body.sum)
  expectType<Uint8Array>()(body.raw)
  expectType<'Off' | 'On'>()(body.state)
  expectType<string[]>()(body.words)
  if (body.round.kind === 'Square') expectType<bigint>()(body.round.side)
  if (body.any['odata.type'] === 'Circle') expectType<number>()(body.any.radius)
  expectType<string>()(body.round.label)
})

const Length = Type.Transform(Type.String())
  .Decode((text) => text.length)
  .Encode((length) => 'x'.repeat(length))
const params = Type.Object({ length: Length })
app
  .withTypeProvider<FormatsTypeProvider>()
  .get('/:length', { schema: { params, response: { 200: params } } }, (request) => {
    expectType<number>()(request.params.length)
    return request.params
  })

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

const Tree = Type.Recursive((Self) => Choice({ leaf: Int64(), kids: Type.Array(Self) }))
const tree = codec(xmlFormat, Tree).decode('')
if ('kids' in tree) for (const kid of tree.kids) if ('leaf' in kid) expectType<bigint>()(kid.leaf)

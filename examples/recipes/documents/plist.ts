// An Apple property list: each value is an element that is named after its type, to any depth.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { Bytes, Choice, DateTimeText, Int64 } from 'fastify-formats/schemas'

const DOCTYPE = '<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">'

const Value = Type.Recursive((Self) =>
  Choice({
    // A dict has no element for an entry: it is a list in which a key comes before each value.
    key: Type.String(),
    dict: Type.Array(Self),
    array: Type.Array(Self),
    string: Type.String(),
    integer: Int64(),
    real: Type.Number(),
    // DateTime would write milliseconds, which a property list does not have.
    date: DateTimeText(),
    data: Bytes(),
    true: Type.Object({}),
    false: Type.Object({}),
  }),
)

const Plist = Type.Object({ version: Type.String({ xml: { attribute: true } }), value: Value }, { title: 'plist' })

/** Takes a property list at `POST /settings`, and writes it again. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, {
    default: 'xml',
    xml: { declaration: true, doctype: DOCTYPE, indent: 2, selfClosing: true },
  })
  app.post('/settings', { schema: { body: Plist, response: { 200: Plist } } }, async ({ body }) => body)
  return app
}

// An Atom entry whose content is XHTML, which the handler gets as a string of markup.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { RawXml } from 'fastify-formats/schemas'

const Content = Type.Object({
  type: Type.Literal('xhtml', { xml: { attribute: true } }),
  // Well-formed, but not sanitised: clean it before a browser sees it.
  markup: RawXml({ xml: { text: true } }),
})
const Entry = Type.Object(
  { id: Type.String(), title: Type.String(), content: Content },
  { title: 'entry', xml: { namespace: 'http://www.w3.org/2005/Atom' } },
)

/** Takes an entry at `POST /entries`, and writes it again. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, { default: 'xml' })
  app.post('/entries', { schema: { body: Entry, response: { 200: Entry } } }, async ({ body }) => body)
  return app
}

// A podcast's RSS 2.0 feed, with members from three other namespaces.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { Rfc822DateTime } from 'fastify-formats/schemas'

const ATOM = 'http://www.w3.org/2005/Atom'
const DC = 'http://purl.org/dc/elements/1.1/'
const ITUNES = 'http://www.itunes.com/dtds/podcast-1.0.dtd'
const attribute = { xml: { attribute: true } }

const Item = Type.Object({
  title: Type.String(),
  guid: Type.Object({
    isPermaLink: Type.Boolean({ ...attribute, default: true }),
    value: Type.String({ xml: { text: true } }),
  }),
  pubDate: Type.Optional(Rfc822DateTime()),
  enclosure: Type.Optional(
    Type.Object({ url: Type.String(attribute), length: Type.Integer(attribute), type: Type.String(attribute) }),
  ),
  creator: Type.Optional(Type.String({ xml: { namespace: DC, prefix: 'dc' } })),
  duration: Type.Optional(Type.String({ xml: { namespace: ITUNES, prefix: 'itunes' } })),
})

const Channel = Type.Object({
  title: Type.String(),
  link: Type.String(),
  // A namesake of the member above, so it needs a key of its own.
  self: Type.Optional(
    Type.Object(
      { href: Type.String(attribute), rel: Type.String(attribute) },
      { xml: { name: 'link', namespace: ATOM, prefix: 'atom' } },
    ),
  ),
  description: Type.String(),
  // Declare both images: the iTunes member would take a plain <image> where a feed has no other.
  image: Type.Optional(Type.Object({ url: Type.String() })),
  cover: Type.Optional(
    Type.Object({ href: Type.String(attribute) }, { xml: { name: 'image', namespace: ITUNES, prefix: 'itunes' } }),
  ),
  explicit: Type.Optional(Type.Boolean({ xml: { namespace: ITUNES, prefix: 'itunes' } })),
  items: Type.Array(Item, { xml: { name: 'item', wrapped: false } }),
})

const Rss = Type.Object({ version: Type.Literal('2.0', attribute), channel: Channel }, { title: 'rss' })

/** Takes a feed at `POST /feed`, and answers with the members that it knows. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, {
    default: 'xml',
    xml: { declaration: true, indent: 2, mediaTypes: ['application/rss+xml'] },
  })
  app.post('/feed', { schema: { body: Rss, response: { 200: Rss } } }, async ({ body }) => body)
  return app
}

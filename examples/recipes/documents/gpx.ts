// A GPX 1.1 track, whose extensions pass through though the app knows none of them.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { AnyAttributes, DateTimeText, Decimal, RawXml } from 'fastify-formats/schemas'

const XSI = 'http://www.w3.org/2001/XMLSchema-instance'
const attribute = { xml: { attribute: true } }
const unwrapped = { xml: { wrapped: false } }

const Point = Type.Object({
  // A number near zero would be written as 1e-7, which GPX does not allow.
  lat: Decimal({ ...attribute, minimum: -90, maximum: 90 }),
  lon: Decimal({ ...attribute, minimum: -180, maximum: 180 }),
  ele: Type.Optional(Decimal()),
  time: Type.Optional(DateTimeText()),
  extensions: Type.Optional(RawXml()),
})
const Track = Type.Object({
  name: Type.Optional(Type.String()),
  extensions: Type.Optional(RawXml()),
  trkseg: Type.Array(Type.Object({ trkpt: Type.Array(Point, unwrapped) }), unwrapped),
})
const Gpx = Type.Object(
  {
    version: Type.Literal('1.1', attribute),
    creator: Type.String(attribute),
    schemaLocation: Type.Optional(Type.String({ xml: { attribute: true, namespace: XSI, prefix: 'xsi' } })),
    attributes: AnyAttributes(),
    trk: Type.Array(Track, unwrapped),
  },
  { title: 'gpx', xml: { namespace: 'http://www.topografix.com/GPX/1/1' } },
)

/** Takes tracks at `POST /tracks`, and writes them again under its own name as the creator. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, {
    default: 'xml',
    xml: { declaration: true, indent: 2, mediaTypes: ['application/gpx+xml'] },
  })
  app.post('/tracks', { schema: { body: Gpx, response: { 200: Gpx } } }, async ({ body }) => ({
    ...body,
    creator: 'example.org',
  }))
  return app
}

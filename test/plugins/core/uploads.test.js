import multipart from '@fastify/multipart'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import { Bytes, DateTime, Int64, Nullable } from 'fastify-formats/schemas'
import t from 'tap'

const file = (...bytes) => new Blob([Uint8Array.from(bytes)])
const json = (value) => ({ json: JSON.stringify(value) })
const keyValues = { attachFieldsToBody: 'keyValues', limits: { fileSize: 2 ** 25 } }

async function encoded(fields) {
  const chunks = []
  for (const [name, value] of fields) {
    const [rest, content] =
      value instanceof Blob
        ? ['; filename="f"\r\nContent-Type: application/octet-stream', new Uint8Array(await value.arrayBuffer())]
        : [value.json ? '\r\nContent-Type: application/json' : '', value.json ?? value]
    chunks.push(`--b\r\nContent-Disposition: form-data; name="${name}"${rest}\r\n\r\n`, content, '\r\n')
  }
  return Buffer.concat([...chunks, '--b--'].map((chunk) => Buffer.from(chunk)))
}

const ORDERS = {
  before: async (app, options) => app.register(multipart, options).register(formats),
  after: async (app, options) => app.register(formats).register(multipart, options),
  'after, with no await': (app, options) => void app.register(formats).register(multipart, options),
}

for (const [order, setUp] of Object.entries(ORDERS)) {
  async function upload(body, fields, { options = keyValues, schema, ...route } = {}) {
    const app = Fastify()
    const loaded = setUp(app, options)
    if (loaded) await loaded
    let seen
    app.post('/', { schema: { body, ...schema }, ...route }, async (request) => ((seen = request.body), {}))
    const headers = { 'content-type': 'multipart/form-data; boundary=b' }
    const response = await app.inject({ method: 'POST', url: '/', headers, payload: await encoded(fields) })
    return response.statusCode === 200 ? seen : response.json()
  }

  // A documented limit: that version tells a validator nothing of its request, and such a route has no hook of ours.
  const skip = order.includes('await') && Fastify().version === '5.0.0'
  t.test(`the multipart plugin is registered ${order}`, { skip }, async (t) => {
    const Photo = Type.Object({
      taken: DateTime(),
      id: Int64(),
      code: Type.String(),
      place: Type.Object({ town: Type.String(), plan: Bytes() }),
      tags: Type.Array(Type.String()),
      shared: Type.Boolean(),
      draft: Type.Boolean(),
      stars: Nullable(Type.Integer()),
      picture: Bytes({ wireName: 'Picture' }),
      more: Type.Array(Bytes()),
    })
    const fields = [
      ...Object.entries({ taken: '2024-02-29T12:00', id: '9007199254740993', code: '007', 'place.town': 'Oslo' }),
      ...Object.entries({ 'place[plan]': file(9), tags: 'one', shared: 'on', stars: '', Picture: file(0, 255) }),
      ...[file(1), file(2)].map((each) => ['more', each]),
    ]
    const photo = {
      ...{ taken: new Date('2024-02-29T12:00Z'), id: 9007199254740993n, code: '007', tags: ['one'] },
      ...{ place: { town: 'Oslo', plan: Uint8Array.of(9) }, shared: true, draft: false, stars: null },
      ...{ picture: Uint8Array.of(0, 255), more: [Uint8Array.of(1), Uint8Array.of(2)] },
    }
    t.strictSame(await upload(Photo, fields), photo)
    t.strictSame(await upload({ content: { 'multipart/form-data': { schema: Photo } } }, fields), photo)
    t.strictSame(await upload(Photo, fields, { schema: { params: Type.Object({}) } }), photo)
    t.match(await upload(Photo, [['taken', 'soon']]), { code: 'FST_FMT_INVALID_VALUE', message: /^body\/taken / })
    t.match(await upload(Type.Object({ a: Type.String() }), [['a', file(1)]]), { statusCode: 400, message: /body\/a/ })

    const Choices = Type.Object({ a: Type.Optional(Bytes()), b: Nullable(Bytes()), c: Type.Array(Bytes()) })
    const none = ['a', 'b', 'c'].map((name) => [name, file()])
    t.strictSame(await upload(Choices, none), { b: null, c: [] }, 'no file was chosen')
    t.match(await upload(Type.Object({ a: Bytes() }), none), { statusCode: 400, message: /body\/a/ })

    const Note = Type.Partial(Type.Object({ text: Type.String() }))
    const Notes = Type.Partial(
      Type.Object({ one: Note, many: Type.Array(Note), sums: Type.Record(Type.String(), Int64()) }),
    )
    const blobs = Object.entries({ one: '{"text":"a"}', many: '[{},{}]', sums: '{"a":1}' }).map(([name, text]) => [
      name,
      new Blob([text]),
    ])
    t.strictSame(await upload(Notes, blobs), { one: { text: 'a' }, many: [{}, {}], sums: { a: 1n } })
    t.match(await upload(Notes, [['one', file(1)]]), { statusCode: 400, message: /body\/one must be an object/ })
    t.strictSame(await upload(Notes, [['one', file()]]), {})
    const Group = Type.Object({ g: Type.Optional(Type.Object({ scan: Bytes(), n: Type.Integer() })) })
    t.strictSame(
      await upload(Group, Object.entries({ 'g.scan': file(), 'g.n': '' })),
      {},
      'a group that was not filled in',
    )

    const Loose = Type.Object({ at: DateTime(), any: Type.Unknown(), object: Type.Unsafe({ type: 'object' }) })
    const loose = Object.entries({ at: '2024-01-01', any: file(1), object: file(2), other: file(3), text: 'x' })
    t.strictSame(await upload(Loose, loose), {
      ...{ at: new Date('2024-01-01'), text: 'x' },
      ...{ any: Buffer.of(1), object: Buffer.of(2), other: Buffer.of(3) },
    })

    const Parts = Type.Object({
      meta: Type.Object({ at: DateTime() }),
      one: Type.Array(Type.Integer()),
      two: Type.Array(Int64()),
    })
    const parts = Object.entries({ meta: json({ at: '2024-01-01T01:00+01:00' }), one: json([1]), two: json([1, 2]) })
    t.strictSame(await upload(Parts, parts), { meta: { at: new Date('2024-01-01') }, one: [1], two: [1n, 2n] })

    const Meta = Type.Object({ meta: Type.Object({ id: Int64(), n: Type.Integer() }) })
    const blob = (text) => [['meta', new Blob([text])]]
    t.strictSame(await upload(Meta, blob('{"id":9007199254740993,"n":1}')), { meta: { id: 9007199254740993n, n: 1 } })
    t.match(await upload(Meta, blob('PNG')), { statusCode: 400, message: /^body\/meta .*a file that is no JSON/ })

    const large = new Uint8Array(12e6).fill(7)
    const { a } = await upload(Type.Object({ a: Bytes() }), [['a', new Blob([large])]])
    t.equal(Buffer.compare(a, large), 0, 'a large file')

    if (order.includes('await')) return
    let plain
    const preValidation = async ({ body }) => void (plain = structuredClone(body))
    await upload(Photo, fields, { preValidation })
    t.match(plain, { taken: '2024-02-29T12:00:00.000Z', Picture: 'AP8=', shared: true })
  })
}

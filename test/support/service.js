import { Type } from '@sinclair/typebox'
import { DateTime, Int64, Nullable, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import { appWith } from './app.js'
import { Note } from './samples.js'

export const V11 = 'http://schemas.xmlsoap.org/soap/envelope/'
export const V12 = 'http://www.w3.org/2003/05/soap-envelope'

export const Everything = Type.Object({
  key: Type.String(),
  words: Type.Array(Type.String()),
  since: Type.Optional(DateTime()),
  id: Nullable(Int64(), { wireName: 'Id' }),
  near: Type.Optional(Note),
  note: Type.Optional(Note),
})
const byId = Type.Object({ id: Type.Integer({ minimum: 1 }) })

export const Notes = defineService({
  name: 'Notes',
  namespace: 'http://example.org/notes/',
  headers: { Tenant: Type.Integer() },
  operations: {
    Get: {
      method: 'GET',
      url: '/notes/:id',
      input: byId,
      output: Note,
      faults: { Gone: { status: 410, detail: Type.Object({ At: DateTime() }) } },
    },
    List: { method: 'GET', url: '/notes', output: Type.Array(Note) },
    Add: {
      method: 'POST',
      url: '/notes',
      input: Type.Object({ note: Note }),
      body: 'note',
      output: Type.String(),
      status: 201,
    },
    Remove: { method: 'DELETE', url: '/notes/:id', input: byId },
    Search: {
      method: 'QUERY',
      url: '/search',
      input: Type.Object({ like: Note }),
      body: 'like',
      output: Nullable(Note),
    },
    Echo: { method: 'PUT', url: '/echo/:key', input: Everything, body: 'note', output: Everything },
  },
})

const failure = (statusCode, message) => Object.assign(new Error(message), { statusCode })

export const handlers = {
  Get({ id }, request, reply, fail) {
    if (id === 410) fail('Gone', { At: new Date(0), secret: 1 }, 'it was removed')
    if (id > 400) throw failure(id === 411 ? 410 : id, 'a < b')
    return { Id: id, Text: request.soap ? JSON.stringify(request.soap) : 'web', secret: 1 }
  },
  async *List() {
    yield { Id: 1, Text: 'one' }
  },
  Add: ({ note }) => note.Text,
  Remove: () => 'ignored',
  Search: ({ like }) => (like.Id === 0 ? null : like),
  Echo: (input) => input,
}

export function notesApp({ settings = {}, before = () => {}, ...options } = {}) {
  return appWith(settings, async (scope) => {
    // Early versions of Fastify 5 do not have this method.
    if (!scope.supportedMethods.includes('QUERY')) scope.addHttpMethod('QUERY', { hasBody: true })
    await before(scope)
    await scope.register(service, {
      contract: Notes,
      soap: '/soap',
      ...options,
      handlers: { ...handlers, ...options.handlers },
    })
  })
}

export const envelope = (version, body, header) =>
  `<e:Envelope xmlns:e="${version}" xmlns="${Notes.namespace}">${header ? `<e:Header>${header}</e:Header>` : ''}<e:Body>${body}</e:Body></e:Envelope>`

export function call(app, version, body, { header, headers, url = '/soap' } = {}) {
  const type = version === V12 ? 'application/soap+xml' : 'text/xml'
  return app.inject({
    method: 'POST',
    url,
    payload: envelope(version, body, header),
    headers: { 'content-type': type, ...headers },
  })
}

// A directory in XML, JSON and Atom, with an AtomPub service document and a help page.
import { Type, type Static } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats from 'fastify-formats'
import atom, { type AtomEntry, type AtomFeed, type AtomService } from 'fastify-formats/atom'
import help from 'fastify-formats/help'
import { DateTime } from 'fastify-formats/schemas'

const File = Type.Object(
  { Name: Type.String({ examples: ['report.pdf'] }), Size: Type.Integer({ minimum: 0 }), Changed: DateTime() },
  { title: 'File' },
)
type File = Static<typeof File>

const files: File[] = [
  { Name: 'Q&A <draft>.txt', Size: 512, Changed: new Date('2024-03-01T09:30:00Z') },
  { Name: 'résumé.pdf', Size: 20480, Changed: new Date('2024-02-01T08:00:00Z') },
]

const entry = ({ Name, Size, Changed }: File): AtomEntry => ({
  id: `urn:example:file:${encodeURIComponent(Name)}`,
  title: Name,
  updated: Changed,
  author: 'Archive',
  link: `/files/${encodeURIComponent(Name)}`,
  summary: `${Size} bytes`,
})

const feed = (list: File[]): AtomFeed => ({
  id: 'urn:example:files',
  title: 'Files',
  updated: new Date(Math.max(0, ...list.map((file) => file.Changed.getTime()))),
  link: { rel: 'self', href: '/files' },
  entries: list.map(entry),
})

const service = (): AtomService => ({
  workspaces: [{ title: 'Archive', collections: [{ href: '/files', title: 'Files', accept: [] }] }],
})

export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify()
  await app.register(formats, { form: false })
  await app.register(atom)
  await app.register(help, { title: 'Archive' })

  app.get('/', { config: { formats: { atom: { service } }, help: false } }, async () => ({ files: '/files' }))
  app.get(
    '/files',
    {
      schema: { summary: 'List the files', response: { 200: Type.Array(File) } },
      config: { formats: { atom: { feed } } },
    },
    async () => files,
  )
  app.get<{ Params: { name: string } }>(
    '/files/:name',
    { schema: { summary: 'Describe one file', response: { 200: File } }, config: { formats: { atom: { entry } } } },
    async ({ params }, reply) => files.find((file) => file.Name === params.name) ?? reply.callNotFound(),
  )
  return app
}

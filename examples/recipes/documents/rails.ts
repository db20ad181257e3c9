// A form from a Rails view, with nested attributes.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { Nullable } from 'fastify-formats/schemas'

// A row that is new has no id, and a timestamp for its index.
const Task = Type.Object({
  id: Type.Optional(Type.Integer()),
  title: Type.String(),
  remove: Type.Boolean({ wireName: '_destroy' }),
})
const Project = Type.Object({
  name: Type.String(),
  budget: Nullable(Type.Integer()),
  // A checked box posts its hidden field's 0, and then 1.
  archived: Type.Boolean(),
  // Rails puts a blank before the chosen ids, so that choosing none posts something.
  tag_ids: Type.Array(Type.Integer()),
  tasks: Type.Array(Task, { wireName: 'tasks_attributes' }),
})
const Posted = Type.Object({
  // A browser can only POST. Fastify routes before it reads the body, so this is a plain member.
  _method: Type.Literal('patch'),
  // This only requires the token: comparing it with the user's own is up to you.
  authenticity_token: Type.String({ minLength: 1 }),
  project: Project,
})

/** Takes the form at `POST /projects/:id`, and answers with the project as JSON. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats)
  app.post('/projects/:id', { schema: { body: Posted, response: { 200: Project } } }, async ({ body }) => body.project)
  return app
}

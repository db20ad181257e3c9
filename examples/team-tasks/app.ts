import Fastify, { type FastifyInstance } from 'fastify'
import formats from 'fastify-formats'
import help from 'fastify-formats/help'
import { newTaskPage } from './page.js'
import { routes } from './routes.js'
import { createStore } from './store.js'

/** Adds the task list to `app`, which may have plugins of its own, such as @fastify/swagger. */
export async function buildApp(app: FastifyInstance = Fastify()): Promise<FastifyInstance> {
  const store = createStore()

  await app.register(formats, { formatParam: 'format' })
  await app.register(help, { title: 'Team tasks' })
  await app.register(routes, { store })

  // The same routes for a partner whose client sends the wrong Accept header and always needs XML.
  await app.register(
    async (partner) => {
      await partner.register(formats, { automatic: false, default: 'xml' })
      await partner.register(routes, { store })
    },
    { prefix: '/partner' },
  )

  app.get('/', { schema: { hide: true } }, async (_request, reply) =>
    reply.type('text/html; charset=utf-8').send(newTaskPage(store.users.list())),
  )
  return app
}

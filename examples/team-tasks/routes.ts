import type { FastifyPluginAsyncTypebox } from '@fastify/type-provider-typebox'
import { Type, type Static } from '@sinclair/typebox'
import { ById, Task, TaskInput, User, UserInput } from './contracts.js'
import { httpError, type Store } from './store.js'

/** The routes for tasks and users. No handler here knows about formats. */
export const routes: FastifyPluginAsyncTypebox<{ store: Store }> = async (app, { store: { tasks, users } }) => {
  function checked(task: Static<typeof TaskInput>): Static<typeof TaskInput> {
    if (task.AssigneeId !== null && !users.has(task.AssigneeId))
      throw httpError(422, `there is no user ${task.AssigneeId}`)
    // A form sends its blank fields too.
    return { ...task, Tags: task.Tags.filter((tag) => tag !== '') }
  }

  app.get('/tasks', { schema: { response: { 200: Type.Array(Task) } } }, async () => tasks.list())

  app.get('/tasks/:id', { schema: { params: ById, response: { 200: Task } } }, async ({ params }) =>
    tasks.get(params.id),
  )

  app.post('/tasks', { schema: { body: TaskInput, response: { 201: Task } } }, async ({ body }, reply) => {
    const task = tasks.create(checked(body))
    return reply.code(201).header('location', `${app.prefix}/tasks/${task.Id}`).send(task)
  })

  app.put(
    '/tasks/:id',
    { schema: { params: ById, body: TaskInput, response: { 200: Task } } },
    async ({ params, body }) => tasks.update(params.id, checked(body)),
  )

  app.get('/users', { schema: { response: { 200: Type.Array(User) } } }, async () => users.list())

  app.get('/users/:id', { schema: { params: ById, response: { 200: User } } }, async ({ params }) =>
    users.get(params.id),
  )

  app.post('/users', { schema: { body: UserInput, response: { 201: User } } }, async ({ body }, reply) => {
    const user = users.create({ Name: body.Name })
    return reply.code(201).header('location', `${app.prefix}/users/${user.Id}`).send(user)
  })

  app.put(
    '/users/:id',
    { schema: { params: ById, body: UserInput, response: { 200: User } } },
    async ({ params, body }) => users.update(params.id, { Name: body.Name }),
  )
}

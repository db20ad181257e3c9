// A client that is typed by the example's OpenAPI document compiles, and works.
import { mkdirSync, writeFileSync } from 'node:fs'
import swagger from '@fastify/swagger'
import Fastify from 'fastify'
import { openapiTransform } from 'fastify-formats/help'
import openapiTypescript, { astToString } from 'openapi-typescript'
import t from 'tap'
import ts from 'typescript'
import { buildApp } from '../../build/team-tasks/app.js'

const CLIENT = `
import createClient from 'openapi-fetch'
import type { paths } from './api.js'

export async function run(baseUrl: string): Promise<[string[], number | null | undefined]> {
  const client = createClient<paths>({ baseUrl })
  const user = await client.POST('/users', { body: { Name: 'Ann' } })
  const body = { Title: 'Plan', Tags: ['home'], Done: false, AssigneeId: null }
  const created = await client.POST('/tasks', { body })
  const params = { path: { id: created.data!.Id } }
  const changed = await client.PUT('/tasks/{id}', { params, body: { ...body, AssigneeId: user.data!.Id } })
  const all = await client.GET('/tasks')
  return [all.data!.map((task) => task.Title), changed.data!.AssigneeId! - user.data!.Id]
}

export async function mistakes(client: ReturnType<typeof createClient<paths>>): Promise<void> {
  // @ts-expect-error A name is a string.
  await client.POST('/users', { body: { Name: 5 } })
  // @ts-expect-error An id is a number.
  await client.GET('/tasks/{id}', { params: { path: { id: 'one' } } })
  // @ts-expect-error A task has no such member.
  void (await client.GET('/tasks')).data?.[0]?.Owner
}
`

for (const openapi of ['3.0.3', '3.1.0']) {
  t.test(`OpenAPI ${openapi}`, async (t) => {
    const app = Fastify()
    await app.register(swagger, { openapi: { openapi }, transform: openapiTransform })
    await buildApp(app)
    const address = await app.listen({ host: '127.0.0.1', port: 0 })
    t.teardown(() => app.close())

    // Inside the package, so that the client finds openapi-fetch.
    const folder = `build/typed-client/${openapi}`
    mkdirSync(folder, { recursive: true })
    writeFileSync(`${folder}/api.ts`, astToString(await openapiTypescript(app.swagger())))
    writeFileSync(`${folder}/client.ts`, CLIENT)
    const options = { strict: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: [] }
    const program = ts.createProgram([`${folder}/client.ts`], options)
    const errors = ts
      .getPreEmitDiagnostics(program)
      .map((each) => ts.flattenDiagnosticMessageText(each.messageText, '\n'))
    t.same(errors, [])
    program.emit()

    const { run } = await import(`../../${folder}/client.js`)
    const [titles, difference] = await run(address)
    t.same([titles.at(-1), difference], ['Plan', 0])
  })
}

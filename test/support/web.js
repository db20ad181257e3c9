import { Type } from '@sinclair/typebox'
import { wcf } from 'fastify-formats'
import { Nullable, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import { appWith } from './app.js'

export const Text = Nullable(Type.String())
export const Int = Type.Integer({ format: 'int32' })
export const Item = Type.Object({ Id: Int, Name: Text, On: Type.Boolean() }, { title: 'Item' })
export const dotnet = wcf({ namespace: 'Store' })

/** Each operation has its handler as `run`, and route options as `route`. */
export function contractOf(operations) {
  const definitions = Object.entries(operations).map(([name, given]) => {
    const definition = { method: 'GET', ...given }
    for (const key of ['run', 'route']) delete definition[key]
    return [name, definition]
  })
  return defineService({
    name: 'IStore',
    namespace: 'http://tempuri.org/',
    operations: Object.fromEntries(definitions),
  })
}

export function webApp(operations, { settings, before, ...options } = {}) {
  const handlers = Object.entries(operations).map(([name, { run, route }]) => [name, { handler: run, ...route }])
  return appWith({ ...dotnet, default: 'json', automatic: false, ...settings }, async (app) => {
    await before?.(app)
    await app.register(service, {
      prefix: '/s.svc',
      contract: contractOf(operations),
      handlers: Object.fromEntries(handlers),
      ...options,
    })
  })
}

/** Operations, one for each template, that answer with their template and their variables. `POST a` has that method. */
export function telling(templates) {
  const operations = templates.map((given, index) => {
    const [uriTemplate, method = 'GET'] = given.split(' ').reverse()
    const names = [...uriTemplate.matchAll(/\{\*?(\w+)/g)].map(([, name]) => name)
    const input = Type.Object(Object.fromEntries(names.map((name) => [name, Text])))
    const run = (values) => [given, ...names.map((name) => values[name] ?? 'null')].join('|')
    return [`Op${index}`, { method, uriTemplate, input, output: Text, run }]
  })
  return Object.fromEntries(operations)
}

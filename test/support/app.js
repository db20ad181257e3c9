import Fastify from 'fastify'
import formats from 'fastify-formats'

export const JSON_TYPE = 'application/json'
export const XML = 'application/xml'
export const FORM = 'application/x-www-form-urlencoded'
export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'

export const typeOf = (response) => response.headers['content-type']?.split(';')[0]

/** An app with the suite, and the routes that `declare` adds. */
export async function appWith(settings, declare, serverOptions) {
  const app = Fastify({ ...serverOptions })
  await app.register(formats, settings)
  await declare(app)
  await app.ready()
  return app
}

export const get = (app, url, accept) => app.inject({ url, headers: accept ? { accept } : {} })

export function post(app, url, type, payload, accept) {
  return app.inject({ method: 'POST', url, payload, headers: { 'content-type': type, ...(accept && { accept }) } })
}

/** Posts a body, and gives what the handler received or else the error's body. */
export async function receive(schema, type, payload, settings = {}, serverOptions = {}) {
  let body
  const route = { schema: schema === undefined ? {} : { body: schema } }
  const app = await appWith(
    settings,
    (scope) => scope.post('/', route, async (request) => ((body = request.body), {})),
    serverOptions,
  )
  const response = await post(app, '/', type, payload, JSON_TYPE)
  return response.statusCode === 200 ? { body } : response.json()
}

/** The reply of a route that returns `value`. */
export async function reply(schema, value, accept, settings = {}) {
  const route = { schema: schema === undefined ? {} : { response: { 200: schema } } }
  return get(await appWith(settings, (scope) => scope.get('/', route, async () => value)), '/', accept)
}

/** Each row is a name, a schema, a body, the value that the handler must see, and perhaps settings. */
export function testReads(t, type, rows) {
  for (const [name, schema, payload, body, settings] of rows) {
    t.test(name, async (t) => t.strictSame(await receive(schema, type, payload, settings), { body }))
  }
}

/** Each row is a name, a schema, a body, the error's code without its prefix, a pattern for its message, and perhaps settings. */
export function testRefusals(t, type, rows) {
  for (const [name, schema, payload, code, message, settings] of rows) {
    t.test(`refuses ${name}`, async (t) => {
      const error = await receive(schema, type, payload, settings)
      t.match(error, {
        statusCode: code === 'UNKNOWN_CHARSET' ? 415 : 400,
        code: new RegExp(`^FST_(FMT|ERR)_${code}$`),
        message,
      })
      t.ok(error.message.length < 600, 'the message is short')
    })
  }
}

/** A request that posts a body; anything but a string is sent as JSON. */
export function posting(body, type = JSON_TYPE, more = {}) {
  const payload = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body)
  return { method: 'POST', url: '/', payload, ...more, headers: { 'content-type': type, ...more.headers } }
}

/** Tests that an app passes `check` as plain Fastify, and with the suite. `before` runs ahead of the registration. */
export function testUnchanged(t, name, { options, before, routes, request = '/' }, check) {
  for (const withSuite of [false, true]) {
    t.test(`${name}, ${withSuite ? 'with' : 'without'} the suite`, async (t) => {
      const app = Fastify({ ...options })
      await before?.(app)
      if (withSuite) await app.register(formats)
      await routes(app)
      const response = await app.inject(request)
      if (typeof check === 'function') await check(t, response, app)
      else t.strictSame([response.statusCode, response.json()], [200, check])
      await app.close()
    })
  }
}

/** Declares a route that answers with its body. */
export const echoing = (body, options) => (app) =>
  app.post('/', { ...options, schema: { body } }, async (request) => request.body)

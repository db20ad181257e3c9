import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import { openapiTransform } from 'fastify-formats/help'
import { appWith } from './app.js'

export const VERSIONS = ['2.0', '3.0.3', '3.1.0']

/** An app and its document, which is asserted to be valid, with references that resolve. */
export async function described(t, version, declare, { settings = {}, server, ...options } = {}) {
  const kind = version === '2.0' ? {} : { openapi: { openapi: version } }
  const app = await appWith(
    settings,
    async (scope) => {
      await scope.register(swagger, { ...kind, transform: openapiTransform, ...options })
      await declare(scope)
    },
    server,
  )
  // A clone refuses anything that is not plain data.
  const text = JSON.stringify(structuredClone(app.swagger()))
  t.same(await new Validator().validate(JSON.parse(text)), { valid: true }, `valid ${version}`)
  t.notMatch(text, /x-formats|wireName/)
  const document = JSON.parse(text)
  return { app, document, paths: document.paths, schemas: document.definitions ?? document.components.schemas }
}

/** The schema of an operation's 200. */
export function replyOf({ responses }, type = 'application/json') {
  return responses[200].schema ?? responses[200].content[type].schema
}

/** The schema of an operation's body. */
export function bodyOf({ requestBody, parameters }, type = 'application/json') {
  return (requestBody?.content[type] ?? parameters.find((parameter) => parameter.in === 'body')).schema
}

/** Declares a route that takes and gives a schema. */
export const echo = (scope, url, schema, config) =>
  scope.post(url, { schema: { body: schema, response: { 200: schema } }, config }, async ({ body }) => body)

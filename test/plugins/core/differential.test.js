// Generated JSON apps answer alike with and without the suite, but for the differences in docs/start/existing-app.md.
import assert from 'node:assert/strict'
import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import t from 'tap'
import { JSON_TYPE, posting } from '../../support/app.js'
import { SEED, runs } from '../../support/contracts.js'
import { addHooks, fits, jsonApps } from '../../support/json-apps.js'

/**
 * The listed differences, as a schema that makes plain Fastify act so on this value: a value that fits a union is
 * checked by the first option that it fits, null is tried last, and a list, or 0 or false beside a scalar, is not null.
 */
function narrowed(schema, value) {
  if (schema.anyOf) {
    const others = schema.anyOf.filter(({ type }) => type !== 'null')
    const [only] = others.length === 1 ? others : []
    const isContainer = ['object', 'array'].includes(only?.type)
    const isNeverNull = only && (isContainer ? Array.isArray(value) : value === 0 || value === false)
    const nullLast = only ? { anyOf: [only, { type: 'null' }] } : schema
    return schema.anyOf.find((option) => fits(option, value)) ?? (isNeverNull ? only : nullLast)
  }
  if (schema.type === 'array' && schema.items.anyOf) {
    const items = [value].flat().map((item) => narrowed(schema.items, item))
    return items.length > 0 ? { type: 'array', items, minItems: items.length, additionalItems: false } : schema
  }
  if (schema.type !== 'object' || typeof value !== 'object') return schema
  const members = Object.entries(schema.properties).map(([key, member]) => [key, narrowed(member, value?.[key])])
  return { ...schema, properties: Object.fromEntries(members) }
}

async function build(given, { withSuite, narrows }) {
  const app = Fastify({ ajv: { customOptions: { ...given.ajv } } })
  addHooks(app, given.before)
  if (withSuite) await app.register(formats)
  addHooks(app, given.after)
  if (given.isShared) app.addSchema({ ...given.body, $id: 'Body' })
  app.addHook(
    'onError',
    async (request, reply, error) => void reply.header('x-errors', JSON.stringify(error.validation ?? null)),
  )
  const handler = ({ body }, reply) => (given.replyType ? reply.type(given.replyType) : reply).send(body)
  given.values.forEach((value, index) => {
    const narrow = narrows ? narrowed(given.body, value) : given.body
    const isWhole = JSON.stringify(narrow) === JSON.stringify(given.body)
    const body = !isWhole ? narrow : given.isShared ? { $ref: 'Body#' } : given.body
    app.post(`/${index}`, { schema: { body, ...(given.response && { response: given.response }) } }, handler)
  })
  return app
}

/** A message about a union is worded differently. Vary is added, and the order of members is no difference. */
function outcomeOf({ statusCode, headers, body }, hasUnion) {
  if (statusCode === 400 && hasUnion) return { statusCode, type: headers['content-type'] }
  const parsed = (text) => text && JSON.parse(text)
  const lengths = hasUnion && { 'content-length': 0, 'x-length': 0 }
  return {
    statusCode,
    body: parsed(body),
    ...headers,
    'x-body': parsed(headers['x-body']),
    ...lengths,
    date: 0,
    vary: 0,
  }
}

/** Whether each part of a value is what one of the others has there. */
function isAmong(value, others) {
  if (others.some((other) => isDeepStrictEqual(value, other))) return true
  const isContainer = (each) => typeof each === 'object' && each !== null
  const alike = others.filter((other) => isContainer(other) && Array.isArray(other) === Array.isArray(value))
  if (!isContainer(value) || alike.length === 0) return false
  return [value, ...alike].flatMap(Object.keys).every((key) =>
    isAmong(
      value[key],
      alike.map((other) => other[key]),
    ),
  )
}

t.test('a generated JSON app is not changed', async (t) => {
  const statuses = new Set()
  const property = fc.asyncProperty(jsonApps, async (given) => {
    const apps = await Promise.all([{ withSuite: true }, {}, { narrows: true }].map((kind) => build(given, kind)))
    const hasUnion = JSON.stringify(given.body).includes('anyOf')
    for (const [index, value] of given.values.entries()) {
      const request = posting(JSON.stringify(value), JSON_TYPE, { url: `/${index}`, headers: { accept: given.accept } })
      const [suite, ...plain] = await Promise.all(
        apps.map(async (app) => outcomeOf(await app.inject(request), hasUnion)),
      )
      statuses.add(suite.statusCode)
      assert.ok(
        isAmong(suite, plain),
        `${JSON.stringify(value)}: ${JSON.stringify(suite)}, not ${JSON.stringify(plain)}`,
      )
    }
  })
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(80), includeErrorInReport: true }))
  t.same([...statuses].sort(), [200, 400])
})

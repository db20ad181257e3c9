// Generated JSON apps, as people wrote them before they knew the suite, and requests for them.
import Ajv from 'ajv'
import addFormats from 'ajv-formats'
import fc from 'fast-check'
import { JSON_TYPE } from './app.js'

export const VENDOR = 'application/vnd.v1+json'
const NULL = { type: 'null' }
const KEYS = ['a', 'b', 'c']

const checkedScalar = fc.constantFrom(
  ...['string', 'integer', 'number', 'boolean'].map((type) => ({ type })),
  { type: 'string', minLength: 1 },
  { type: 'integer', minimum: 1 },
  { type: 'string', enum: ['a', '5'] },
)
const scalar = fc.oneof(
  checkedScalar,
  fc.constantFrom({ type: 'string', format: 'email' }, { type: ['integer', 'null'] }),
)
const objectOf = (member) =>
  fc
    .record({
      properties: fc.dictionary(fc.constantFrom(...KEYS), member, { minKeys: 1, noNullPrototype: true }),
      required: fc.subarray(KEYS, { maxLength: 1 }),
      more: fc.constantFrom({}, {}, { additionalProperties: false }, { additionalProperties: { type: 'integer' } }),
    })
    .map(({ properties, required, more }) => ({
      type: 'object',
      properties,
      required: required.filter((key) => key in properties),
      ...more,
    }))
const listOf = (item) => item.map((items) => ({ type: 'array', items }))
const option = fc.oneof(checkedScalar, checkedScalar, objectOf(checkedScalar), listOf(checkedScalar))
const nullable = fc
  .tuple(
    fc.oneof(
      scalar.filter(({ type }) => typeof type === 'string'),
      option,
    ),
    fc.boolean(),
  )
  .map(([type, isFirst]) => ({ anyOf: isFirst ? [NULL, type] : [type, NULL] }))
const union = fc.array(option, { minLength: 2, maxLength: 3 }).map((anyOf) => ({ anyOf }))
const leaf = fc.oneof(scalar, nullable, union, fc.constant({ type: 'integer', default: 3 }))

const SCALARS = [null, '', 'a', '5', '007', 'true', 'a@example.org', 0, 1, 5, 1.5, true, false]
const anyScalar = fc.constantFrom(...SCALARS)

/** Values that mostly have the schema's shape, and often need coercing. */
function valueOf(schema) {
  if (schema.anyOf) return fc.oneof(anyScalar, ...schema.anyOf.map(valueOf))
  if (schema.type === 'array')
    return fc.oneof({ arbitrary: fc.array(valueOf(schema.items), { maxLength: 2 }), weight: 5 }, anyScalar)
  if (schema.type !== 'object') {
    const fitting = SCALARS.filter((value) => fits(schema, value))
    return fc.oneof({ arbitrary: fc.constantFrom(...fitting), weight: 3 }, anyScalar)
  }
  const members = Object.fromEntries(Object.entries(schema.properties).map(([key, member]) => [key, valueOf(member)]))
  return fc.record({ ...members, extra: fc.constant(1) }, { requiredKeys: schema.required, noNullPrototype: true })
}

const exact = addFormats(new Ajv({ strict: false }))

/** Whether the value fits as it is, with no coercion. */
export const fits = (schema, value) => exact.validate(schema, value)

const HOOKS = {
  setOwner: ['preHandler', async ({ body }) => void (body.a = 'from the session')],
  seeBody: ['preHandler', async ({ body }, reply) => void reply.header('x-body', JSON.stringify(body))],
  seePlain: ['preValidation', async ({ body }, reply) => void reply.header('x-plain', JSON.stringify(body))],
  addMember: ['preValidation', async ({ body }) => void (body.added = '1')],
  seeType: ['preSerialization', async (request, reply) => void reply.header('x-type', reply.getHeader('content-type'))],
  envelop: ['preSerialization', async (request, reply, payload) => ({ ...payload, b: 'enveloped' })],
  serializer: ['onRequest', async (request, reply) => void reply.serializer((data) => JSON.stringify({ data }))],
  measure: ['onSend', async (request, reply, payload) => void reply.header('x-length', payload.length)],
}
const hooks = fc.subarray(Object.keys(HOOKS), { maxLength: 2 })

export const addHooks = (app, names) => names.forEach((name) => app.addHook(...HOOKS[name]))

const only = (...keys) => ({ type: 'object', properties: Object.fromEntries(keys.map((key) => [key, {}])) })
const content = (schemas) => ({
  content: Object.fromEntries(Object.entries(schemas).map(([type, schema]) => [type, { schema }])),
})

export const jsonApps = objectOf(fc.oneof(leaf, leaf, objectOf(leaf), listOf(leaf))).chain((body) =>
  fc.record({
    body: fc.constant(body),
    isShared: fc.boolean(),
    ajv: fc.record(
      {
        coerceTypes: fc.constantFrom(false, true, 'array'),
        removeAdditional: fc.constantFrom(false, true, 'all', 'failing'),
        useDefaults: fc.constantFrom(false, true, 'empty'),
        allErrors: fc.boolean(),
      },
      { requiredKeys: [], noNullPrototype: true },
    ),
    before: hooks,
    after: hooks,
    response: fc.constantFrom(
      undefined,
      { '2xx': only('a', 'b') },
      { 200: content({ [VENDOR]: only('a'), [JSON_TYPE]: only('b', 'c') }) },
      { 200: content({ [JSON_TYPE]: only('a'), '*/*': only('b') }), '4xx': only('code') },
    ),
    replyType: fc.constantFrom(undefined, undefined, JSON_TYPE, VENDOR, 'application/other+json; v=2'),
    accept: fc.constantFrom('*/*', JSON_TYPE, 'application/json, text/plain, */*'),
    values: fc.array(valueOf(body), { minLength: 8, maxLength: 8 }),
  }),
)

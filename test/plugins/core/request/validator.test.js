import { Type } from '@sinclair/typebox'
import Ajv from 'ajv'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import { DateTime, Int64, Nullable, Variants } from 'fastify-formats/schemas'
import t from 'tap'
import { JSON_TYPE, XML, appWith, echoing, posting, receive, testUnchanged } from '../../../support/app.js'
import { holding } from '../../../support/samples.js'

const ajv = (customOptions) => ({ ajv: { customOptions } })
const Id = Type.Union([Type.String(), Type.Integer()])
const Named = Type.Object({ name: Type.String() })
const Stamped = holding(DateTime())
const stamped = posting({ v: '1970-01-01T00:00:01Z' })
const timeOf = (app, options) =>
  app.post('/', { ...options, schema: { body: Stamped } }, async ({ body }) => body.v.getTime())

for (const hook of ['preValidation', 'preHandler']) {
  const fromSession = (app) => app.addHook(hook, async (request) => void (request.body.v = 'session'))
  const request = posting({ v: 7 })
  testUnchanged(
    t,
    `an earlier ${hook} hook's value stays`,
    { before: fromSession, routes: echoing(holding(Id)), request },
    { v: 'session' },
  )
  testUnchanged(
    t,
    `a later ${hook} hook's value stays`,
    { routes: (app) => echoing(holding(Id))(fromSession(app)), request },
    { v: 'session' },
  )
}

for (const [name, union, v, expected] of [
  ['an object', [Named, Type.String()], { name: 'a', isAdmin: true }, { name: 'a' }],
  ['a list', [Type.Array(Named), Type.Integer()], [{ name: 'a', isAdmin: true }], [{ name: 'a' }]],
  [
    'the first option that fits',
    [Named, Type.Object({ isAdmin: Type.Boolean() })],
    { name: 'a', isAdmin: true },
    { name: 'a' },
  ],
]) {
  const app = {
    options: ajv({ removeAdditional: 'all' }),
    routes: echoing(holding(Type.Union(union))),
    request: posting({ v }),
  }
  testUnchanged(t, `removeAdditional: 'all' strips ${name} within a union`, app, { v: expected })
}

testUnchanged(
  t,
  "useDefaults: 'empty' fills a union",
  {
    options: ajv({ useDefaults: 'empty' }),
    routes: echoing(holding({ anyOf: [{ type: 'integer' }, { type: 'string' }], default: 0 })),
    request: posting({ v: '' }),
  },
  { v: 0 },
)

t.test('coercion alone is taken back', async (t) => {
  const schema = holding(Type.Union([Type.Object({ id: Id }), Type.String()]))
  t.strictSame(
    await receive(schema, JSON_TYPE, { v: { id: 5, isAdmin: true } }, {}, ajv({ removeAdditional: 'all' })),
    { body: { v: { id: 5 } } },
  )
  const padded = holding(Type.Union([Type.Integer({ maximum: 5 }), Type.String()]))
  t.strictSame(await receive(padded, JSON_TYPE, { v: '007' }), { body: { v: '007' } })
  t.strictSame(await receive(Id, JSON_TYPE, '0'), { body: 0 })
  const shouting = await appWith({}, (app) => {
    app.setValidatorCompiler(() => ({ v }) => ({ value: { v: v.toUpperCase() } }))
    echoing(holding(Id))(app)
  })
  t.same((await shouting.inject(posting({ v: 'a' }))).json(), { v: 'A' })
})

const Email = Type.String({ format: 'email' })
const State = Type.Union([Type.Literal('open'), Type.Literal('done')])
for (const type of [
  Email,
  State,
  Type.String({ minLength: 1 }),
  Type.Integer(),
  Named,
  Type.Ref('Email'),
  Type.Ref('Named'),
]) {
  const routes = (app) =>
    echoing(holding(Nullable(type)))(app.addSchema({ ...Email, $id: 'Email' }).addSchema({ ...Named, $id: 'Named' }))
  const [name, request] = [`"" under ${JSON.stringify(type)} or null`, posting({ v: '' })]
  testUnchanged(t, `${name} is null`, { routes, request }, { v: null })
  testUnchanged(
    t,
    `${name} is refused without coercion`,
    { options: ajv({ coerceTypes: false }), routes, request },
    (t, response) => t.equal(response.statusCode, 400),
  )
}

t.test("values are final before the app's first preHandler", async (t) => {
  const seen = []
  const app = Fastify()
  app.addHook('preHandler', async ({ body, query, headers }) => void seen.push(body.v, query.v, headers['X-At']))
  await app.register(formats)
  app.addHook('preValidation', async ({ body }) => void seen.push(body.v))
  const schema = { body: Stamped, querystring: holding(Int64()), headers: Type.Object({ 'X-At': DateTime() }) }
  app.post('/', { schema }, async () => ({}))
  await app.inject({ ...stamped, url: '/?v=5', headers: { ...stamped.headers, 'x-at': '1970-01-01' } })
  t.strictSame(seen, ['1970-01-01T00:00:01.000Z', new Date(1000), 5n, new Date(0)])
})

t.test('with attachValidation, no part is decoded if one fails', async (t) => {
  const schema = { params: holding(Int64()), body: Named }
  const app = await appWith({}, (scope) =>
    scope.post('/:v', { schema, attachValidation: true }, async (request) => [
      typeof request.params.v,
      !!request.validationError,
    ]),
  )
  t.same((await app.inject(posting({}, JSON_TYPE, { url: '/5' }))).json(), ['string', true])
  t.same((await app.inject(posting({ name: 'a' }, JSON_TYPE, { url: '/5' }))).json(), ['bigint', false])
})

t.test('request.validateInput only validates', async (t) => {
  const check = (request) => {
    const plain = { v: '1970-01-01T00:00:00.000Z' }
    t.strictSame(
      [request.validateInput(plain, 'body'), plain.v, request.validateInput({}, 'body')],
      [true, '1970-01-01T00:00:00.000Z', false],
    )
    t.match(request.getValidationFunction('body').errors, [{ keyword: 'required' }])
  }
  const hook = (request, reply, done) => (check(request), done())
  const app = await appWith({}, (scope) => timeOf(scope, { preValidation: hook, preHandler: hook }))
  t.equal((await app.inject(stamped)).body, '1000')
})

t.test('an async schema is decoded too, and INF is kept', async (t) => {
  const schema = { ...Type.Object({ at: DateTime(), n: Type.Number() }), $async: true }
  t.strictSame(await receive(schema, XML, '<r><at>1970-01-01</at><n>INF</n></r>'), {
    body: { at: new Date(0), n: Infinity },
  })
})

t.test("the app's compilers are used, wherever it sets them", async (t) => {
  const calls = []
  const own = ({ schema }) => (calls.push(schema), new Ajv({ strict: true, validateFormats: false }).compile(schema))
  const factory = { compilersFactory: { buildValidator: () => own } }
  for (const [name, options, declare] of [
    ['server option', { schemaController: factory }, async (app) => timeOf(await app.register(formats))],
    ['before the suite', {}, async (app) => timeOf(await app.setValidatorCompiler(own).register(formats))],
    ['after the suite', {}, async (app) => timeOf((await app.register(formats)).setValidatorCompiler(own))],
    ['after the route', {}, async (app) => timeOf(await app.register(formats)).setValidatorCompiler(own)],
    ['on the route', {}, async (app) => timeOf(await app.register(formats), { validatorCompiler: own })],
    [
      'in a child',
      {},
      (app) => app.register(formats).register(async (child) => void timeOf(child.setSchemaController(factory))),
    ],
  ]) {
    const app = Fastify(options)
    await declare(app)
    t.same([(await app.inject(stamped)).body, calls.splice(0).length], ['1000', 1], name)
  }
})

t.test('hooks and plugins see the schema that the user wrote', async (t) => {
  const schema = { body: Stamped, response: { 200: Stamped } }
  const app = await appWith({}, (scope) => {
    scope.addHook('onRoute', (route) => t.equal(route.schema, schema))
    scope.post('/', { schema }, async (request) => (t.equal(request.routeOptions.schema, schema), request.body))
  })
  t.equal((await app.inject(stamped)).statusCode, 200)
  t.equal(schema.body, Stamped)
})

t.test("an error's schemaPath leads into the user's schema", async (t) => {
  const Tagged = (tag) => Type.Object({ n: Type.Integer(), tag: Type.Literal(tag) })
  const User = Type.Object(
    {
      age: Type.Integer({ wireName: 'Age' }),
      'a/b': Type.Optional(Type.Union([Type.Null(), Type.Integer({ minimum: 1 })])),
      mail: Type.Optional(Nullable(Email)),
      one: Type.Optional(Type.Union([Tagged('a'), Tagged('b')])),
      kind: Type.Optional(Variants({ A: Type.Object({}), B: Named }, { discriminator: 'is' })),
    },
    { $id: 'User' },
  )
  const app = await appWith({}, (scope) => {
    scope
      .addSchema(User)
      .setErrorHandler((error, request, reply) => reply.send(error.validation.map((each) => each.schemaPath)))
    echoing({ $ref: 'User#' })(scope)
    scope.post('/own', { schema: { body: Type.Array(User) } }, async () => [])
  })
  for (const [body, ...paths] of [
    [{}, 'required'],
    [{ Age: 'x' }, 'properties/age/type'],
    [{ Age: 1, 'a/b': -1 }, 'properties/a~1b/anyOf/1/minimum'],
    [{ Age: 1, mail: 'x' }, 'properties/mail/anyOf/0/format'],
    [{ Age: 1, kind: { is: 'B' } }, 'properties/kind/anyOf/1/required'],
    [
      { Age: 1, one: { tag: 'b' } },
      'properties/one/anyOf/0/properties/tag/const',
      'properties/one/anyOf/1/required',
      'properties/one/anyOf',
    ],
  ]) {
    t.same(
      (await app.inject(posting(body))).json(),
      paths.map((path) => `User#/${path}`),
    )
    t.same(
      (await app.inject(posting([body], JSON_TYPE, { url: '/own' }))).json(),
      paths.map((path) => `#/items/${path}`),
    )
  }
})

t.test('transforms: false leaves Type.Transform to the handler', async (t) => {
  const Doubled = holding(
    Type.Transform(Type.Integer())
      .Decode((n) => n * 2)
      .Encode((n) => n / 2),
  )
  const schema = { body: Doubled, response: { 200: Doubled } }
  const app = await appWith({ transforms: false }, (scope) => {
    const handler = async ({ body }, reply) => reply.header('x-seen', body.v).send(body)
    scope.post('/', { schema }, handler).post('/on', { schema, config: { formats: { transforms: true } } }, handler)
  })
  t.match(await app.inject(posting('<r><v>4</v></r>', XML)), {
    body: '<response><v>4</v></response>',
    headers: { 'x-seen': '4' },
  })
  t.match(await app.inject(posting({ v: 4 }, JSON_TYPE, { url: '/on' })), {
    body: '{"v":4}',
    headers: { 'x-seen': '8' },
  })
})

const Part = { $id: 'Part', type: 'object', properties: { b: { type: 'string' } } }
const references = {
  c: { $ref: 'Part#/properties/b' },
  d: { $ref: 'Part#' },
  e: Nullable(Type.Integer()),
  f: { $ref: '#/properties/e/anyOf/0' },
}
testUnchanged(
  t,
  'references to a schema and to a part of it',
  {
    routes: (app) => echoing({ type: 'object', properties: references })(app.addSchema(Part)),
    request: posting({ c: 1, d: { b: 2 }, f: '3' }),
  },
  { c: '1', d: { b: '2' }, f: 3 },
)

const atLeast = { keyword: 'order', validate: (least, value) => value >= least }
for (const [name, options, type] of [
  ['keyword', ajv({ keywords: [atLeast] }), Type.Integer({ order: 5 })],
  ["plugin's keyword", { ajv: { plugins: [(instance) => instance.addKeyword(atLeast)] } }, Type.Integer({ order: 5 })],
  [
    'format',
    ajv({ formats: { uint8: { type: 'number', validate: (n) => n % 2 === 0 } } }),
    Type.Integer({ format: 'uint8' }),
  ],
]) {
  const app = { options, routes: echoing(holding(Nullable(type))), request: posting({ v: 3 }) }
  testUnchanged(t, `the app's ${name} holds, though its name is one of ours`, app, (t, response) =>
    t.equal(response.statusCode, 400),
  )
}

testUnchanged(
  t,
  'a schema in another language',
  {
    options: { ajv: { mode: 'JTD' } },
    routes: echoing({ properties: { a: { type: 'uint8' } } }),
    request: posting({ a: 1 }),
  },
  { a: 1 },
)

const User = Type.Object({ age: Nullable(Type.Integer()) }, { $id: 'User' })
const byId = (app) => app.setValidatorCompiler(({ schema }) => new Ajv().addSchema(User).getSchema(schema.$id))
testUnchanged(
  t,
  'a compiler that looks validators up',
  { before: byId, routes: echoing(User), request: posting({ age: null }) },
  { age: null },
)

t.test('with allErrors, no error names a condition of ours', async (t) => {
  const { message } = await receive(holding(Nullable(Email)), JSON_TYPE, { v: 'x' }, {}, ajv({ allErrors: true }))
  t.equal(message, 'body/v must match format "email"')
})

t.test("removeAdditional: 'all' leaves a variant or a tagged option its members", async (t) => {
  const tagged = Type.Union(['A', 'B'].map((is) => Type.Object({ [is]: Type.String(), is: Type.Literal(is) })))
  for (const schema of [
    tagged,
    Variants({ A: Named, B: Type.Object({ B: Type.String() }) }, { discriminator: 'is' }),
  ]) {
    const received = await receive(
      schema,
      JSON_TYPE,
      { is: 'B', B: 'b', isAdmin: true },
      {},
      ajv({ removeAdditional: 'all' }),
    )
    t.same(received, { body: { is: 'B', B: 'b' } })
  }
})

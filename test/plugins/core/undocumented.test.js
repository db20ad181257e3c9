// Each behaviour of Fastify that plugins/core/undocumented needs, tried on plain Fastify. If a new version of Fastify
// changes one, the test that fails names the behaviour and the file.
import Fastify from 'fastify'
import t from 'tap'

const post = (app, type) => app.inject({ method: 'POST', url: '/', headers: { 'content-type': type }, payload: 'x' })
const parseAs = (body) => (_request, _payload, done) => done(null, body)

t.test('compiler-factories: a schema bucket is called with the compiler factories in `this`', async (t) => {
  let factories
  Object.create(Fastify()).setSchemaController({
    bucket() {
      factories = this.compilersFactory
      return {}
    },
  })
  t.type(factories.buildValidator, 'function')
  t.equal(factories.buildSerializer.name, 'buildSerializerFactory', 'the default serializer has this name')
})

t.test('content-type-parsers: the parser for * has an empty key, and a pattern is found by its text', async (t) => {
  const empty = Object.assign(/^/, { toString: () => '' })
  const app = Fastify()
  t.notOk(app.hasContentTypeParser(empty))
  app.addContentTypeParser('*', parseAs(''))
  t.ok(app.hasContentTypeParser(empty))
})

t.test('content-type-parsers: a child scope inherits a replaced addContentTypeParser', async (t) => {
  const app = Fastify()
  const replacement = (app.addContentTypeParser = () => {})
  await app.register(async (scope) => t.equal(scope.addContentTypeParser, replacement))
})

t.test("content-type-parsers: only Fastify's own JSON parser can be replaced", async (t) => {
  const add = (app) => app.addContentTypeParser('application/json', parseAs(''))
  const app = add(Fastify())
  t.throws(() => add(app), { code: 'FST_ERR_CTP_ALREADY_PRESENT' })
})

t.test('has-routes: printRoutes has a slash only if there is a route', async (t) => {
  const app = Fastify()
  t.notMatch(app.printRoutes(), '/')
  t.match(app.get('/', async () => '').printRoutes(), '/')
})

t.test('parser-lookup: the parser is found by the Content-Type as it is when preParsing is done', async (t) => {
  const app = Fastify()
  app.addContentTypeParser(/^a\/b(?!.*pass)/, parseAs('pattern')).addContentTypeParser('*', parseAs('any'))
  app.addHook('preParsing', (request, _reply, payload, done) => {
    request.raw.headers['content-type'] = 'a/b; pass=1'
    done(null, payload)
    request.raw.headers['content-type'] = 'a/b'
  })
  app.post('/', async (request) => request.body)
  t.equal((await post(app, 'a/b')).body, 'any')
})

t.test("reply-methods: a decorator replaces a reply's method, and Fastify's stays in the prototype", async (t) => {
  const app = Fastify()
  app.decorateReply('send', function send(payload) {
    let holder = Object.getPrototypeOf(this)
    while (holder.send === send) holder = Object.getPrototypeOf(holder)
    return holder.send.call(this, `${payload}!`)
  })
  t.equal((await app.get('/', async () => 'hi').inject('/')).body, 'hi!')
})

t.test('reply-serializer: setReplySerializer sets one symbol, which a reply finds on its server', async (t) => {
  const app = Fastify()
  const copy = Object.create(app)
  copy.setReplySerializer(JSON.stringify)
  const [key, ...others] = Object.getOwnPropertySymbols(copy)
  t.same(others, [])
  app.setReplySerializer(String).get('/', async (_request, reply) => reply.server[key].name)
  t.equal((await app.inject('/')).body, 'String')
})

t.test("request-creation: a request decorator is assigned through its parent's setter, before any hook", async (t) => {
  const [app, key, calls] = [Fastify(), Symbol(), []]
  app.decorateRequest(key, { getter: () => null, setter: () => calls.push('setter') })
  app.addHook('onRequest', async () => void calls.push('hook'))
  app.register(async (scope) => scope.decorateRequest(key, null).get('/', async () => ''))
  await app.inject('/')
  t.same(calls, ['setter', 'hook'])
})

t.test("route-options: a route's compilers are read from onRoute's object, after all plugins", async (t) => {
  const app = Fastify()
  let text = 'early'
  app.addHook('onRoute', (options) =>
    Object.defineProperty(options, 'serializerCompiler', {
      get: () =>
        (
          (now) => () => () =>
            now
        )(text),
    }),
  )
  app.get('/', { schema: { response: { 200: { type: 'object' } } } }, async () => ({}))
  app.register(async () => void (text = 'late'))
  t.equal((await app.inject('/')).body, 'late')
})

t.test('routed-request: routing sets originalUrl, calls rewriteUrl, and then sets url', async (t) => {
  const calls = []
  const app = Fastify({ rewriteUrl: () => (calls.push('rewriteUrl'), '/') })
  await app.ready()
  const request = {
    get url() {
      return '/first'
    },
    set url(_url) {
      throw new Error(`${calls} and url`)
    },
    set originalUrl(_url) {
      calls.push('originalUrl')
    },
  }
  t.throws(() => app.routing(request, {}), { message: 'originalUrl,rewriteUrl and url' })
})

t.test("SOAP dispatch: findRoute gives the query, as the app's parser reads it", async (t) => {
  const querystringParser = (text) => ({ text })
  const isOld = Fastify().version.startsWith('5.0.')
  const app = Fastify(isOld ? { querystringParser } : { routerOptions: { querystringParser } })
  await app.get('/', async () => '').ready()
  t.same(app.findRoute({ method: 'GET', url: '/?a=1' }).searchParams, { text: 'a=1' })
})

t.test('validated-request: validation runs at once when the last preValidation hook is done', async (t) => {
  const calls = []
  const app = Fastify().setValidatorCompiler(() => () => calls.push('validator') > 0)
  const preValidation = (_request, _reply, done) => void (done(), calls.push('after done'))
  await post(
    app.post('/', { preValidation, schema: { body: {} } }, async () => ''),
    'text/plain',
  )
  t.same(calls, ['validator', 'after done'])
})

t.test('validated-request: a validator with schemaEnv gets its own request as parentData, or nothing', async (t) => {
  let given
  const validate = Object.assign((_data, context) => ((given = context), true), { schemaEnv: {} })
  const app = Fastify().setValidatorCompiler(() => validate)
  app.post('/', { schema: { body: {} } }, async (request) => (given?.parentData ?? request) === request)
  t.equal((await post(app, 'text/plain')).body, 'true')
})

t.test("url-rewriting: the router derives a request's constraints before it reads the URL", async (t) => {
  const app = Fastify()
  let routes
  const storage = () => ({ get: () => routes, set: (_value, given) => (routes = given) })
  app.addConstraintStrategy({ name: 'moved', storage, deriveConstraint: (request) => ((request.url = '/new'), 'yes') })
  app.get('/new', { constraints: { moved: 'yes' } }, async () => 'found')
  t.equal((await app.inject('/old')).body, 'found')
})

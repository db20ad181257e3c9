// WS-SecureConversation. The messages are made here, from the specifications, and not by our client.
import { createHash, createHmac } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import { Type } from '@sinclair/typebox'
import { createClient } from 'fastify-formats/client'
import t from 'tap'
import { MemoryContexts } from '../../../build/modules/plugins/soap/security/contexts.js'
import { selfSigned } from '../../support/certificate.js'
import { imported } from '../../support/importing.js'
import { V12 } from '../../support/service.js'
import { addressed, serveOne } from '../../support/soap.js'

const WSS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-'
const [DSIG, C14N] = ['http://www.w3.org/2000/09/xmldsig#', 'http://www.w3.org/2001/10/xml-exc-c14n#']
const VERSIONS = [
  ['http://schemas.xmlsoap.org/ws/2005/02/trust', 'http://schemas.xmlsoap.org/ws/2005/02/sc'],
  ['http://docs.oasis-open.org/ws-sx/ws-trust/200512', 'http://docs.oasis-open.org/ws-sx/ws-secureconversation/200512'],
]
const SECRET = Buffer.alloc(32, 9)
const Op = { output: Type.String() }
const password = (user) => (user === 'eve' ? undefined : 'sesame')
const usernameToken = { username: 'ann', password: 'sesame' }

const mac = (key, ...parts) =>
  createHmac('sha1', key)
    .update(Buffer.concat(parts.map((each) => Buffer.from(each))))
    .digest()
const textIn = (xml, name) => new RegExp(`:${name}\\b[^>]*>([^<]+)<`).exec(xml)?.[1]
const timestamp = (id = '_0', time = Date.now()) =>
  `<u:Timestamp xmlns:u="${WSS}utility-1.0.xsd" u:Id="${id}"><u:Created>${new Date(time).toISOString()}</u:Created></u:Timestamp>`
const user = (name = 'ann') =>
  `<o:UsernameToken><o:Username>${name}</o:Username><o:Password>sesame</o:Password></o:UsernameToken>`

/** `change` edits SignedInfo before it is signed. */
function signature({ key, tokenId }, signed, change = (text) => text) {
  const using = (name, algorithm) => `<${name} Algorithm="${algorithm}"></${name}>`
  const info = change(
    `<SignedInfo xmlns="${DSIG}">${using('CanonicalizationMethod', C14N)}${using('SignatureMethod', `${DSIG}hmac-sha1`)}` +
      `<Reference URI="#_0"><Transforms>${using('Transform', C14N)}</Transforms>${using('DigestMethod', `${DSIG}sha1`)}` +
      `<DigestValue>${createHash('sha1').update(signed).digest('base64')}</DigestValue></Reference></SignedInfo>`,
  )
  const keyInfo = `<KeyInfo><o:SecurityTokenReference><o:Reference URI="#${tokenId}"/></o:SecurityTokenReference></KeyInfo>`
  return `<Signature xmlns="${DSIG}">${info}<SignatureValue>${mac(key, info).toString('base64')}</SignatureValue>${keyInfo}</Signature>`
}
const signedBy = (context, stamp = timestamp()) => stamp + context.token + signature(context, stamp)

async function serve(
  t,
  { version: [T, C] = VERSIONS[0], token, soap, handler = (_input, request) => request.soap.user, ...options } = {},
) {
  const served = await serveOne(Op, { handler, soap: { usernameToken: { password, ...token }, ...soap }, ...options })
  t.teardown(() => served.app.close())
  async function send(Action, security, body, beside = '') {
    const header = `${addressed({ Action })}${beside}<o:Security xmlns:o="${WSS}secext-1.0.xsd">${security}</o:Security>`
    return (await served.post(body, { header, version: V12, url: soap?.path })).body
  }
  const ask = (type, security, content) =>
    send(
      `${T}/RST/SCT${type === 'Issue' ? '' : `/${type}`}`,
      security,
      `<RequestSecurityToken xmlns="${T}"><RequestType>${T}/${type}</RequestType>${content}</RequestSecurityToken>`,
    )
  const target = (type, { id }) =>
    `<${type}Target><SecurityTokenReference xmlns="${WSS}secext-1.0.xsd"><Reference URI="${id}"/></SecurityTokenReference></${type}Target>`
  const entropy = `<Entropy><BinarySecret>${SECRET.toString('base64')}</BinarySecret></Entropy>`
  function contextIn(reply) {
    const seed = Buffer.from(textIn(reply, 'BinarySecret') ?? '', 'base64')
    const key = Buffer.concat([
      mac(SECRET, mac(SECRET, seed), seed),
      mac(SECRET, mac(SECRET, mac(SECRET, seed)), seed),
    ]).subarray(0, 32)
    const token = /<c:SecurityContextToken.*SecurityContextToken>/.exec(reply)?.[0]
    return { reply, key, token, id: textIn(reply, 'Identifier'), tokenId: /Token [^>]*u:Id="([^"]+)/.exec(token)?.[1] }
  }
  return {
    ...{ ...served, T, C, ask, target, entropy },
    issue: async (name) => contextIn(await ask('Issue', timestamp() + user(name), entropy)),
    renew: async (context, token = user()) =>
      contextIn(await ask('Renew', token + signedBy(context), entropy + target('Renew', context))),
    cancel: (context, other = context) => ask('Cancel', signedBy(context), target('Cancel', other)),
    call: (security, beside) => send('urn:s/S/Op', security, '<Op xmlns="urn:s"/>', beside),
  }
}

for (const version of VERSIONS) {
  t.test(`issue, call, renew and cancel: ${version[0]}`, async (t) => {
    const { T, C, issue, renew, cancel, call, logs } = await serve(t, { version })
    const first = await issue()
    t.match(first.reply, new RegExp(`>${T}/RSTR/SCT<.*Timestamp.*${C}/sct<.*${T}/CK/PSHA1<`))
    t.equal(first.reply.includes('ResponseCollection'), version === VERSIONS[1])
    t.match(await call(signedBy(first)), /Timestamp.*OpResult>ann</)
    const second = await renew(first)
    t.strictSame([second.id, /Instance>/.test(second.token)], [first.id, true])
    for (const context of [first, second]) t.match(await call(signedBy(context)), /OpResult>ann</)
    t.match(await call(signedBy({ ...second, key: first.key })), /FailedCheck/)
    t.match(await cancel(second), /RSTR\/SCT\/Cancel<.*RequestedTokenCancelled/)
    for (const context of [first, second]) {
      const reply = await call(signedBy(context))
      t.match(reply, `xmlns:h="${C}">h:BadContextToken<`)
      t.notMatch(reply, /Timestamp/)
    }
    for (const secret of ['sesame', SECRET.toString('base64'), first.key.toString('base64')])
      t.notMatch(logs.join(), secret)
  })
}

t.test('a message whose signature does not prove its Timestamp is refused', async (t) => {
  const { issue, call, seen } = await serve(t)
  const [context, other] = [await issue(), await issue('bob')]
  const [stamp, earlier] = [timestamp(), timestamp('_0', Date.now() - 1000)]
  const { token } = context
  const [good, old] = [signature(context, stamp), signature(context, earlier)]
  const changed = (from, to) => stamp + token + signature(context, stamp, (text) => text.replace(from, to))
  const moved = `<w xmlns="urn:w">${earlier}</w>`
  for (const [name, security, code, beside] of [
    ['a wrong key', signedBy({ ...context, key: other.key }), 'FailedCheck'],
    ['another Timestamp', stamp + token + old, 'FailedCheck'],
    ['a short signature', stamp + token + good.replace(/(SignatureValue>.{8})[^<]*/, '$1'), 'FailedCheck'],
    ['an empty signature', stamp + token + good.replace(/(SignatureValue>)[^<]*/, '$1'), 'FailedCheck'],
    ['no signature', stamp + token, 'InvalidSecurity'],
    ['no Timestamp', token + good, 'InvalidSecurity'],
    ['a Timestamp that is moved to another header', token + old, 'InvalidSecurity', moved],
    ['a new Timestamp beside a moved one', stamp + token + old, 'FailedCheck', moved],
    ['the same with another Id', timestamp('_1') + token + old, 'InvalidSecurity', moved],
    ['a Timestamp that is moved within the header', stamp + moved + token + old, 'InvalidSecurity'],
    ['a second Timestamp', earlier + timestamp('_1') + token + old, 'InvalidSecurity'],
    ['a second Timestamp in front', timestamp('_1') + earlier + token + old, 'InvalidSecurity'],
    ['a second signature', stamp + token + good + good, 'InvalidSecurity'],
    ['a second token', stamp + other.token + token + good, 'InvalidSecurity'],
    ['an old Timestamp', signedBy(context, timestamp('_0', Date.now() - 3_600_000)), 'MessageExpired'],
    ['a reference to the token', changed('#_0', `#${context.tokenId}`), 'InvalidSecurity'],
    ['a reference to the whole document', changed('#_0', ''), 'InvalidSecurity'],
    ['a reference to an address', changed('#_0', 'http://127.0.0.1:9/_0'), 'InvalidSecurity'],
    ['a second reference', changed(/<Reference.*Reference>/, '$&$&'), 'UnsupportedAlgorithm'],
    ['another signature method', changed('hmac-sha1', 'rsa-sha1'), 'UnsupportedAlgorithm'],
    [
      'a truncated MAC',
      changed('</SignatureMethod>', '<HMACOutputLength>1</HMACOutputLength>$&'),
      'UnsupportedAlgorithm',
    ],
    ['another transform', changed(`Transform Algorithm="${C14N}`, '$&WithComments'), 'UnsupportedAlgorithm'],
    ['the key of another token', signedBy({ ...context, tokenId: other.tokenId }), 'InvalidSecurity'],
    ['the password of another user', user('bob') + signedBy(context), 'FailedAuthentication'],
    ['an unknown context', signedBy({ ...context, token: token.replace(context.id, 'urn:none') }), 'BadContextToken'],
  ])
    t.match(await call(security, beside), `>h:${code}<`, name)
  t.equal(seen.length, 0)
  t.match(await call(stamp + token + good), /OpResult>ann</)
})

t.test('a request about a context needs the right proof and the right content', async (t) => {
  const { issue, renew, cancel, ask, entropy, target, call } = await serve(t)
  const [context, other] = [await issue(), await issue('bob')]
  t.match((await issue('eve')).reply, /FailedAuthentication/)
  t.match(await ask('Issue', signedBy(context), entropy), /Issue needs a UsernameToken/)
  t.match((await renew(context, '')).reply, /Renew needs a UsernameToken/)
  t.match((await renew(context, user('bob'))).reply, /FailedAuthentication/)
  t.match(await ask('Cancel', user(), target('Cancel', context)), /Cancel needs the Signature/)
  t.match(await cancel(other, context), /InvalidRequest.*CancelTarget/)
  t.match(await ask('Issue', user(), ''), /InvalidRequest.*Entropy/)
  t.match(await ask('Issue', user(), `${entropy}<KeySize>8</KeySize>`), /InvalidRequest.*KeySize/)
  t.match(await ask('Issue', user(), `${entropy}<TokenType>urn:saml</TokenType>`), /InvalidRequest.*TokenType/)
  t.match(await call(signedBy(context)), /OpResult>ann</)
})

t.test('contexts are bounded in age and number, and belong to one endpoint', async (t) => {
  const brief = await serve(t, { token: { contextLifetime: 1 } })
  const expired = await brief.issue()
  await setTimeout(5)
  t.match(await brief.call(signedBy(expired)), /BadContextToken/)

  const { issue, call } = await serve(t, { token: { maxContexts: 3 } })
  const contexts = [await issue('bob'), await issue(), await issue()]
  await call(signedBy(contexts[1]))
  contexts.push(await issue())
  const replies = await Promise.all(contexts.map((each) => call(signedBy(each))))
  t.match(
    replies,
    [/>bob</, />ann</, /BadContextToken/, />ann</],
    'the user who has most loses the least recently used',
  )

  const token = { contexts: new MemoryContexts(5) }
  const [first, twin, other] = [
    await serve(t, { token }),
    await serve(t, { token }),
    await serve(t, { token, soap: { path: '/other' } }),
  ]
  const shared = await first.issue()
  t.match([await twin.call(signedBy(shared)), await other.call(signedBy(shared))], [/>ann</, /BadContextToken/])
})

t.test('over HTTP, a context is a session', async (t) => {
  const ended = []
  const handler = async (_input, { soap: { session } }) => {
    const { count } = session
    await setTimeout(2)
    return `${(session.count = count + 1)}`
  }
  const session = {
    open: ({ soap }) => ({ user: soap.user, count: 0 }),
    close: ({ user, count }) => ended.push(user + count),
  }
  const { app, issue, call, cancel } = await serve(t, { handler, session })
  const [ann, bob] = [await issue(), await issue('bob')]
  await Promise.all([ann, ann, bob, ann].map((each) => call(signedBy(each))))
  await cancel(ann)
  t.strictSame(ended, ['ann3'])
  await app.close()
  t.strictSame(ended.splice(0), ['ann3', 'bob1'])

  const idle = await serve(t, { handler, session: { ...session, idleTimeout: 10 } })
  const context = await idle.issue()
  await idle.call(signedBy(context))
  while (ended.length === 0) await setTimeout(5)
  t.match(await idle.call(signedBy(context)), /BadContextToken/)
})

const tls = selfSigned()
for (const [name, options] of [
  ['text', {}],
  ['version 1.3', { secureConversation: '1.3' }],
  ['SOAP 1.1', { soapVersion: '1.1' }],
  ['MTOM', { encoding: 'mtom' }],
  ['binary', { encoding: 'binary' }],
  ['net.tcp', { tcp: { tls: { ca: tls.cert } } }],
  ['streamed net.tcp', { tcp: { tls: { ca: tls.cert }, streamed: true } }],
]) {
  t.test(`our client issues, renews and cancels: ${name}`, async (t) => {
    const [memory, actions] = [new MemoryContexts(5), []]
    const contexts = {
      get: async (id) => structuredClone(memory.get(id)),
      set: (id, context) => (actions.push(context.keys.length), memory.set(id, context)),
      delete: (id) => (actions.push('delete'), memory.delete(id)),
    }
    const served = await serve(t, { token: { contexts, contextLifetime: 60_000 }, tcp: { tls } })
    const shown = []
    const client = served[options.tcp ? 'tcpClient' : 'client']({
      usernameToken,
      secureConversation: true,
      onExchange: (each) => shown.push(each.request.body),
      ...options,
    })
    t.strictSame(await Promise.all([client.Op(), client.Op()]), ['ann', 'ann'])
    // A whole second has the trailing zeros that binary XML could drop.
    const [{ now }, later] = [Date, Math.round(Date.now() / 1000) * 1000 + 50_000]
    Date.now = () => later
    const last = Promise.all([client.Op(), client.close()])
    t.equal((await last.finally(() => (Date.now = now)))[0], 'ann')
    t.strictSame(actions, [1, 2, 'delete'])
    t.strictSame(
      shown.map((body) => body.includes('UsernameToken')),
      [true, false, false, true, false, false],
    )
    t.notMatch(shown.join(), /(Password|BinarySecret|SignatureValue)[^>]*>[\w+/]/)
  })
}

t.test('our client tells of a wrong password and of a lost context, and then starts again', async (t) => {
  const kept = new Map()
  const { client } = await serve(t, { token: { contexts: kept } })
  const secure = (more) => client({ usernameToken, secureConversation: true, ...more })
  await t.rejects(secure({ usernameToken: { username: 'eve', password: 'x' } }).Op(), {
    subcode: 'FailedAuthentication',
  })
  await t.rejects(secure({ fetch: () => new Promise(() => {}), timeout: 200 }).Op({}, { timeout: 10 }), /10 ms/)
  const own = secure()
  await own.Op()
  kept.clear()
  await t.rejects(own.Op(), { subcode: 'BadContextToken' })
  t.equal(await own.Op(), 'ann')
  t.throws(() => client({ secureConversation: true }), /needs usernameToken/)
})

t.test('callbacks and sessions work under a security context', async (t) => {
  const handler = (_input, { soap }) => soap.callback.Ask()
  const { tcpClient } = await serve(t, { handler, tcp: { tls }, session: {}, more: { callbacks: { Ask: Op } } })
  const Ask = (_input, { headers }) => `${Object.keys(headers)}`
  const client = tcpClient({
    usernameToken,
    secureConversation: true,
    tcp: { tls: { ca: tls.cert } },
    callbacks: { Ask },
  })
  t.equal(await client.Op(), 'Action,MessageID,ReplyTo,To')
  await client.close()
})

for (const secureConversation of [true, '1.3']) {
  t.test(`the WSDL asks for a context, and the importer reads that: ${secureConversation}`, async (t) => {
    const served = await serve(t, {
      token: { secureConversation },
      tcp: { tls },
      soap: { bindings: [{}, { addressing: true }] },
    })
    const { module, errors } = await imported({ 's.wsdl': await served.wsdl() })
    t.strictSame(
      Object.values(module.endpoints).map((each) => each.secureConversation),
      [undefined, secureConversation, secureConversation],
    )
    t.notMatch(errors.join(), /not supported/)
    const options = {
      ...module.endpoints.SNetTcp,
      baseUrl: `net.tcp://127.0.0.1:${served.port}`,
      tcp: { tls: { ca: tls.cert } },
    }
    const client = createClient(module.services.S, { ...options, usernameToken })
    t.equal(await client.Op(), 'ann')
    await client.close()
  })
}

t.test('on net.tcp, a lost connection ends the context, and a refused one-way call is logged', async (t) => {
  const start = (port) => serveOne({ soap: { oneWay: true } }, { soap: { usernameToken: { password } }, tcp: { port } })
  const first = await start(0)
  const client = first.tcpClient({ usernameToken, secureConversation: true })
  await client.Op()
  while (first.seen.length === 0) await setTimeout(2)
  await first.app.close()
  await t.rejects(client.Op(), { code: 'ECONNREFUSED' })
  const second = await start(first.port)
  for (const each of [client, second.tcpClient()]) await each.Op().then(() => each.close())
  await second.app.close()
  t.equal(second.seen.length, 1)
  t.equal(second.logs.filter((line) => line.includes('a one-way call was refused')).length, 1)
})

import { createHash } from 'node:crypto'
import t from 'tap'
import { readEnvelope } from '../../../build/modules/plugins/soap/read.js'
import { identifier } from '../../../build/modules/plugins/soap/security/check.js'
import { Issuer } from '../../../build/modules/plugins/soap/security/issuer.js'
import { checkUsernameTokenOptions } from '../../../build/modules/plugins/soap/security/options.js'
import { isSecurity, readSecurity } from '../../../build/modules/plugins/soap/security/read.js'
import { securityHeader, timestampHeader } from '../../../build/modules/plugins/soap/security/write.js'
import { SOAP_11, VERSIONS, envelope } from '../../../build/modules/plugins/soap/versions.js'
import { DEFAULT_LIMITS } from '../../../build/modules/schemas/values/limits.js'

function tokenChecker(options) {
  const identify = identifier(options, new Issuer(options, '/'))
  return async (security) => (await identify(security)).user
}

const OASIS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss'
const [WSSE, WSU] = [`${OASIS}-wssecurity-secext-1.0.xsd`, `${OASIS}-wssecurity-utility-1.0.xsd`]
const MINUTE = 60_000
const START = Date.UTC(2030, 0, 1)
let now = START
Date.now = () => now
t.beforeEach(() => void (now = START))

const at = (offset) => new Date(START + offset).toISOString()
const base64 = (text) => Buffer.from(text).toString('base64')
const element = (name, text) => (text === undefined ? '' : `<${name}>${text}</${name}>`)
const header = (content) => `<Security xmlns="${WSSE}" xmlns:u="${WSU}">${content}</Security>`
const stamp = (from, to) => element('u:Timestamp', element('u:Created', from) + element('u:Expires', to))

function token({ user = 'ann', password = 'secret', type, nonce, created, more = '' } = {}) {
  const typed = type ? ` Type="${OASIS}-username-token-profile-1.0#Password${type}"` : ''
  const rest = element('Nonce', nonce && base64(nonce)) + element('u:Created', created) + more
  return element('UsernameToken', `${element('Username', user)}<Password${typed}>${password}</Password>${rest}`)
}

const sha1 = (text) => createHash('sha1').update(text).digest('base64')
const digest = ({ nonce = 'n', created = at(0), password = 'secret', ...rest } = {}) =>
  token({ type: 'Digest', nonce, created, password: sha1(nonce + created + password), ...rest })

function read(headers, version = SOAP_11) {
  let security
  const preview = (cursor) => isSecurity(cursor) && Boolean((security = readSecurity(cursor, security)))
  const choose = () => ({ headers: new Map(), readBody() {} })
  readEnvelope(Buffer.from(envelope(version, '', headers)), { limits: DEFAULT_LIMITS }, { preview, choose })
  return security
}

const users = { ann: 'secret', bob: 'secret', nobody: null, number: 1 }
const password = async (user) => users[user]

/** Gives the user's name, or the subcode of the refusal. */
function checker(options = { password }) {
  const check = tokenChecker(options)
  const subcode = ({ fault }) => {
    if (fault.subcodes[0].namespace !== WSSE || /secret|c2VjcmV0/.test(fault.reason)) t.fail(fault.reason)
    return fault.subcodes[0].local
  }
  return (content) => check(read(content === undefined ? '' : header(content))).catch(subcode)
}

async function expect(t, outcomes, options) {
  for (const [outcome, contents] of Object.entries(outcomes))
    for (const content of contents) t.equal(await checker(options)(content), outcome, content)
}

t.test('tokens, and what is wrong with them', (t) =>
  expect(t, {
    ann: [
      token(),
      stamp(at(0), at(5 * MINUTE)) + token({ type: 'Text' }),
      token({ nonce: 'n', created: at(0), more: '<Other/>' }) + stamp(at(0)) + '<Other/>',
      digest(),
      digest({ created: '2030-01-01T01:00:00+01:00' }),
      digest().replace(/(<(?:Password [^>]*|Nonce|u:Created)>)([^<]*)/g, '$1\n $2\n'),
    ],
    FailedAuthentication: [
      ...['Secret', 'secret ', ''].flatMap((password) => [token({ password }), digest({ password })]),
      ...['eve', '__proto__', 'constructor'].flatMap((user) => [token({ user }), digest({ user })]),
      ...['', 'undefined'].flatMap((password) => [token({ user: 'eve', password }), digest({ user: 'eve', password })]),
      token({ user: 'nobody', password: 'null' }),
      token({ user: 'number', password: '1' }),
      token({ type: 'Digest', nonce: 'n', created: at(0) }),
    ],
    InvalidSecurity: [
      undefined,
      '',
      'secret',
      token() + token({ user: 'bob' }),
      stamp(at(0)) + stamp(at(0)) + token(),
      stamp('today') + token(),
      stamp(at(0), at(-1)) + token(),
      `${token()}<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/>`,
      `${token()}<EncryptedKey xmlns="http://www.w3.org/2001/04/xmlenc#"/>`,
    ],
    InvalidSecurityToken: [
      '<UsernameToken><Username>ann</Username>secret</UsernameToken>',
      token({ user: '' }),
      token({ password: '<secret/>' }),
      token({ created: '2030-02-30T00:00:00Z' }),
      ...['<Username>bob</Username>', '<Password>secret</Password>', '<Nonce>secret!</Nonce>', '<Nonce/>'].map((more) =>
        token({ more }),
      ),
      token({ type: 'Digest', nonce: 'secret' }),
      token({ type: 'Digest', created: at(0) }),
    ],
    UnsupportedSecurityToken: [
      '<BinarySecurityToken/>',
      token({ type: 'Other' }),
      token({ more: '<Nonce EncodingType="hex">00</Nonce>' }),
    ],
  }),
)

t.test('a second Security header is refused', (t) =>
  t.rejects(tokenChecker({ password })(read(header(token()).repeat(2))), /is repeated/),
)

t.test('an unknown user is told what a known one is', async (t) => {
  const refusal = (given) => tokenChecker({ password })(read(header(token(given)))).catch(({ fault }) => fault)
  t.strictSame(await refusal({ user: 'eve' }), await refusal({ password: 'x' }))
})

t.test('a password that breaks the XML is not quoted', async (t) => {
  for (const password of ['a&secret;', 'a<secret>', 'a<secret:b/>', 'a</secret>'])
    t.throws(() => read(header(token({ password }))), { kind: 'syntax', message: /^(?!.*secret).*Security header/ })
})

t.test('times are held to the skew and the age', async (t) => {
  const made = (offset) => [digest({ created: at(offset) }), stamp(at(offset), at(60 * MINUTE)) + token()]
  const ending = (offset) => stamp(undefined, at(offset)) + token()
  const within = (skew, age) => ({
    ann: [...made(skew), ...made(-skew - age), ending(-skew)],
    MessageExpired: [...made(skew + 1), ...made(-skew - age - 1), ending(-skew - 1)],
  })
  await expect(t, within(5 * MINUTE, 5 * MINUTE))
  await expect(t, within(0, 1000), { password, clockSkew: 0, maxAge: 1000 })
})

t.test('the options that narrow what is taken', async (t) => {
  await expect(t, { ann: [digest()], UnsupportedSecurityToken: [token()] }, { password, digest: true })
  const stamped = { ann: [stamp(at(0)) + token()], InvalidSecurity: [token(), stamp() + token()] }
  await expect(t, stamped, { password, requireTimestamp: true })
  const verify = async (user, given) => (user === 'ann' ? given === 'secret' : 'yes')
  const FailedAuthentication = [token({ password: 'x' }), token({ user: 'bob' })]
  await expect(t, { ann: [token()], FailedAuthentication, UnsupportedSecurityToken: [digest()] }, { verify })
})

t.test("an error of the user's functions passes through", async (t) => {
  const error = new Error('the database is down')
  for (const name of ['password', 'verify'])
    t.equal(await tokenChecker({ [name]: () => Promise.reject(error) })(read(header(token()))).catch((e) => e), error)
})

t.test('a nonce passes once', async (t) => {
  const check = checker()
  t.equal(await check(digest({ password: 'x' })), 'FailedAuthentication', 'which does not use it up')
  t.same(await Promise.all([check(digest()), check(digest())]), ['ann', 'InvalidSecurity'])
  for (const again of [digest({ user: 'bob' }), digest({ created: at(1) }), digest().replace('bg==', 'b h')])
    t.equal(await check(again), 'InvalidSecurity')
  t.same([await check(token({ nonce: 't' })), await check(token({ nonce: 't' }))], ['ann', 'InvalidSecurity'])
  t.same([await check(token()), await check(token())], ['ann', 'ann'], 'a token without one is not held to that')
})

t.test('bytes moved between Nonce and Created make no new token', async (t) => {
  for (const nonce of ['abc ', 'abc+00']) {
    const [check, whole] = [checker(), nonce + at(0)]
    t.equal(await check(digest({ nonce })), 'ann')
    for (let cut = 1; cut < whole.length; cut++)
      t.not(await check(digest({ nonce: whole.slice(0, cut), created: whole.slice(cut) })), 'ann')
  }
})

t.test('a full store lets new tokens in, and no replay', async (t) => {
  const check = checker({ password, maxNonces: 8 })
  const tokens = [token({ nonce: 'undated' }), digest({ nonce: 'ahead', created: at(4 * MINUTE) })]
  for (let index = 1; index < 40; index++) tokens.push(digest({ nonce: `n${index}`, created: at(index) }))
  for (const each of tokens) t.equal(await check(each), 'ann')
  now += 1000
  const outcomes = await Promise.all(tokens.map(check))
  t.notOk(outcomes.includes('ann'))
  t.ok(outcomes.filter((each) => each === 'InvalidSecurity').length <= 8, 'no more than eight are kept')
  now += 11 * MINUTE
  t.equal(await check(token({ nonce: 'later' })), 'ann')
})

t.test("our client's header", async (t) => {
  const [username, secret] = ['<a&b>', ' é</x>&\r\n']
  const check = tokenChecker({ password: () => secret, requireTimestamp: true })
  const timestamp = { created: at(0), expires: at(5 * MINUTE) }
  for (const version of VERSIONS) {
    for (const digest of [false, true]) {
      const written = securityHeader({ username, password: secret, digest }, version)
      t.match(written, /^<o:Security s:mustUnderstand="(1|true)"/)
      t.equal(written.includes('é'), !digest)
      t.hasStrict(read(written, version).timestamp, timestamp)
      t.equal(await check(read(written, version)), username)
    }
    const { timestamp: times, ...others } = read(timestampHeader(version), version)
    t.strictSame([times.created, times.expires, others], [timestamp.created, timestamp.expires, {}])
  }
  t.throws(() => securityHeader({ username, password: '\x01' }, SOAP_11), /a password that XML 1.0 cannot carry/)
})

t.test('settings that cannot work', async (t) => {
  const verify = () => true
  t.doesNotThrow(() => checkUsernameTokenOptions({ password, clockSkew: 0, maxNonces: 1, digest: true }))
  for (const [options, message] of [
    [{}, /exactly one of password and verify/],
    [{ password, verify }, /exactly one/],
    [{ verify, digest: true }, /digest" needs password/],
    [{ password: 'x' }, /"soap.usernameToken.password" must be a function/],
    [{ password, maxAge: NaN }, /milliseconds/],
    [{ password, maxNonces: 0 }, /above 0/],
    [{ password, skew: 1 }, /unknown setting/],
  ])
    t.throws(() => checkUsernameTokenOptions(options), message)
})

import t from 'tap'
import { get, post, typeOf } from '../../support/app.js'
import { Notes, V11, V12, call, envelope, notesApp } from '../../support/service.js'

const app = await notesApp()
const GET = '<Get><id>4</id></Get>'
const ACTION = 'http://example.org/notes/Notes/Get'
const bodyOf = (response) => response.body.match(/<s:Body>(.*)<\/s:Body>/s)[1]
const own = `xmlns="${Notes.namespace}"`

for (const [version, type, sender, receiver, senderStatus] of [
  [V11, 'text/xml', 'Client', 'Server', 500],
  [V12, 'application/soap+xml', 'Sender', 'Receiver', 400],
]) {
  const fault = (code, reason) =>
    new RegExp(
      version === V11
        ? `<s:Fault><faultcode>s:${code}</faultcode><faultstring>[^<]*${reason}[^<]*</faultstring>`
        : `<s:Fault><s:Code><s:Value>s:${code}</s:Value></s:Code><s:Reason><s:Text xml:lang="en">[^<]*${reason}`,
    )
  const withAction = (action) => ({
    headers: version === V11 ? { soapaction: `"${action}"` } : { 'content-type': `${type}; action="${action}"` },
  })

  t.test(`${type}: replies`, async (t) => {
    const response = await call(app, version, '<Add><note><Text>a&amp;b</Text><Id>1</Id></note></Add>')
    t.same([response.statusCode, typeOf(response)], [200, type])
    t.equal(
      response.body,
      `<s:Envelope xmlns:s="${version}"><s:Body><AddResponse ${own}><AddResult>a&amp;b</AddResult></AddResponse></s:Body></s:Envelope>`,
    )
    t.equal(bodyOf(await call(app, version, '<Remove><id>1</id></Remove>')), `<RemoveResponse ${own}></RemoveResponse>`)
    t.match(bodyOf(await call(app, version, '<List/>')), '<ListResult><Note><Id>1</Id>')
    t.match(bodyOf(await call(app, version, '<Echo><key>k</key><words/><Id></Id></Echo>')), '<Id xsi:nil="true"/>')
    t.notMatch((await call(app, version, GET)).body, 'secret')
    for (const action of [ACTION, '']) t.equal((await call(app, version, GET, withAction(action))).statusCode, 200)
  })

  t.test(`${type}: faults`, async (t) => {
    for (const [body, reason, options] of [
      ['<Get><id>x</id></Get>', 'Get/id must be an integer.*line 1'],
      ['<Get><id>0</id></Get>', 'id must be &gt;= 1'],
      ['<Get/>', 'id is required'],
      ['<Add/>', 'Add/note is required'],
      ['<Get><id>404</id></Get>', 'a &lt; b'],
      ['<Get><id>403</id></Get>', 'a &lt; b'],
      ['<Nothing/>', 'no operation Nothing'],
      ['<Get xmlns="urn:other"/>', 'urn:other'],
      ['', 'must have a Body'],
      [GET + GET, 'one element'],
      ['<Get>', 'not well-formed'],
      [GET, 'action must be', withAction(`${ACTION}x`)],
      [GET, 'Tenant must be an integer', { header: '<Tenant>x</Tenant>' }],
    ]) {
      t.match(
        await call(app, version, body, options),
        { statusCode: senderStatus, body: fault(sender, reason), headers: { 'content-type': type } },
        reason,
      )
    }
    const failed = await call(app, version, '<Get><id>500</id></Get>')
    t.match(failed, { statusCode: 500, body: fault(receiver, 'a &lt; b') })
    t.notMatch(failed.body, /\.js|detail/i)
    const typed = await call(app, version, '<Get><id>410</id></Get>')
    t.match(typed.body, fault(sender, 'it was removed'))
    t.match(typed.body, `etail><Gone ${own}><At>1970-01-01T00:00:00.000Z</At></Gone></`)
    t.match(await post(app, '/soap', type, envelope('urn:future', GET)), {
      statusCode: 500,
      body: fault('VersionMismatch', 'urn:future'),
    })
  })

  t.test(`${type}: headers`, async (t) => {
    const header = '<Tenant e:mustUnderstand="1">7</Tenant><Trace xmlns="urn:t" e:mustUnderstand="0">007</Trace>'
    const elsewhere = `<Other e:mustUnderstand="1" e:${version === V11 ? 'actor' : 'role'}="urn:proxy"/>`
    t.match(
      (await call(app, version, GET, { header: header + elsewhere })).body,
      '"operation":"Get","headers":{"Tenant":7,"Trace":"007"}}',
    )
    const refused = await call(app, version, GET, { header: '<Tenant xmlns="urn:t" e:mustUnderstand="true"/>' })
    t.match(refused, { statusCode: 500, body: fault('MustUnderstand', 'Tenant') })
    t.equal(refused.body.includes('<s:NotUnderstood qname="h:Tenant" xmlns:h="urn:t"/>'), version === V12)
  })
}

t.test('an envelope that disagrees with its media type', async (t) => {
  t.match((await post(app, '/soap', 'text/xml', envelope(V12, GET))).body, 's:VersionMismatch')
  t.match((await post(app, '/soap', 'application/soap+xml', envelope(V11, GET))).body, '<faultcode>s:VersionMismatch')
  t.equal(typeOf(await post(app, '/soap', 'application/xml', envelope(V12, GET))), 'application/soap+xml')
  t.match(await post(app, '/soap', 'application/json', '{}'), {
    statusCode: 415,
    body: /<s:Fault>/,
    headers: { accept: /text\/xml/ },
  })
})

t.test("a fault shows no more than the app's error handler does", async (t) => {
  const masking = await notesApp({
    before: (scope) => scope.setErrorHandler((error, request, reply) => reply.code(500).send({ message: 'sorry' })),
  })
  t.match((await call(masking, V11, '<Get><id>500</id></Get>')).body, '<faultstring>sorry<')
})

t.test('an output that does not fit is a fault', async (t) => {
  t.match(await call(await notesApp({ handlers: { Get: () => ({}) } }), V11, GET), {
    statusCode: 500,
    body: /s:Server.*GetResult\/Id is required/,
  })
})

t.test("the WSDL's address", async (t) => {
  const addresses = (response) => response.body.match(/(?<=location=")[^"]*/g)
  t.same(
    addresses(await app.inject({ url: '/soap?WSDL', headers: { host: 'a"b:81' } })),
    Array(2).fill('http://a&quot;b:81/soap'),
  )
  const proxied = await notesApp({ soap: { path: '/soap', address: 'https://example.org/notes' } })
  t.same(addresses(await get(proxied, '/soap?wsdl')), Array(2).fill('https://example.org/notes'))
  t.equal((await get(app, '/soap')).statusCode, 404)
})

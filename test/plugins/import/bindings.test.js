// Policies: those that we publish give a client that can call us, and those that we cannot meet are warned of.
import { Type } from '@sinclair/typebox'
import { createClient } from 'fastify-formats/client'
import t from 'tap'
import { selfSigned } from '../../support/certificate.js'
import { imported } from '../../support/importing.js'
import { serveOne } from '../../support/soap.js'

const Op = { input: Type.Object({ text: Type.String() }), output: Type.String() }
const handler = ({ text }) => `${text}!`

t.test('each of our bindings comes back as the options that speak it', async (t) => {
  const bindings = [{}, { addressing: true, name: 'Ws' }, { encoding: 'mtom' }, { encoding: 'binary' }]
  const { app, port } = await serveOne(Op, { handler, soap: { bindings }, tcp: { streamed: true } })
  t.teardown(() => app.close())
  const baseUrl = await app.listen({ host: '127.0.0.1', port: 0 })
  const { module, errors } = await imported(new URL(`${baseUrl}/soap?wsdl`))
  const [http, ws] = [
    { baseUrl, soap: '/soap' },
    { soapVersion: '1.2', addressing: true },
  ]
  t.strictSame(errors, [])
  t.strictSame(module.endpoints, {
    SSoap: http,
    SWs: { ...http, ...ws },
    SSoapMtom: { ...http, encoding: 'mtom' },
    SSoap12AddressingBinary: { ...http, ...ws, encoding: 'binary' },
    SNetTcp: { baseUrl: `net.tcp://127.0.0.1:${port}`, soap: '/soap', ...ws, tcp: { streamed: true } },
  })
  for (const options of Object.values(module.endpoints))
    t.equal(await createClient(module.services.S, options).Op({ text: 'a' }), 'a!')
})

t.test('TLS is an option, and a token a warning', async (t) => {
  const soap = { bindings: [{}], usernameToken: { password: () => 'x', digest: true } }
  const { app, wsdl } = await serveOne(Op, { soap, tcp: { tls: selfSigned(), address: 'net.tcp://proxy/s' } })
  t.teardown(() => app.close())
  const { module, errors } = await imported({ 's.wsdl': await wsdl() })
  t.match(module.endpoints.SNetTcp, { baseUrl: 'net.tcp://proxy', soap: '/s', tcp: { tls: true } })
  t.match(errors, [/s\.wsdl:\d+: the binding SSoap asks for a UsernameToken.*digest: true/, /SNetTcp asks/])
})

for (const [assertion, warning] of [
  ['<WindowsTransportSecurity xmlns="urn:framing"/>', /Windows authentication, which is not supported/],
  ['<SymmetricBinding xmlns="urn:sp"/>', /signing and encryption/],
  ['<RMAssertion xmlns="urn:rm"/>', /reliable session/],
  ['<ATAssertion xmlns="urn:at" wsp:Optional="true"/>', /^$/],
  ['<wsp:PolicyReference URI="#Other"/>', /the policy #Other is not found/],
]) {
  t.test(assertion, async (t) => {
    const wsdl = await (await serveOne(Op, { soap: { bindings: [{ addressing: true }] } })).wsdl()
    const { errors } = await imported({ 's.wsdl': wsdl.replace('</wsp:All>', `${assertion}$&`) })
    t.match(errors.join(), warning)
  })
}

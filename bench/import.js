// The time to import, type-check and serve a large WSDL: 180 operations over types that inherit and refer to each other.
import { execFileSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { printTable } from './measure.js'

const [OPERATIONS, TYPES] = [180, 1080]
const SCALARS = ['string', 'int', 'long', 'decimal', 'dateTime', 'boolean', 'double', 'base64Binary']
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n')
const member = (name, type) => `<xs:element minOccurs="0" name="${name}" nillable="true" type="${type}"/>`

function typeOf(n) {
  const members = `<xs:sequence>${times(10, (at) => member(`Field${n}_${at}`, `xs:${SCALARS[(n + at) % SCALARS.length]}`))}
    ${member(`Link${n}`, `t:Type${(n * 7 + 3) % TYPES}`)}${member(`List${n}`, `t:ArrayOfType${((n * 11) % 300) * 3}`)}</xs:sequence>`
  const content =
    n % 10 < 7
      ? members
      : `<xs:complexContent><xs:extension base="t:Type${n - 1}">${members}</xs:extension></xs:complexContent>`
  const list = `<xs:complexType name="ArrayOfType${n}"><xs:sequence><xs:element minOccurs="0" maxOccurs="unbounded" name="Type${n}" type="t:Type${n}"/></xs:sequence></xs:complexType>`
  return `<xs:complexType name="Type${n}">${content}</xs:complexType>${n % 3 ? '' : list}`
}

const wrapper = (name, child, n) =>
  `<xs:element name="${name}"><xs:complexType><xs:sequence>${member(child, `t:Type${n}`)}</xs:sequence></xs:complexType></xs:element>`
const message = (name) => `<message name="${name}"><part name="parameters" element="t:${name}"/></message>`

const wsdl = `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
  xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:large" targetNamespace="urn:large">
<types><xs:schema targetNamespace="urn:large" elementFormDefault="qualified">${times(TYPES, typeOf)}
${times(OPERATIONS, (n) => wrapper(`Do${n}`, 'given', n * 5) + wrapper(`Do${n}Response`, `Do${n}Result`, n * 5))}</xs:schema></types>
${times(OPERATIONS, (n) => message(`Do${n}`) + message(`Do${n}Response`))}
<portType name="Large">${times(OPERATIONS, (n) => `<operation name="Do${n}"><input message="t:Do${n}"/><output message="t:Do${n}Response"/></operation>`)}</portType>
<binding name="Large" type="t:Large"><soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>
${times(OPERATIONS, (n) => `<operation name="Do${n}"><soap:operation soapAction="Do${n}"/><input><soap:body use="literal"/></input><output><soap:body use="literal"/></output></operation>`)}
</binding></definitions>`

const SERVER = `import Fastify from 'fastify'
import service from 'fastify-formats/service'
import { services } from './large.js'
const contract = services.Large
const handlers = Object.fromEntries(Object.keys(contract.operations).map((name) => [name, async ({ given }) => given]))
const app = await Fastify().register(service, { contract, handlers, soap: '/soap' })
await app.ready()
const marks = [performance.now()]
for (const n of [0, 100]) {
  const { statusCode, body } = await app.inject({ method: 'POST', url: '/soap', headers: { 'content-type': 'text/xml' },
    payload: \`<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><Do\${n} xmlns="urn:large"><given/></Do\${n}></Body></Envelope>\` })
  if (statusCode !== 200) throw new Error(body)
  marks.push(performance.now())
}
if ((await app.inject('/soap?wsdl')).statusCode !== 200) throw new Error('there is no WSDL')
marks.push(performance.now())
console.log(JSON.stringify(marks))`

// Inside the package, so that the module can import it by its name.
const folder = 'build/bench-import'
rmSync(folder, { recursive: true, force: true })
mkdirSync(folder, { recursive: true })
writeFileSync(`${folder}/large.wsdl`, wsdl)
writeFileSync(`${folder}/server.js`, SERVER)

const node = (...given) => execFileSync(process.execPath, given, { encoding: 'utf8' })
function timed(...given) {
  const start = performance.now()
  node(...given)
  return performance.now() - start
}

const command = ['dist/plugins/cli.js', 'import', `${folder}/large.wsdl`, '--out']
node(...command, `${folder}/large.js`)
const [ready, first, second, described] = JSON.parse(node(`${folder}/server.js`))
const steps = {
  Import: timed(...command, `${folder}/large.ts`, '--handlers', `${folder}/handlers.ts`),
  'Type check, with the stubs': timed(
    'node_modules/typescript/bin/tsc',
    ...'--noEmit --strict --skipLibCheck --module nodenext'.split(' '),
    `${folder}/handlers.ts`,
  ),
  'Start of the service': ready,
  'First call': first - ready,
  "Another operation's first call": second - first,
  'Its own WSDL, the first time': described - second,
}
printTable(
  [`A WSDL of ${(wsdl.length / 1e6).toFixed(1)} MB`, 'Seconds'],
  Object.entries(steps).map(([step, time]) => [step, (time / 1000).toFixed(2)]),
)

// The types that WCF describes in its own way become ours.
import { codec } from 'fastify-formats'
import { jsonFormat } from 'fastify-formats/json'
import t from 'tap'
import {
  complex,
  element,
  holding,
  imported,
  r,
  schema,
  sequence,
  simple,
  testImport,
} from '../../support/importing.js'

const SERIALIZATION = 'http://schemas.microsoft.com/2003/10/Serialization/'
const SYSTEM = 'http://schemas.datacontract.org/2004/07/System'
const GUID = '0f8fad5b-d9cb-469f-a165-70867728950e'
const info = (name, text) =>
  `<xs:annotation><xs:appinfo><${name} xmlns="${SERIALIZATION}">${text}</${name}></xs:appinfo></xs:annotation>`
const numbered = (name, number) =>
  `<xs:enumeration value="${name}">${info('EnumerationValue', number)}</xs:enumeration>`
const using = (namespace, type, definition) => ({
  'main.xsd': schema(
    `<xs:import namespace="${namespace}"/>${holding('r', sequence(element('v', `o:${type}`, `xmlns:o="${namespace}"`)))}`,
  ),
  'other.xsd': schema(definition, namespace),
})

const pairs = `<xs:element name="Pair" minOccurs="0" maxOccurs="unbounded"><xs:complexType>${sequence(element('Key'), element('Value', 'xs:int'))}</xs:complexType></xs:element>`
testImport(
  t,
  'a dictionary',
  element('r', 't:Counts') + complex('Counts', info('IsDictionary', true) + sequence(pairs)),
  [[r('<Pair><Key>a b</Key><Value>1</Value></Pair>'), { 'a b': 1 }]],
)

const rights = `<xs:restriction base="xs:string">${numbered('Read', 1)}${numbered('Write', 8)}</xs:restriction>`
const RIGHTS = `<xs:simpleType name="Rights"><xs:list><xs:simpleType>${rights}</xs:simpleType></xs:list></xs:simpleType>`
testImport(
  t,
  'flags',
  element('r', 't:Rights') + RIGHTS,
  [[r('Read Write'), ['Read', 'Write']]],
  [[r('Read Run'), /must|expected/]],
)

t.test('flags have the numbers that they state', async (t) => {
  const { module } = await imported(schema(RIGHTS))
  t.equal(String(codec(jsonFormat, module.Rights, { enums: 'number' }).encode(['Read', 'Write'])), '9')
})

t.test('an enum has the numbers that it states, and else those of its places', async (t) => {
  const { module } = await imported(
    schema(simple('Level', 'xs:string', `<xs:enumeration value="Low"/>${numbered('High', 10)}`)),
  )
  const { decode } = codec(jsonFormat, module.Level, { enums: 'number' })
  t.strictSame(
    ['0', '10'].map((text) => decode(text)),
    ['Low', 'High'],
  )
})

testImport(
  t,
  'a Guid',
  using(SERIALIZATION, 'guid', simple('guid', 'xs:string', '<xs:pattern value="[\\da-f\\-]{36}"/>')),
  [[r(`<v>${GUID}</v>`), { v: GUID }]],
  [[r(`<v>${'-'.repeat(36)}</v>`), /uid/]],
)

const moment = '<a:DateTime>2024-02-29T12:00:00.000Z</a:DateTime><a:OffsetMinutes>60</a:OffsetMinutes>'
testImport(
  t,
  'a DateTimeOffset',
  using(
    SYSTEM,
    'DateTimeOffset',
    complex('DateTimeOffset', sequence(element('DateTime', 'xs:dateTime'), element('OffsetMinutes', 'xs:short'))),
  ),
  [
    [
      r(`<v>${moment}</v>`, `xmlns:a="${SYSTEM}"`),
      { v: { dateTime: new Date('2024-02-29T12:00:00Z'), offsetMinutes: 60 } },
    ],
  ],
)

const table = '<schema xmlns="http://www.w3.org/2001/XMLSchema"/><rows xmlns="urn:rows"><n>1</n></rows>'
testImport(
  t,
  'a DataSet is raw XML',
  holding('r', sequence(holding('set', sequence('<xs:element ref="xs:schema"/><xs:any/>')))),
  [[r(`<set>${table}</set>`), { set: table }]],
)

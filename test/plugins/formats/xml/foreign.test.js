// Documents as other people write them: read rightly, or refused.
import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { Extend, Nullable, Variants } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { JSON_TYPE, XML, XSI, appWith, receive, reply, testReads, testRefusals } from '../../../support/app.js'

const { Array: List, Integer, Object: Struct, Optional, String: Text } = Type
const attribute = (options) => Text({ xml: { attribute: true, ...options } })
const EXACT = { xml: { names: 'exact' } }
const BAD = 'INVALID_VALUE'

const Sale = Struct({ sum: Integer() }, { title: 'Sale' })
const Refund = Extend(Sale, { why: Optional(Text()) }, { title: 'Refund' })
const Booking = Variants([Sale, Refund, Struct({ sum: Integer() }, { title: 'Fee' })], { discriminator: 'kind' })
const [sale, refund, fee] = ['Sale', 'Refund', 'Fee'].map((kind) => ({ kind, sum: 1 }))
const SUM = '<sum>1</sum>'
const Either = Type.Union([Struct({ v: Integer() }, { title: 'Count' }), Struct({ v: Text() }, { title: 'Code' })])

testReads(t, XML, [
  ['a variant by the root’s name', Booking, `<Fee>${SUM}</Fee>`, fee],
  ['a variant by its item’s name', List(Booking), `<r><Fee>${SUM}</Fee><Sale>${SUM}</Sale><n/></r>`, [fee, sale]],
  ['a variant by a child', Booking, `<r>${SUM}<kind>Fee</kind></r>`, fee],
  ['a variant by an attribute', Booking, `<r kind="Refund">${SUM}</r>`, refund],
  ['an element named after the base of its type', Booking, `<Sale ${XSI} xsi:type="Refund">${SUM}</Sale>`, refund],
  [
    'a member that is merely called like a variant',
    Struct({ Fee: Booking }),
    `<r><Fee>${SUM}</Fee></r>`,
    { Fee: sale },
  ],
  ['a key that is called like a variant', Type.Record(Text(), Booking), `<r><Fee>${SUM}</Fee></r>`, { Fee: sale }],
  [
    'an option by its name',
    List(Either),
    '<r><Code><v>7</v></Code><Count><v>7</v></Count></r>',
    [{ v: '7' }, { v: 7 }],
  ],
])
testRefusals(t, XML, [
  ['a name against xsi:type', Booking, `<Fee ${XSI} xsi:type="Refund">${SUM}</Fee>`, BAD, /both "Fee" and "Refund"/],
  ['a child against xsi:type', Booking, `<r ${XSI} xsi:type="Fee">${SUM}<kind>Sale</kind></r>`, BAD, /both/],
  ['an unknown discriminator', Booking, `<r>${SUM}<kind>Gift</kind></r>`, BAD, /^body\/kind must be one of/],
  ['another variant’s member, unmarked', Booking, `<r>${SUM}<why>late</why></r>`, BAD, /"why".*"Refund".*xsi:type/],
])
testRefusals(t, JSON_TYPE, [['the same in JSON', Booking, '{"sum":1,"why":"late"}', BAD, /"why".*"Refund".*"kind"/]])

const Note = Struct({ lang: Optional(attribute()), words: Text({ xml: { text: true } }) })
const Amount = Struct({ sum: Type.Number({ xml: { text: true } }) })
const X = 'xmlns:x="urn:x"'
testReads(t, XML, [
  ['markup in a sentence', Note, '<n>Keep <em>very <b>dry</b></em>, please</n>', { words: 'Keep very dry, please' }],
  ['text that is all markup', Note, '<n><b>Dry</b></n>', { words: 'Dry' }],
  ['an empty extension after text', Note, `<n ${X}>Dry<x:flag/></n>`, { words: 'Dry' }],
  ['an element after a number', Amount, '<n>9.5<scale>1</scale></n>', { sum: 9.5 }],
])
testRefusals(t, XML, [
  ['a tag between two words', Note, '<n>one<br/>two</n>', BAD, /must be text, found the element <br>/],
  ['foreign markup in a sentence', Note, `<n ${X}>Do <x:b>not</x:b></n>`, BAD, /<b>/],
  ['text that is all foreign markup', Note, `<n ${X}><x:b>no</x:b></n>`, BAD, /<b>/],
  ['a number in two pieces', Amount, '<n>1<sep/>5</n>', BAD, /<sep>/],
  [
    'nil with content',
    Struct({ n: Nullable(Integer()) }),
    `<r ${XSI}><n xsi:nil="true">5</n></r>`,
    BAD,
    /^body\/n is nil/,
  ],
])

const Lines = List(Struct({ item: Optional(Struct({ sku: Text() })), qty: Optional(Integer()) }))
const Rows = List(Struct({ id: Optional(attribute()), name: Optional(Text()) }))
const Ids = List(Integer({ title: 'id' }), { title: 'ids' })
const ITEM = '<item><sku>T</sku></item>'
const item = { sku: 'T' }
testReads(t, XML, [
  ['one row with a member called item', Lines, `<r>${ITEM}<qty>2</qty></r>`, [{ item, qty: 2 }]],
  ['one row with only that member', Lines, `<r>${ITEM}</r>`, [{ item }]],
  ['rows with that member', Lines, `<r><item>${ITEM}</item><item/></r>`, [{ item }, {}]],
  [
    'rows in a list that has their attribute',
    Rows,
    '<r id="all"><row id="1"/><row id="2"/></r>',
    [{ id: '1' }, { id: '2' }],
  ],
  ['rows of another name beside paging', Rows, '<r><page n="1"/><row id="1"/><row/></r>', [{ id: '1' }, {}]],
  ['exact names', Ids, '<ids><count>1</count></ids>', [], EXACT],
  ['a variant’s name as the exact root', Booking, `<Fee>${SUM}</Fee>`, fee, EXACT],
])
testRefusals(t, XML, [
  ['a child that is no row', Rows, '<r><paging><next>2</next></paging></r>', BAD, /<paging>, which has none/],
  ['a row’s member beside rows', Rows, '<r><name>All</name><row><name>a</name></row></r>', BAD, /may be one item/],
  ['a count among items', Ids, '<r><count>2</count><n>5</n><n>6</n></r>', BAD, /<count> among <n>/],
  ['another root', Ids, '<error/>', BAD, /must be the element <ids>, found <error>/, EXACT],
  [
    'a root in another namespace',
    Ids,
    '<ids xmlns="urn:b"/>',
    BAD,
    /"urn:a".*"urn:b"/,
    { xml: { names: 'exact', namespace: 'urn:a' } },
  ],
  ['another name in a tuple', Type.Tuple([Text()]), '<response><a/></response>', BAD, /^body\/0 .*<item>/, EXACT],
])

const Link = Struct({ link: Optional(Text()) })
const InA = (members) => Struct(members, { xml: { namespace: 'urn:a' } })
const Other = Optional(Text({ xml: { namespace: 'urn:x' } }))
const Creator = (xml) => Struct({ by: Optional(Text({ xml: { name: 'dc:creator', ...xml } })) }, { title: 'r' })
const DC = '<r xmlns:dc="urn:dc"><dc:creator>Ann</dc:creator></r>'
const Unqualified = Struct({ link: Optional(Text({ xml: { namespace: '' } })) })
testReads(t, XML, [
  ['the parent’s namespace first', Link, `<r ${X}><x:link>a</x:link><link>b</link><x:link/></r>`, { link: 'b' }],
  [
    'the same under a default namespace',
    Link,
    `<r xmlns="urn:a" ${X}><x:link>a</x:link><link>b</link></r>`,
    { link: 'b' },
  ],
  ['a namesake of another type', Struct({ n: Integer() }), `<r ${X}><x:n>a</x:n><n>1</n></r>`, { n: 1 }],
  [
    'namesakes of a repeated member',
    Struct({ c: List(Text(), { xml: { wrapped: false } }) }),
    `<r ${X}><c>a</c><x:c>b</x:c></r>`,
    { c: ['a'] },
  ],
  ['a lone namesake where the contract names no namespace', Link, `<r ${X}><x:link>a</x:link></r>`, { link: 'a' }],
  ['a lone namesake that is no text', Link, `<r ${X}><x:link href="a"/></r>`, {}],
  ['no namespace only', Unqualified, `<r ${X}><x:link>a</x:link></r>`, {}],
  ['an extension', InA({ n: Optional(Text()) }), `<r xmlns="urn:a" ${X}><x:n>a</x:n></r>`, {}],
  ['an extension’s attribute', Struct({ n: Optional(attribute({ namespace: 'urn:a' })) }), `<r ${X} x:n="1"/>`, {}],
  [
    'two attributes of one name',
    Struct({ a: Optional(attribute({ name: 'id' })), b: attribute({ name: 'id', namespace: 'urn:x' }) }),
    `<r ${X} x:id="1"/>`,
    { b: '1' },
  ],
  ['a name with a prefix', Creator(), DC, { by: 'Ann' }],
  [
    'a name with a prefix and a namespace',
    Creator({ namespace: 'urn:dc' }),
    DC.replaceAll(/dc(?=[:=])/g, 'd'),
    { by: 'Ann' },
  ],
  ['an attribute with a prefix', Struct({ 'x:href': attribute() }), `<r ${X} x:href="a"/>`, { 'x:href': 'a' }],
  ['xsi attributes with no contract', undefined, `<r ${XSI} xsi:schemaLocation="a b"><n>1</n></r>`, { n: '1' }],
  [
    'a blank optional email',
    Struct({ mail: Optional(Text({ format: 'email' })), note: Optional(Text()) }),
    '<r><mail/><note/></r>',
    { note: '' },
  ],
])
testRefusals(t, XML, [
  [
    'a bad lone namesake',
    Struct({ n: Optional(Integer()) }),
    `<r ${X}><x:n>a</x:n></r>`,
    BAD,
    /^body\/n must be an integer/,
  ],
  ['a document of another version', InA({ n: Optional(Text()) }), '<r xmlns="urn:b"><n>a</n></r>', BAD, /"urn:a"/],
  [
    'a namesake in a namespace of the contract',
    InA({ n: Optional(Text()), m: Other }),
    `<r xmlns="urn:a" ${X}><x:n/></r>`,
    BAD,
    /"urn:x"/,
  ],
])

t.test('names are written as they are read', async (t) => {
  t.equal(codec(xmlFormat, Creator({ namespace: 'urn:dc' })).encode({ by: 'Ann' }), DC)

  const self = Struct({ href: attribute() }, { xml: { name: 'link', namespace: 'urn:x', prefix: 'x' } })
  const channel = codec(xmlFormat, Struct({ self, link: Text() }, { title: 'r' }))
  const value = { self: { href: 'a' }, link: 'b' }
  t.equal(channel.encode(value), `<r ${X}><x:link href="a"></x:link><link>b</link></r>`)
  t.same(channel.decode(channel.encode(value)), value)
  t.same(channel.decode(`<r ${X}><x:self href="a"></x:self><link>b</link></r>`), value, 'as 0.1 wrote it')

  const namespace = 'http://www.w3.org/2001/XMLSchema-instance'
  for (const n of [Text(), Nullable(Text())]) {
    const located = codec(xmlFormat, Struct({ schemaLocation: attribute({ namespace, prefix: 'xsi' }), n }))
    const value = { schemaLocation: 'a b', n: '' }
    t.match(located.encode(value), ' xsi:schemaLocation="a b"')
    t.same(located.decode(located.encode(value)), value)
  }
})

const PUBLIC = `<!DOCTYPE r PUBLIC "-//Shop//DTD 1.0//EN" 'r[1]>.dtd'>`
testReads(t, XML, [
  ['a DOCTYPE with a public id', Text(), `<?xml version="1.0"?>\n<!-- a -->${PUBLIC}\n<r>a</r>`, 'a'],
  ['a bare DOCTYPE', Text(), '<!DOCTYPE s:r ><r>a</r>', 'a'],
])
testRefusals(t, XML, [
  ['an internal subset', Text(), '<!DOCTYPE r SYSTEM "r.dtd" []><r/>', 'DOCTYPE', /line 1, column 1/],
  ['a second DOCTYPE', Text(), `${PUBLIC}${PUBLIC}<r/>`, 'DOCTYPE', /DOCTYPE/],
  ['a DOCTYPE after the root', Text(), `<r/>${PUBLIC}`, 'DOCTYPE', /DOCTYPE/],
  ['any DOCTYPE, if so set', Text(), `${PUBLIC}<r/>`, 'DOCTYPE', /DOCTYPE/, { xml: { doctype: false } }],
  ['the DTD’s entities', Text(), `${PUBLIC}<r>&euro;</r>`, 'MALFORMED', /&euro;/],
])

t.test('xml.doctype writes one', async (t) => {
  const xml = { doctype: PUBLIC, declaration: true, root: 'r' }
  const { body } = await reply(Link, { link: 'a' }, XML, { xml })
  t.equal(body, `<?xml version="1.0" encoding="utf-8"?>${PUBLIC}<r><link>a</link></r>`)
  t.same(await receive(Link, XML, body, { xml }), { body: { link: 'a' } })
  await t.rejects(
    appWith({ xml: { doctype: '<!DOCTYPE r []>' } }, () => {}),
    /xml\.doctype/,
  )
})

// Reading and writing without HTTP: bytes to a value, and a value to bytes.
import assert from 'node:assert/strict'
import { XMLBuilder, XMLParser } from 'fast-xml-parser'
import { codec } from 'fastify-formats'
import { formFormat } from 'fastify-formats/form'
import { xmlFormat } from 'fastify-formats/xml'
import qs from 'qs'
import { SaxesParser } from 'saxes'
import { parse as txml } from 'txml'
import { SIZES, orderOf, shapeNames } from './documents.js'
import { median, printTable, ratio, timesInTurn } from './measure.js'

const ITEMS = { Lines: 'Line', Sizes: 'Size' }
const mapped = (value, each) => Object.fromEntries(Object.entries(value).map(([key, member]) => each(key, member)))
const leaves = (value) => (typeof value === 'object' ? Object.values(value).flatMap(leaves) : [String(value)])

/** The value in the shape that fast-xml-parser has for the same document. */
function wrapped(value, prefix = '', inLine = false) {
  if (typeof value !== 'object') return value
  return mapped(value, (key, member) => [
    inLine ? prefix + key : key,
    key in ITEMS
      ? { [prefix + ITEMS[key]]: member.map((item) => wrapped(item, prefix, true)) }
      : wrapped(member, prefix, inLine),
  ])
}

function saxesTexts(xml, onText) {
  const parser = new SaxesParser({ xmlns: true })
  parser.on('text', onText)
  parser.on('opentag', () => {})
  parser.write(xml).close()
}

function xmlReaders({ schema, value, xml }) {
  const bytes = Buffer.from(xml)
  const { decode } = codec(xmlFormat, schema)
  const parser = new XMLParser({ removeNSPrefix: true, parseTagValue: false })
  const readers = {
    ours: () => decode(bytes),
    'fast-xml-parser': () => parser.parse(bytes.toString()),
    txml: () => txml(bytes.toString()),
    saxes: () => saxesTexts(bytes.toString(), () => {}),
  }
  const texts = []
  const txmlTexts = (node) =>
    typeof node === 'string' ? [node.replace('&amp;', '&')] : node.children.flatMap(txmlTexts)
  saxesTexts(xml, (text) => text.trim() && texts.push(text))
  assert.deepEqual(readers.ours(), value)
  for (const found of [leaves(readers['fast-xml-parser']()), readers.txml().flatMap(txmlTexts), texts])
    assert.deepEqual(found, leaves(value))
  return readers
}

function xmlWriters({ schema, value, options, prefix }) {
  const { encode, decode } = codec(xmlFormat, schema, options)
  const builder = new XMLBuilder({ format: Boolean(options?.indent), ignoreAttributes: !prefix })
  const shaped = { Order: wrapped(value, prefix && `${prefix}:`) }
  if (prefix) shaped.Order[`@_xmlns:${prefix}`] = schema.properties.Lines.items.xml.namespace
  const writers = { ours: () => Buffer.from(encode(value)), XMLBuilder: () => Buffer.from(builder.build(shaped)) }
  for (const write of Object.values(writers)) assert.deepEqual(decode(write()), value)
  return writers
}

const UNLIMITED = { depth: 20, arrayLimit: Infinity, parameterLimit: Infinity }

function formReaders({ schema, value }) {
  const bytes = Buffer.from(qs.stringify(value))
  const { decode } = codec(formFormat, schema)
  const readers = { ours: () => decode(bytes), qs: () => qs.parse(bytes.toString(), UNLIMITED) }
  assert.deepEqual(readers.ours(), value)
  assert.deepEqual(leaves(readers.qs()), leaves(value))
  return readers
}

function formWriters({ schema, value }) {
  const { encode, decode } = codec(formFormat, schema)
  const writers = { ours: () => Buffer.from(encode(value)), qs: () => Buffer.from(qs.stringify(value)) }
  for (const write of Object.values(writers)) assert.deepEqual(decode(write()), value)
  return writers
}

const [only = '', onlySize = ''] = process.argv.slice(2)
for (const [work, contendersOf, shapes] of [
  ['XML to value', xmlReaders, shapeNames],
  ['Value to XML', xmlWriters, shapeNames],
  ['Form to value', formReaders, ['flat', 'nested']],
  ['Value to form', formWriters, ['flat', 'nested']],
].filter(([name]) => name.includes(only))) {
  let peers
  const rows = []
  for (const [sizeName, size] of Object.entries(SIZES).filter(([name]) => name.includes(onlySize))) {
    for (const shape of shapes) {
      const { ours, ...others } = await timesInTurn(contendersOf(orderOf(shape, size)))
      peers = Object.keys(others)
      rows.push([
        `${sizeName}, ${shape}`,
        median(ours).toFixed(1),
        ...Object.values(others).map((times) => ratio(times, ours)),
      ])
    }
  }
  printTable([work, 'Ours, µs', ...peers.map((peer) => `× ${peer}`)], rows)
}

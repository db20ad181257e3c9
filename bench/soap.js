// One SOAP operation that echoes a medium order, here and in npm's soap.
import assert from 'node:assert/strict'
import { XMLParser } from 'fast-xml-parser'
import { SIZES, orderOf } from './documents.js'
import { median, printTable, ratio } from './measure.js'
import { race } from './race.js'

const { xml } = orderOf('flat', SIZES.medium)
const request = {
  headers: { 'content-type': 'text/xml; charset=utf-8', soapaction: '"urn:shop/Shop/Echo"' },
  body: `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><Echo xmlns="urn:shop">${xml.replaceAll('Order>', 'order>')}</Echo></s:Body></s:Envelope>`,
}
const parser = new XMLParser({ removeNSPrefix: true })
const check = (text) =>
  assert.deepEqual(parser.parse(text).Envelope.Body.EchoResponse.EchoResult, parser.parse(xml).Order)

const { ours, peer } = await race(SIZES.medium, { ours: ['service', request, check], peer: ['soap', request, check] })
printTable(['SOAP', 'Ours, requests/s', '× soap'], [['medium', median(ours).toFixed(0), ratio(ours, peer)]])

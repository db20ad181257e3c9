// A document/literal WSDL with an operation of each kind.
import { complex, element, holding, sequence, wsdl } from './importing.js'

const BODY = '<soap:body use="literal"/>'
const part = (name) => `<part name="${name}" element="t:${name}"/>`
const action = (name) => `<soap:operation soapAction="urn:do:${name}"/>`
const header = (name) => `<soap:header message="t:${name}" part="${name}" use="literal"/>`
const ELEMENTS = ['Order', 'OrderResponse', 'SoldOut', 'Session', 'Trace', 'Ping', 'Code', 'Price']

export const SHOP = wsdl({
  types: [
    complex('Line', sequence(element('sku'), element('count', 'xs:int'))),
    holding('Order', sequence(element('line', 't:Line', 'maxOccurs="unbounded"'))),
    holding('OrderResponse', sequence(element('number', 'xs:long'))),
    holding('SoldOut', sequence(element('sku'))),
    holding('Ping', sequence(element('from'))),
    element('Session', 'xs:int'),
    element('Trace'),
    element('Code'),
    element('Price', 'xs:decimal'),
  ].join(''),
  messages: Object.fromEntries(ELEMENTS.map((name) => [name, part(name)])),
  operations: {
    Order: [
      '<documentation>Places an order.</documentation><input message="t:Order"/><output message="t:OrderResponse"/><fault name="SoldOut" message="t:SoldOut"/>',
      `${action('order')}<input>${BODY}${header('Session')}</input><output>${BODY}${header('Trace')}</output><fault name="SoldOut"><soap:fault name="SoldOut" use="literal"/></fault>`,
    ],
    Ping: ['<input message="t:Ping"/>', `${action('ping')}<input>${BODY}</input>`],
    Quote: [
      '<input message="t:Code"/><output message="t:Price"/>',
      `${action('quote')}<input>${BODY}</input><output>${BODY}</output>`,
    ],
  },
  ports: { Main: 'soap', Newer: 'soap12' },
})

/** An rpc WSDL, whose bodies have this `use`. */
export function rpcWsdl(use) {
  const body = `<soap:body use="${use}" namespace="urn:rpc"/>`
  return wsdl({
    style: 'rpc',
    messages: {
      In: '<part name="a" type="xs:int"/><part name="b" type="xs:int"/>',
      Out: '<part name="sum" type="xs:int"/>',
    },
    operations: {
      Add: [
        '<input message="t:In"/><output message="t:Out"/>',
        `${action('add')}<input>${body}</input><output>${body}</output>`,
      ],
    },
  })
}

// A cXML purchase order, and the status that answers it.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { DateTimeText, Decimal } from 'fastify-formats/schemas'

const DOCTYPE = '<!DOCTYPE cXML SYSTEM "http://xml.cxml.org/schemas/cXML/1.2.014/cXML.dtd">'
const attribute = { xml: { attribute: true } }
const text = { xml: { text: true } }
const lang = Type.String({ xml: { attribute: true, prefix: 'xml' } })

// Decimal keeps 25.00 as it is, and DateTimeText keeps the sender's offset.
const Amount = Type.Object({ Money: Type.Object({ currency: Type.String(attribute), amount: Decimal(text) }) })
const envelope = { payloadID: Type.String(attribute), timestamp: DateTimeText(attribute), lang: Type.Optional(lang) }

const Party = Type.Object({ Credential: Type.Object({ domain: Type.String(attribute), Identity: Type.String() }) })
const ItemOut = Type.Object({
  quantity: Decimal(attribute),
  ItemID: Type.Object({ SupplierPartID: Type.String() }),
  ItemDetail: Type.Object({ UnitPrice: Amount, Description: Type.Object({ lang, text: Type.String(text) }) }),
})
const OrderRequest = Type.Object({
  OrderRequestHeader: Type.Object({ orderID: Type.String(attribute), Total: Amount }),
  ItemOut: Type.Array(ItemOut, { xml: { wrapped: false } }),
})
const Order = Type.Object(
  { ...envelope, Header: Type.Object({ From: Party }), Request: Type.Object({ OrderRequest }) },
  { title: 'cXML' },
)

const Status = Type.Object({
  code: Type.Integer(attribute),
  text: Type.String(attribute),
  lang,
  detail: Type.String(text),
})
const Receipt = Type.Object({ ...envelope, Response: Type.Object({ Status }) }, { title: 'cXML' })

/** Takes an order at `POST /orders`. Check the sender's credential before you put it to use. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, { default: 'xml', xml: { declaration: true, doctype: DOCTYPE, indent: 2 } })
  app.post('/orders', { schema: { body: Order, response: { 200: Receipt } } }, async ({ body }) => {
    const { orderID, Total } = body.Request.OrderRequest.OrderRequestHeader
    const detail = `Order ${orderID}: ${Total.Money.amount} ${Total.Money.currency}`
    return {
      payloadID: `receipt.${body.payloadID}`,
      timestamp: new Date(Date.now()).toISOString(),
      Response: { Status: { code: 200, text: 'OK', lang: 'en', detail } },
    }
  })
  return app
}

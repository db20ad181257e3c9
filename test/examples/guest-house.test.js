import { createHmac } from 'node:crypto'
import t from 'tap'
import { buildApp } from '../../build/guest-house/app.js'
import { FORM, XML, post } from '../support/app.js'

const app = await buildApp('key')
await post(app, '/', FORM, 'guest=Ann&phone=%2B47+22&nights=2&billing.street=&billing.postcode=')
const hook = (type, payload, signed = payload) =>
  app.inject({
    ...{ method: 'POST', url: '/webhooks/payment', payload },
    headers: { 'content-type': type, 'x-signature': createHmac('sha256', 'key').update(signed).digest('hex') },
  })

t.test('the signature is over the bytes that were sent', async (t) => {
  const latin1 = Buffer.from('<payment><stay>1</stay><amount>9.50</amount><by>Zoë</by></payment>', 'latin1')
  t.equal((await hook(FORM, 'stay=1&amount=%31.00')).statusCode, 204)
  t.equal((await hook(FORM, 'stay=1&amount=%31.00', 'stay=1&amount=1.00')).statusCode, 401)
  t.equal((await hook(FORM, 'stay=x', 'other')).statusCode, 401)
  t.equal((await hook(`${XML}; charset=iso-8859-1`, latin1)).statusCode, 204)
})

t.test('the download has the rows of the page', async (t) => {
  const { body, headers } = await app.inject('/stays?format=csv')
  t.match(body, /^\uFEFFid,booked,paid,guest,phone,.*\r\n1,\d{4}-\d\d-\d\d [\d:.]+,9\.50,Ann,\+47 22,2,false,,\r\n$/)
  t.match(headers['content-disposition'], 'stays.csv')
  t.match((await app.inject('/stays')).json(), { total: 1, rows: [{ guest: 'Ann', billing: undefined }] })
})

import t from 'tap'
import { FORM, JSON_TYPE, typeOf } from '../support/app.js'
import { exchange } from '../support/recipes.js'

t.test('Slack', async (t) => {
  const payload = {
    type: 'block_actions',
    user: { id: 'U01', team_id: 'T01' },
    actions: [{ action_id: 'approve', value: '007', type: 'button' }],
  }
  const sent = new URLSearchParams({ payload: JSON.stringify(payload) }).toString()
  const { seen, response } = await exchange('slack', '/interactions', FORM, sent)
  t.strictSame(seen, {
    payload: {
      type: 'block_actions',
      user: { id: 'U01', team_id: 'T01' },
      actions: [{ action_id: 'approve', value: '007', type: 'button' }],
    },
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, JSON_TYPE])
  t.equal(response.body, '{"text":"<@U01> chose approve"}')
})

t.test('PayPal', async (t) => {
  const send = (body) => exchange('paypal', '/ipn', FORM, body)
  const sent = [
    'mc_gross=19.90',
    'payment_date=09%3A00%3A00+Jan+01%2C+2030+PST',
    'payment_status=Pending',
    'charset=windows-1252',
    'mc_fee=',
    'quantity=1',
    'txn_id=0A1',
    'receiver_email=shop%40example.org',
    'item_name=Caf%E9+%96+%8020+card',
    'mc_currency=EUR',
    'test_ipn=1',
  ].join('&')
  const { seen, response } = await send(sent)
  t.strictSame(seen, {
    txn_id: '0A1',
    payment_status: 'Pending',
    receiver_email: 'shop@example.org',
    item_name: 'Café – €20 card',
    quantity: 1,
    mc_gross: '19.90',
    mc_currency: 'EUR',
    test_ipn: true,
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, undefined])
  t.equal(response.body, '')

  const utf8 = sent.replace('windows-1252', 'UTF-8').replace('%E9+%96+%80', '%C3%A9+%E2%80%93+%E2%82%AC')
  t.strictSame((await send(utf8)).seen, seen)
})

t.test('Stripe', async (t) => {
  const sent = [
    'mode=payment',
    'success_url=https%3A%2F%2Fexample.org%2Fdone',
    'line_items[0][price_data][currency]=eur',
    'line_items[0][price_data][unit_amount]=950',
    'line_items[0][price_data][product_data][name]=Nuts+%26+bolts',
    'line_items[0][quantity]=2',
    'automatic_tax[enabled]=true',
    'metadata[order_id]=007',
    'expand[]=customer',
    'expand[]=line_items',
  ].join('&')
  const { seen, response } = await exchange('stripe', '/checkouts', FORM, sent)
  t.strictSame(seen, {
    mode: 'payment',
    success_url: 'https://example.org/done',
    line_items: [
      { price_data: { currency: 'eur', unit_amount: 950, product_data: { name: 'Nuts & bolts' } }, quantity: 2 },
    ],
    automatic_tax: { enabled: true },
    metadata: { order_id: '007' },
    expand: ['customer', 'line_items'],
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, FORM])
  t.equal(
    response.body,
    [
      'mode=payment',
      'success_url=https%3A%2F%2Fexample.org%2Fdone',
      'line_items[0][price_data][currency]=eur',
      'line_items[0][price_data][unit_amount]=950',
      'line_items[0][price_data][product_data][name]=Nuts+%26+bolts',
      'line_items[0][quantity]=2',
      'automatic_tax[enabled]=true',
      'metadata[order_id]=007',
      'expand[0]=customer',
      'expand[1]=line_items',
    ].join('&'),
  )
})

t.test('ASP.NET MVC', async (t) => {
  const sent = [
    'Address.Town=Ely',
    'Address.Postcode=01234',
    'DeliverOn=2030-01-31',
    'Discount=',
    'Express=true',
    'Lines.Index=7',
    'Lines%5B7%5D.Sku=007',
    'Lines%5B7%5D.Quantity=2',
    'Lines%5B7%5D.GiftWrap=true',
    'Lines.Index=2',
    'Lines%5B2%5D.Sku=008',
    'Lines%5B2%5D.Quantity=1',
    '__Invariant=DeliverOn',
    '__RequestVerificationToken=a-token',
    'Express=false',
    'Lines%5B7%5D.GiftWrap=false',
    'Lines%5B2%5D.GiftWrap=false',
  ].join('&')
  const { seen, response } = await exchange('aspnet', '/orders', FORM, sent)
  t.strictSame(seen, {
    Address: { Town: 'Ely', Postcode: '01234' },
    DeliverOn: new Date('2030-01-31T00:00:00.000Z'),
    Discount: null,
    Express: true,
    Lines: [
      { Sku: '007', Quantity: 2, GiftWrap: true },
      { Sku: '008', Quantity: 1, GiftWrap: false },
    ],
    token: 'a-token',
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, JSON_TYPE])
  t.equal(
    response.body,
    '{"Address":{"Town":"Ely","Postcode":"01234"},"DeliverOn":"2030-01-31T00:00:00.000Z","Discount":null,"Express":true,"Lines":[{"Sku":"007","Quantity":2,"GiftWrap":true},{"Sku":"008","Quantity":1,"GiftWrap":false}]}',
  )

  const refused = await exchange('aspnet', '/orders', FORM, sent.replace('a-token', ''), JSON_TYPE)
  t.match(refused.response.json(), { statusCode: 400, message: 'body/__RequestVerificationToken' })
})

t.test('Rails', async (t) => {
  const sent = [
    '_method=patch',
    'authenticity_token=a%2Btoken',
    'project[name]=Shed',
    'project[budget]=',
    'project[archived]=0',
    'project[archived]=1',
    'project[tag_ids][]=',
    'project[tag_ids][]=3',
    'project[tag_ids][]=5',
    'project[tasks_attributes][0][title]=Paint',
    'project[tasks_attributes][0][_destroy]=0',
    'project[tasks_attributes][0][_destroy]=1',
    'project[tasks_attributes][0][id]=11',
    'project[tasks_attributes][1893488400000][title]=Roof',
    'project[tasks_attributes][1893488400000][_destroy]=false',
    'commit=Update+Project',
  ].join('&')
  const { seen, response } = await exchange('rails', '/projects/1', FORM, sent)
  t.strictSame(seen, {
    _method: 'patch',
    authenticity_token: 'a+token',
    project: {
      name: 'Shed',
      budget: null,
      archived: true,
      tag_ids: [3, 5],
      tasks: [
        { id: 11, title: 'Paint', remove: true },
        { title: 'Roof', remove: false },
      ],
    },
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, JSON_TYPE])
  t.equal(
    response.body,
    '{"name":"Shed","budget":null,"archived":true,"tag_ids":[3,5],"tasks_attributes":[{"id":11,"title":"Paint","_destroy":true},{"title":"Roof","_destroy":false}]}',
  )

  const refused = await exchange('rails', '/projects/1', FORM, sent.replace('[]=3', '[]=x'), JSON_TYPE)
  t.match(refused.response.json(), { statusCode: 400, message: 'body/project/tag_ids/0' })
})

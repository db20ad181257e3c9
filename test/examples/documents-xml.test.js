import t from 'tap'
import { FORM, JSON_TYPE, XML, typeOf } from '../support/app.js'
import { exchange } from '../support/recipes.js'

t.test('RSS', async (t) => {
  const sent = `<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:atom="http://www.w3.org/2005/Atom" xmlns:dc="http://purl.org/dc/elements/1.1/"
     xmlns:itunes="http://www.itunes.com/dtds/podcast-1.0.dtd">
  <channel>
    <atom:link href="https://example.org/feed" rel="self" type="application/rss+xml"/>
    <title>Nuts &amp; bolts</title>
    <link>https://example.org/</link>
    <description><![CDATA[Notes from the <b>workshop</b>]]></description>
    <image><url>https://example.org/small.png</url></image>
    <itunes:image href="https://example.org/cover.png"/>
    <itunes:explicit>false</itunes:explicit>
    <item>
      <itunes:title>Threads</itunes:title>
      <title>1: Threads</title>
      <guid isPermaLink="false">001</guid>
      <pubDate>Tue, 01 Jan 2030 09:00:00 GMT</pubDate>
      <enclosure url="https://example.org/1.mp3" length="2048" type="audio/mpeg"/>
      <dc:creator>The workshop</dc:creator>
      <itunes:duration>12:05</itunes:duration>
    </item>
    <item><title>2: Washers</title><guid>https://example.org/2</guid></item>
  </channel>
</rss>`
  const { seen, response } = await exchange('rss', '/feed', 'application/rss+xml', sent)
  t.strictSame(seen, {
    version: '2.0',
    channel: {
      title: 'Nuts & bolts',
      link: 'https://example.org/',
      self: { href: 'https://example.org/feed', rel: 'self' },
      description: 'Notes from the <b>workshop</b>',
      image: { url: 'https://example.org/small.png' },
      cover: { href: 'https://example.org/cover.png' },
      explicit: false,
      items: [
        {
          title: '1: Threads',
          guid: { isPermaLink: false, value: '001' },
          pubDate: new Date('2030-01-01T09:00Z'),
          enclosure: { url: 'https://example.org/1.mp3', length: 2048, type: 'audio/mpeg' },
          creator: 'The workshop',
          duration: '12:05',
        },
        { title: '2: Washers', guid: { value: 'https://example.org/2', isPermaLink: true } },
      ],
    },
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, 'application/rss+xml'])
  t.equal(
    response.body,
    `<?xml version="1.0" encoding="utf-8"?>
<rss xmlns:atom="http://www.w3.org/2005/Atom" xmlns:itunes="http://www.itunes.com/dtds/podcast-1.0.dtd" xmlns:dc="http://purl.org/dc/elements/1.1/" version="2.0">
  <channel>
    <title>Nuts &amp; bolts</title>
    <link>https://example.org/</link>
    <atom:link href="https://example.org/feed" rel="self"></atom:link>
    <description>Notes from the &lt;b&gt;workshop&lt;/b&gt;</description>
    <image>
      <url>https://example.org/small.png</url>
    </image>
    <itunes:image href="https://example.org/cover.png"></itunes:image>
    <itunes:explicit>false</itunes:explicit>
    <item>
      <title>1: Threads</title>
      <guid isPermaLink="false">001</guid>
      <pubDate>Tue, 01 Jan 2030 09:00:00 GMT</pubDate>
      <enclosure url="https://example.org/1.mp3" length="2048" type="audio/mpeg"></enclosure>
      <dc:creator>The workshop</dc:creator>
      <itunes:duration>12:05</itunes:duration>
    </item>
    <item>
      <title>2: Washers</title>
      <guid isPermaLink="true">https://example.org/2</guid>
    </item>
  </channel>
</rss>`,
  )
})

t.test('TwiML', async (t) => {
  const send = (body) => exchange('twiml', '/voice', FORM, body)
  const sent = [
    'AccountSid=AC01',
    'CallSid=CA01',
    'CallStatus=ringing',
    'From=%2B12025550199',
    'FromCity=',
    'To=%2B12025550101',
  ].join('&')
  const { seen, response } = await send(sent)
  t.strictSame(seen, { CallSid: 'CA01', From: '+12025550199' })
  t.strictSame([response.statusCode, typeOf(response)], [200, XML])
  t.equal(
    response.body,
    `<?xml version="1.0" encoding="utf-8"?>
<Response>
  <Say language="en-GB">Parts &amp; repairs.</Say>
  <Gather action="/voice" numDigits="1">
    <Say>Press 0 for the desk.</Say>
    <Pause length="2"></Pause>
    <Play>https://example.org/hold.mp3</Play>
  </Gather>
  <Say>Goodbye.</Say>
  <Hangup></Hangup>
</Response>`,
  )

  const pressed = await send(`${sent}&Digits=0`)
  t.equal(pressed.seen.Digits, '0')
  t.equal(
    pressed.response.body,
    '<?xml version="1.0" encoding="utf-8"?>\n<Response>\n  <Dial>+12025550100</Dial>\n</Response>',
  )
})

t.test('property list', async (t) => {
  const sent = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>Label</key><string>org.example.backup</string>
  <key>RunAtLoad</key><true/>
  <key>Since</key><date>2030-01-01T09:00:00Z</date>
  <key>Salt</key>
  <data>
  AQID
  </data>
  <key>Steps</key>
  <array>
    <integer>9007199254740993</integer>
    <real>0.5</real>
    <string></string>
    <dict><key>Quiet</key><false/></dict>
    <array/>
  </array>
</dict>
</plist>`
  const { seen, response } = await exchange('plist', '/settings', XML, sent)
  t.strictSame(seen, {
    version: '1.0',
    value: {
      dict: [
        { key: 'Label' },
        { string: 'org.example.backup' },
        { key: 'RunAtLoad' },
        { true: {} },
        { key: 'Since' },
        { date: '2030-01-01T09:00:00Z' },
        { key: 'Salt' },
        { data: new Uint8Array([1, 2, 3]) },
        { key: 'Steps' },
        {
          array: [
            { integer: 9007199254740993n },
            { real: 0.5 },
            { string: '' },
            { dict: [{ key: 'Quiet' }, { false: {} }] },
            { array: [] },
          ],
        },
      ],
    },
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, XML])
  t.equal(
    response.body,
    `<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
  <dict>
    <key>Label</key>
    <string>org.example.backup</string>
    <key>RunAtLoad</key>
    <true/>
    <key>Since</key>
    <date>2030-01-01T09:00:00Z</date>
    <key>Salt</key>
    <data>AQID</data>
    <key>Steps</key>
    <array>
      <integer>9007199254740993</integer>
      <real>0.5</real>
      <string></string>
      <dict>
        <key>Quiet</key>
        <false/>
      </dict>
      <array></array>
    </array>
  </dict>
</plist>`,
  )

  const refused = await exchange('plist', '/settings', XML, sent.replace('<real>0.5', '<real>half'), JSON_TYPE)
  t.match(refused.response.json(), { statusCode: 400, message: 'body/value/dict/9/array/1/real' })
})

t.test('cXML', async (t) => {
  t.capture(Date, 'now', () => Date.parse('2030-01-01T17:00:05Z'))
  const sent = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE cXML SYSTEM "http://xml.cxml.org/schemas/cXML/1.2.014/cXML.dtd">
<cXML payloadID="17@example.org" timestamp="2030-01-01T09:00:00-08:00" xml:lang="en-US">
  <Header>
    <From><Credential domain="NetworkID"><Identity>buyer</Identity></Credential></From>
    <To><Credential domain="NetworkID"><Identity>supplier</Identity></Credential></To>
  </Header>
  <Request deploymentMode="test">
    <OrderRequest>
      <OrderRequestHeader orderID="0042" orderDate="2030-01-01" type="new">
        <Total><Money currency="USD">25.00</Money></Total>
      </OrderRequestHeader>
      <ItemOut quantity="2" lineNumber="1">
        <ItemID><SupplierPartID>007</SupplierPartID></ItemID>
        <ItemDetail>
          <UnitPrice><Money currency="USD">12.50</Money></UnitPrice>
          <Description xml:lang="de">Schrauben, groß</Description>
          <UnitOfMeasure>BX</UnitOfMeasure>
        </ItemDetail>
      </ItemOut>
    </OrderRequest>
  </Request>
</cXML>`
  const { seen, response } = await exchange('cxml', '/orders', 'text/xml', sent)
  t.strictSame(seen, {
    payloadID: '17@example.org',
    timestamp: '2030-01-01T09:00:00-08:00',
    lang: 'en-US',
    Header: { From: { Credential: { domain: 'NetworkID', Identity: 'buyer' } } },
    Request: {
      OrderRequest: {
        OrderRequestHeader: { orderID: '0042', Total: { Money: { currency: 'USD', amount: '25.00' } } },
        ItemOut: [
          {
            quantity: '2',
            ItemID: { SupplierPartID: '007' },
            ItemDetail: {
              UnitPrice: { Money: { currency: 'USD', amount: '12.50' } },
              Description: { lang: 'de', text: 'Schrauben, groß' },
            },
          },
        ],
      },
    },
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, 'text/xml'])
  t.equal(
    response.body,
    `<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE cXML SYSTEM "http://xml.cxml.org/schemas/cXML/1.2.014/cXML.dtd">
<cXML payloadID="receipt.17@example.org" timestamp="2030-01-01T17:00:05.000Z">
  <Response>
    <Status code="200" text="OK" xml:lang="en">Order 0042: 25.00 USD</Status>
  </Response>
</cXML>`,
  )

  const refused = await exchange('cxml', '/orders', 'text/xml', sent.replace('25.00', '25,00'), JSON_TYPE)
  t.match(refused.response.json(), {
    statusCode: 400,
    message: 'body/Request/OrderRequest/OrderRequestHeader/Total/Money/amount',
  })
})

t.test('XHTML in an element', async (t) => {
  const sent = `<entry xmlns="http://www.w3.org/2005/Atom" xmlns:h="http://www.w3.org/1999/xhtml">
  <id>https://example.org/1</id>
  <title>Care</title>
  <content type="xhtml"><h:div>Oil &amp; <h:a href="/wipe?a=1&amp;b=2">wipe</h:a><h:br/>daily</h:div></content>
</entry>`
  const { seen, response } = await exchange('xhtml', '/entries', XML, sent)
  t.strictSame(seen, {
    id: 'https://example.org/1',
    title: 'Care',
    content: {
      type: 'xhtml',
      markup:
        '<h:div xmlns:h="http://www.w3.org/1999/xhtml">Oil &amp; <h:a href="/wipe?a=1&amp;b=2">wipe</h:a><h:br/>daily</h:div>',
    },
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, XML])
  t.equal(
    response.body,
    '<entry xmlns="http://www.w3.org/2005/Atom"><id>https://example.org/1</id><title>Care</title><content type="xhtml"><h:div xmlns:h="http://www.w3.org/1999/xhtml">Oil &amp; <h:a href="/wipe?a=1&amp;b=2">wipe</h:a><h:br/>daily</h:div></content></entry>',
  )
})

t.test('GPX', async (t) => {
  const sent = `<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="A watch" xmlns="http://www.topografix.com/GPX/1/1" xmlns:w="https://example.org/watch"
     xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.topografix.com/GPX/1/1 gpx.xsd">
  <trk>
    <name>Meridian</name>
    <trkseg>
      <trkpt lat="51.4779000" lon="-0.0000001">
        <ele>45.0</ele>
        <time>2030-01-01T09:00:00Z</time>
        <extensions><w:point><w:hr unit="bpm">090</w:hr></w:point><w:lap/></extensions>
      </trkpt>
      <trkpt lat="51.478" lon="0"/>
    </trkseg>
  </trk>
</gpx>`
  const { seen, response } = await exchange('gpx', '/tracks', 'application/gpx+xml', sent)
  t.strictSame(seen, {
    version: '1.1',
    creator: 'A watch',
    schemaLocation: 'http://www.topografix.com/GPX/1/1 gpx.xsd',
    attributes: {},
    trk: [
      {
        name: 'Meridian',
        trkseg: [
          {
            trkpt: [
              {
                lat: '51.4779000',
                lon: '-0.0000001',
                ele: '45.0',
                time: '2030-01-01T09:00:00Z',
                extensions:
                  '<w:point xmlns:w="https://example.org/watch"><w:hr unit="bpm">090</w:hr></w:point><w:lap xmlns:w="https://example.org/watch"/>',
              },
              { lat: '51.478', lon: '0' },
            ],
          },
        ],
      },
    ],
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, 'application/gpx+xml'])
  t.equal(
    response.body,
    `<?xml version="1.0" encoding="utf-8"?>
<gpx xmlns="http://www.topografix.com/GPX/1/1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" version="1.1" creator="example.org" xsi:schemaLocation="http://www.topografix.com/GPX/1/1 gpx.xsd">
  <trk>
    <name>Meridian</name>
    <trkseg>
      <trkpt lat="51.4779000" lon="-0.0000001">
        <ele>45.0</ele>
        <time>2030-01-01T09:00:00Z</time>
        <extensions><w:point xmlns:w="https://example.org/watch"><w:hr unit="bpm">090</w:hr></w:point><w:lap xmlns:w="https://example.org/watch"/></extensions>
      </trkpt>
      <trkpt lat="51.478" lon="0"></trkpt>
    </trkseg>
  </trk>
</gpx>`,
  )

  const refused = await exchange('gpx', '/tracks', 'application/gpx+xml', sent.replace('51.4779000', '91'), JSON_TYPE)
  t.match(refused.response.json(), { statusCode: 400, message: 'body/trk/0/trkseg/0/trkpt/0/lat' })
})

t.test('WeChat', async (t) => {
  t.capture(Date, 'now', () => Date.parse('2030-01-01T17:00:05Z'))
  const sent = `<xml><ToUserName><![CDATA[gh_shop]]></ToUserName>
<FromUserName><![CDATA[o_007]]></FromUserName>
<CreateTime>1893488400</CreateTime>
<MsgType><![CDATA[text]]></MsgType>
<Content><![CDATA[你好 <&> ]]]]><![CDATA[>]]></Content>
<MsgId>24000000000000001</MsgId>
</xml>`
  const { seen, response } = await exchange('wechat', '/wechat', 'text/xml', sent)
  t.strictSame(seen, {
    ToUserName: 'gh_shop',
    FromUserName: 'o_007',
    CreateTime: 1893488400,
    MsgType: 'text',
    Content: '你好 <&> ]]>',
    MsgId: 24000000000000001n,
  })
  t.strictSame([response.statusCode, typeOf(response)], [200, 'text/xml'])
  t.equal(
    response.body,
    '<xml><ToUserName><![CDATA[o_007]]></ToUserName><FromUserName><![CDATA[gh_shop]]></FromUserName><CreateTime>1893517205</CreateTime><MsgType><![CDATA[text]]></MsgType><Content><![CDATA[收到：你好 <&> ]]]]><![CDATA[>]]></Content></xml>',
  )
})

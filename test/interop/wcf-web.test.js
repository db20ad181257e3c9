// One list of requests goes to a WebServiceHost on Mono, and to the same service here.
import { Type } from '@sinclair/typebox'
import { ByteStream, Enumeration, Int64, Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { JSON_TYPE, XML } from '../support/app.js'
import { Int, Item, Text, webApp } from '../support/web.js'
import { compile, infoset, monoHost, run, serve } from './tools.js'

const Size = Enumeration({ Small: 0, Large: 5 }, { title: 'Size' })
const newest = { Id: 2, Name: 'new', On: true }
const inXml = { formats: { default: 'xml' } }
const get = (uriTemplate, members, output, run, more) => ({
  uriTemplate,
  input: Type.Object(members),
  output,
  run,
  ...more,
})
const send = (uriTemplate, members, run, more) =>
  get(uriTemplate, members, Nullable(Item), run, { method: 'POST', ...more })
// Mono takes only one parameter in a wrapper.
const adding = (uriTemplate, bodyStyle, more) =>
  send(
    `${uriTemplate}?add={add}`,
    { item: Nullable(Item), add: Int },
    ({ item, add }) => ({ ...item, Id: item.Id + add }),
    { bodyStyle, ...more },
  )

function fail({ how }, _request, _reply, raise) {
  if (how === 'detail') raise('Gone', newest)
  throw Object.assign(new Error('secret'), how === 'status' && { statusCode: 409 })
}

const operations = {
  Find: get('items/{id}', { id: Text }, Nullable(Item), ({ id }) =>
    id === 'none' ? null : { Id: 1, Name: id, On: false },
  ),
  Newest: get('items/newest', {}, Item, () => newest, inXml),
  Named: get(
    'files/{name}.{extension}',
    { name: Text, extension: Text },
    Text,
    ({ name, extension }) => `${name}|${extension}`,
  ),
  Tree: get('tree/{*path}', { path: Text }, Text, ({ path }) => path),
  Page: get('page/{number=1}', { number: Text }, Text, ({ number }) => number),
  Folder: get('folder/', {}, Text, () => 'folder'),
  Tell: get(
    'tell?n={count}&on={on}&text={text}&big={big}',
    { count: Int, on: Type.Boolean(), text: Text, big: Int64() },
    Text,
    ({ count, on, text, big }) => `${count}|${on ? 'on' : 'off'}|${text}|${big}`,
  ),
  Sized: get('size?is={size}', { size: Size }, Size, ({ size }) => size),
  Bare: send('bare', { item: Nullable(Item) }, ({ item }) => item),
  Xml: send('xml', { item: Nullable(Item) }, ({ item }) => item, { method: 'PUT', ...inXml }),
  Wrapped: adding('wrapped', 'wrapped'),
  WrappedXml: adding('wrapped-xml', 'wrapped', inXml),
  Request: adding('request', 'wrappedRequest'),
  Response: get('response', {}, Type.Array(Int), () => [1, 2], { bodyStyle: 'wrappedResponse' }),
  ResponseXml: get('response-xml', {}, Item, () => newest, { bodyStyle: 'wrappedResponse', ...inXml }),
  Remove: get('items/{id}', { id: Text }, undefined, () => {}, { method: 'DELETE' }),
  Copy: send('copy', { file: ByteStream() }, ({ file }) => file, { output: ByteStream() }),
  Fail: get('fail/{how}', { how: Text }, Item, fail, { faults: { Gone: { status: 410, detail: Item } } }),
}

const NS = 'http://schemas.datacontract.org/2004/07/Store'
const ITEM = '{"Id":1,"Name":"a","On":true}'

/** Each is a method with a path, and a body's type and text. */
const REQUESTS = [
  ...['items/7', 'ITEMS/7', 'items/a%20b', 'items/none', 'items/newest', 'items/NEWEST', 'items/7/8', 'nothing'],
  ...['files/a.txt', 'files/a.b.c', 'tree/a/b', 'page/2', 'page', 'folder/', 'folder'],
  ...['tell?n=3&on=true&text=a+b&big=9007199254740993', 'tell', 'tell?N=3&on=True', 'tell?n=x', 'tell?text=&other=1'],
  ...[
    'size?is=Large',
    'size?is=large',
    'size?is=5',
    'response',
    'response-xml',
    'fail/detail',
    'fail/status',
    'fail/thrown',
  ],
].map((path) => [`GET ${path}`])
REQUESTS.push(
  ['DELETE items/7'],
  ['POST items/7', JSON_TYPE, '{}'],
  ['POST bare', JSON_TYPE, ITEM],
  ['POST bare', JSON_TYPE, '{"Name":"a","More":1}'],
  ['POST bare', JSON_TYPE, '{"Id":'],
  ['POST bare', XML, `<Item xmlns="${NS}"><Id>3</Id></Item>`],
  ['PUT xml', XML, `<Item xmlns="${NS}"><Id>3</Id><Name>a</Name></Item>`],
  ['POST wrapped?add=2', JSON_TYPE, `{"item":${ITEM}}`],
  ['POST request?add=2', JSON_TYPE, `{"item":${ITEM}}`],
  [
    'POST wrapped-xml?add=2',
    XML,
    `<WrappedXml xmlns="http://tempuri.org/"><item xmlns:a="${NS}"><a:Id>1</a:Id></item></WrappedXml>`,
  ],
  ['POST copy', 'application/octet-stream', 'bytes'],
)

/** The status, the media type and the body. The text of an HTML page is not compared. */
async function answerOf(base, [line, type, body]) {
  const [method, path] = line.split(' ')
  const options = {
    method,
    body,
    headers: { connection: 'close', ...(type && { 'content-type': type }) },
    redirect: 'manual',
  }
  try {
    const response = await fetch(`${base}/${path}`, { ...options, signal: AbortSignal.timeout(3000) })
    const text = await response.text()
    const [mediaType] = (response.headers.get('content-type') ?? '').split(';')
    if (text === '') return `${response.status}`
    const shown =
      mediaType === 'text/html' ? '' : mediaType.endsWith('xml') ? infoset(text).join() : text.replaceAll('\\/', '/')
    return `${response.status} ${mediaType} ${shown}`.trim()
  } catch {
    return 'no answer'
  }
}

const NEWEST = `200 application/xml ${infoset(`<Item xmlns="${NS}"><Id>2</Id><Name>new</Name><On>true</On></Item>`).join()}`
const [BAD, NOT_FOUND] = ['400 text/html', '404 text/html']
const json = (value) => `200 application/json ${JSON.stringify(value)}`
/** Where Mono differs from .NET Framework, with the answer that Microsoft's source gives. */
const MICROSOFT = {
  // Mono matches in one letter case, and takes the first template that fits.
  'GET ITEMS/7': json({ Id: 1, Name: '7', On: false }),
  'GET items/newest': NEWEST,
  'GET items/NEWEST': NEWEST,
  'GET tell?N=3&on=True': json('3|on|null|0'),
  // It has no compound segments, defaults or redirects, and it binds a wildcard to the whole path.
  'GET files/a.txt': json('a|txt'),
  'GET files/a.b.c': json('a|b.c'),
  'GET page/2': json('2'),
  'GET page': json('1'),
  'GET folder': '307 text/html',
  'GET tree/a/b': json('a/b'),
  // It keeps a plus sign in a query, and writes null.
  'GET tell?n=3&on=true&text=a+b&big=9007199254740993': json('3|on|a b|9007199254740993'),
  'GET items/none': '200',
  'GET fail/status': '409',
  // It names the type of a wrapped result.
  [`POST wrapped?add=2 ${JSON_TYPE} {"item":${ITEM}}`]: json({ WrappedResult: { Id: 3, Name: 'a', On: true } }),
  // It has no error pages, and its host ends after an exception.
  'GET items/7/8': NOT_FOUND,
  'GET nothing': NOT_FOUND,
  'POST items/7 application/json {}': '405 text/html',
  'GET tell?n=x': BAD,
  'GET fail/thrown': BAD,
  'POST bare application/json {"Id":': BAD,
}

const program = await compile(t, 'WebHost')
const ours = `${await serve(t, await webApp(operations))}/s.svc`

t.test('the answers are those of a WebServiceHost', async (t) => {
  let theirs
  for (const request of REQUESTS) {
    theirs ??= `${await monoHost(t, (origin) => [program, 'host', `${origin}/s.svc/`])}/s.svc`
    const [name, mono] = [request.join(' '), await answerOf(theirs, request)]
    if (name in MICROSOFT) theirs = undefined
    if (name in MICROSOFT) t.not(mono, MICROSOFT[name], `Mono differs: ${name}`)
    t.equal(await answerOf(ours, request), MICROSOFT[name] ?? mono, name)
  }
})

t.test('a WebChannelFactory calls the service', async (t) => {
  const { stdout } = await run('mono', [program, 'call', `${ours}/`])
  const items = ['1|é <&>|True', '1|é <&>|True', '2|new|True']
  t.same(stdout.trim().split('\n'), ['1|a b|False', '2|new|True', '3|on|x|9007199254740993', ...items, '1,2'])
})

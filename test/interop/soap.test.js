import { createClient, wcf } from 'fastify-formats/client'
import soap from 'soap'
import t from 'tap'
import { buildApp } from '../../build/library-service/app.js'
import { Library } from '../../build/library-service/contract.js'
import { get } from '../support/app.js'
import { note } from '../support/samples.js'
import { Notes, notesApp } from '../support/service.js'
import { compile, monoHost, python, run, save, serve } from './tools.js'

const dotnet = wcf({ namespace: 'Library' })
const book = {
  Title: 'F# & <007>',
  Price: '19.90',
  Added: new Date('2020-02-29T01:02:03.040Z'),
  InPrint: null,
  Tags: ['one'],
}

t.test('a WCF client', async (t) => {
  const url = await serve(t, await buildApp('sesame', dotnet))
  const { stdout } = await run('mono', [await compile(t, 'Soap'), 'client', `${url}/soap`])
  t.equal(stdout, 'F# & <007>|19.90|2020-02-29T01:02:03.0400000Z||one\n9 there is no book 9\n1\n0\n')
})

t.test("our client calls WCF's ServiceHost", async (t) => {
  const program = await compile(t, 'Soap')
  const baseUrl = await monoHost(t, (origin) => [program, 'host', `${origin}/soap`])

  const client = createClient(Library, { baseUrl, soap: '/soap', timeout: 30_000, ...dotnet })
  t.equal(await client.AddBook({ book }), 1)
  t.strictSame([await client.GetBook({ id: 1 }), await client.ListBooks()], [book, [book]])
  await t.rejects(client.GetBook({ id: 9 }), { message: 'there is no book 9', fault: 'NotFound', detail: { Id: 9 } })
  await client.RemoveBook({ id: 1 })
  t.strictSame(await client.ListBooks(), [])
})

for (const [name, settings, item] of [
  ['the defaults', {}, 'item'],
  ['wcf()', dotnet, 'string'],
]) {
  t.test(`zeep, from the WSDL under ${name}`, async (t) => {
    const program = `
import datetime, decimal, sys, zeep
client = zeep.Client(sys.argv[1] + '/soap?wsdl')
added = datetime.datetime(2020, 2, 29, tzinfo=datetime.timezone.utc)
for port in ['LibrarySoap', 'LibrarySoap12']:
    library = client.bind('Library', port)
    id = library.AddBook({'Title': 'F# & <007>', 'Price': decimal.Decimal('19.90'), 'Added': added, 'InPrint': None, 'Tags': {'${item}': ['one']}})
    book = library.GetBook(id)
    print(book.Title, book.Price, book.Added == added, book.InPrint, book.Tags.${item}, len(library.ListBooks()))
    library.RemoveBook(id, _soapheaders={'Token': 'sesame'})
    try:
        library.GetBook(id)
    except zeep.exceptions.Fault as fault:
        print(fault.message, fault.detail[0][0].text)`
    const lines = [1, 2].map((id) => `F# & <007> 19.90 True None ['one'] 1\nthere is no book ${id} ${id}`)
    t.equal(await python(program, await serve(t, await buildApp('sesame', settings))), lines.join('\n'))
  })

  for (const port of ['LibrarySoap', 'LibrarySoap12']) {
    t.test(`npm's soap, from the WSDL under ${name}, on ${port}`, async (t) => {
      const url = await serve(t, await buildApp('sesame', settings))
      const client = await soap.createClientAsync(`${url}/soap?wsdl`, {
        forceSoap12Headers: port.endsWith('12'),
        wsdl_options: { proxy: false },
      })
      const call = (operation, input) =>
        new Promise((resolve, reject) =>
          client.Library[port][operation](input, (error, result) => (error ? reject(error) : resolve(result)), {
            proxy: false,
          }),
        )
      const sent = { ...book, Added: book.Added.toISOString(), InPrint: true, Tags: { [item]: ['one'] } }
      const id = Number((await call('AddBook', { book: sent })).AddBookResult)
      t.match((await call('GetBook', { id })).GetBookResult, {
        Title: book.Title,
        Added: book.Added,
        InPrint: true,
        Tags: { [item]: ['one'] },
      })
      await t.rejects(call('GetBook', { id: 9 }), /there is no book 9/)
    })
  }

  t.test(`what we write is valid against the WSDL's schemas under ${name}`, async (t) => {
    const app = await notesApp({ settings })
    const schemas = (await get(app, '/soap?wsdl')).body.match(/<xs:schema.*?<\/xs:schema>/gs)
    const indexOf = (namespace) => schemas.findIndex((schema) => schema.includes(`targetNamespace="${namespace}"`))
    const located = schemas.map((schema, index) => [
      `${index}.xsd`,
      schema.replace(
        /<xs:import namespace="(.*?)"/g,
        (tag, namespace) => `${tag} schemaLocation="${indexOf(namespace)}.xsd"`,
      ),
    ])
    const folder = t.testdir()
    const main = save(folder, Object.fromEntries(located))[indexOf(Notes.namespace)]

    const envelopes = []
    async function fetch(url, { body, headers }) {
      const response = await app.inject({ method: 'POST', url: '/soap', body, headers: Object.fromEntries(headers) })
      envelopes.push(body, response.body)
      return new Response(response.body, { status: response.statusCode, headers: response.headers })
    }
    const client = createClient(Notes, { baseUrl: 'http://127.0.0.1', soap: '/soap', fetch, ...settings })
    await Promise.all([
      client.List(),
      client.Remove({ id: 1 }),
      client.Search({ like: { Id: 0, Text: '' } }),
      t.rejects(client.Get({ id: 410 })),
    ])
    await client.Echo({ key: 'k', words: ['a'], since: new Date(), id: null, near: note, note })
    const elements = envelopes.map((xml, index) => [
      `${index}.xml`,
      (xml.match(/<detail>(.*)<\/detail>/) ?? xml.match(/<s:Body>(.*)<\/s:Body>/))[1],
    ])
    const { stderr } = await run('xmllint', [
      '--noout',
      '--nonet',
      '--schema',
      main,
      ...save(folder, Object.fromEntries(elements)),
    ])
    t.equal(stderr.match(/ validates$/gm).length, 10)
  })
}

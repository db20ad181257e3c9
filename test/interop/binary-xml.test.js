// Binary XML against Mono's XmlDictionaryReader and XmlDictionaryWriter.
import { dirname } from 'node:path'
import fc from 'fast-check'
import t from 'tap'
import { OutgoingStrings } from '../../build/modules/plugins/soap/encodings/binary/session.js'
import { encodeBinary, partMark } from '../../build/modules/plugins/soap/encodings/binary/write.js'
import { textOf } from '../support/binary.js'
import { ourEvents, xmlDocuments } from '../support/documents.js'
import { compile, run, save } from './tools.js'

process.env.TZ = 'America/St_Johns'
const program = await compile(t, 'BinaryXml')
const fromBase64 = (text) => Buffer.from(text, 'base64')

async function dotnet(command, inputs = []) {
  const [file] = save(dirname(program), {
    input: inputs.map((each) => Buffer.from(each).toString('base64')).join('\n'),
  })
  return (await run('mono', [program, command, file])).stdout.trim().split('\n')
}

const documents = [
  // .NET knows the older set of name characters.
  ...fc.sample(xmlDocuments, { seed: 17, numRuns: 1500 }).map((xml) => xml.replaceAll('𐐀', 'Body')),
  `<r>${Array.from({ length: 600 }, (_, n) => `<n${n}>${'é'.repeat(n)}</n${n}>`).join('')}${'x'.repeat(70_000)}</r>`,
  '<s:Fault xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><faultcode>s:Client</faultcode><detail/></s:Fault>',
].filter((xml) => ourEvents(xml) !== 'refused')

function sameDocuments(t, found) {
  t.equal(found.length, documents.length)
  const isSame = (xml, index) => JSON.stringify(ourEvents(xml)) === JSON.stringify(ourEvents(found[index]))
  t.same(documents.flatMap((xml, index) => (isSame(xml, index) ? [] : [[xml, found[index]]])).slice(0, 3), [])
}

t.test('.NET reads what we write', async (t) => {
  for (const [command, strings] of [['read'], ['read-session', new OutgoingStrings()]]) {
    const lines = await dotnet(
      command,
      documents.map((xml) => encodeBinary(xml, strings)),
    )
    sameDocuments(t, lines.map(fromBase64).map(String))
  }
  const parts = [1, 256, 70_000].map((size) => Buffer.alloc(size, 'abcde'))
  const lines = await dotnet(
    'read',
    parts.map((_, index) => encodeBinary(`<a>${partMark(index)}</a>`, undefined, parts)),
  )
  t.same(
    lines.map(fromBase64).map(String),
    parts.map((part) => `<a>${part.toString('base64')}</a>`),
  )
})

t.test('we read what .NET writes', async (t) => {
  sameDocuments(
    t,
    (await dotnet('write', documents)).map((line) => textOf(fromBase64(line))),
  )
})

t.test('typed values have the text that .NET gives them', async (t) => {
  const pairs = (await dotnet('values')).map((line) => line.split(' ').map(fromBase64))
  t.ok(pairs.length > 4900)
  const texts = pairs.map(([binary, text]) => [textOf(binary), String(text).replace('<a/>', '<a></a>')])
  t.same(texts.filter(([ours, theirs]) => ours !== theirs).slice(0, 8), [])
})

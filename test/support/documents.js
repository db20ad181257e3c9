// Generated and mutated documents, and what our cursor and saxes each make of one.
import fc from 'fast-check'
import { SaxesParser } from 'saxes'
import { Cursor } from '../../build/modules/plugins/formats/xml/syntax/cursor.js'
import { Fault } from '../../build/modules/schemas/values/fault.js'

const one = (...choices) => fc.constantFrom(...choices)
const joined = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(''))

const qualified = one('a', 'b', 'ab', 'p:a', 'q:b', 'é', '_x.1-', 'xml:lang', '𐐀')
const characters = joined(
  one('x', ' ', '\n', '\r\n', '\r', '\t', '&amp;', '&lt;', '&#10;', '&#x1F600;', ']', '>', 'é', '😀', '\u0085'),
  4,
)
const declaration = one(' xmlns="urn:d"', ' xmlns=""', ' xmlns:p="urn:other"', " xmlns:q='urn:p'")
const attribute = fc
  .tuple(qualified, one('=', ' = '), one('"', "'"), characters)
  .map(([name, equals, quote, text]) => ` ${name}${equals}${quote}${text}${quote}`)
const markup = one('<!-- c -->', '<!---->', '<?p d?>', '<?p?>')
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(qualified, joined(fc.oneof(attribute, declaration), 2), tie('content'), one('', ' '))
    .map(([name, attributes, content, space]) =>
      content === '' ? `<${name}${attributes}${space}/>` : `<${name}${attributes}${space}>${content}</${name}${space}>`,
    ),
  content: joined(
    fc.oneof({ maxDepth: 4 }, characters, markup, one('<![CDATA[<&\r\n]]]>'), tie('element'), tie('element')),
    3,
  ),
}))

export const xmlDocuments = fc
  .tuple(
    one('', '<?xml version="1.0"?>', "<?xml version='1.0' encoding='UTF-8' standalone='no' ?>\n"),
    joined(markup, 1),
    joined(element, 2),
    joined(fc.oneof(markup, one('\n')), 2),
  )
  .map(
    ([prolog, before, content, after]) => `${prolog}${before}<r xmlns:p="urn:p" xmlns:q="urn:q">${content}</r>${after}`,
  )

export const XML_NOISE = [
  ...'<>/&;"\'=:!?-[] \n#x1a\0\x0b\ufffe·\u0300',
  ...[
    '<a>',
    '</a>',
    '<!--',
    '-->',
    ']]>',
    '<![CDATA[',
    '<?xml ',
    '&#xD800;',
    '&#1114112;',
    '&nbsp;',
    ' xmlns:xml="u"',
    ' xmlns:p=""',
    ' xmlns:xmlns="u"',
    'xmlns:',
    '<!DOCTYPE r>',
  ],
]

/** The documents with a few characters cut, added or repeated. */
export function mutated(documents, noise) {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.oneof(one(''), one(...noise), fc.nat(12)))
  return fc.tuple(documents, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([document, edits]) => {
    const points = [...document]
    for (const [place, cut, added] of edits) {
      const at = place % (points.length + 1)
      points.splice(at, cut, ...(typeof added === 'string' ? added : points.slice(at, at + added * 2)))
    }
    return points.join('')
  })
}

export function ourEvents(source) {
  const events = []
  const cursor = new Cursor(source, { depth: 1000, items: 1000 })
  const visit = () => {
    events.push([
      'open',
      cursor.namespace,
      cursor.local,
      cursor.attributes.map(({ namespace, local, value }) => [namespace, local, value]),
    ])
    for (;;) {
      const text = cursor.textBetween()
      if (text !== '') events.push(['text', text])
      if (!cursor.nextChild()) break
      visit()
    }
    events.push(['close'])
  }
  try {
    cursor.root()
    visit()
    cursor.finish()
    return events
  } catch (error) {
    if (error instanceof Fault) return 'refused'
    throw error
  }
}

/** saxes trims namespace names, which the specification does not. */
export function isComparable(source) {
  return ![...source.matchAll(/xmlns[^=<>]*=\s*(["'])(.*?)\1/gs)].some(([, , name]) => /^\s|\s$|&#/.test(name))
}

const NOT_A_NAME_START = /^[\u0300-\u036f\d.·-]/

export function saxesEvents(source) {
  const events = []
  let depth = 0
  const parser = new SaxesParser({ xmlns: true, defaultXMLVersion: '1.0', forceXMLVersion: true })
  const addText = (text) => {
    if (depth === 0 || text === '') return
    if (events.at(-1)[0] === 'text') events.at(-1)[1] += text
    else events.push(['text', text])
  }
  parser.on('text', addText)
  parser.on('cdata', addText)
  parser.on('doctype', () => parser.fail('we take no DOCTYPE'))
  // Where saxes is more lenient than the specifications, these checks stand in for it.
  parser.on('processinginstruction', ({ target, body }) => {
    if (body.startsWith('?') && source.includes(`<?${target}?${body[1] ?? '?'}`))
      parser.fail('no space after the target')
  })
  parser.on('attribute', ({ local }) => NOT_A_NAME_START.test(local) && parser.fail('a local name starts wrongly'))
  parser.on('opentag', ({ uri, local, attributes }) => {
    if (NOT_A_NAME_START.test(local)) parser.fail('a local name starts wrongly')
    const own = Object.values(attributes).filter((attribute) => (attribute.prefix || attribute.local) !== 'xmlns')
    events.push(['open', uri, local, own.map((attribute) => [attribute.uri, attribute.local, attribute.value])])
    depth++
  })
  parser.on('closetag', () => events.push(['close']) && depth--)
  try {
    parser.write(source).close()
    return events
  } catch {
    return 'refused'
  }
}

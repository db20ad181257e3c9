// Runs the import command on documents that a test writes. They go under build/, where a module can import the package.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { codec } from 'fastify-formats'
import { xmlFormat } from 'fastify-formats/xml'
import { main } from '../../build/modules/plugins/import/command.js'

const BUILD = fileURLToPath(new URL('../../build/', import.meta.url))
mkdirSync(BUILD, { recursive: true })
const ROOT = mkdtempSync(join(BUILD, 'import-'))
process.on('exit', () => rmSync(ROOT, { recursive: true, force: true }))

export const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"'

/** A schema whose own namespace has the prefix `t`. */
export function schema(body, namespace = 'urn:t', more = 'elementFormDefault="qualified"') {
  return `<xs:schema ${XS} xmlns:t="${namespace}" targetNamespace="${namespace}" ${more}>${body}</xs:schema>`
}
export const element = (name, type = 'xs:string', more = '') => `<xs:element name="${name}" type="${type}" ${more}/>`
export const sequence = (...parts) => `<xs:sequence>${parts.join('')}</xs:sequence>`
export const complex = (name, body, more = '') => `<xs:complexType name="${name}" ${more}>${body}</xs:complexType>`
export const holding = (name, body, more = '') =>
  `<xs:element name="${name}"><xs:complexType ${more}>${body}</xs:complexType></xs:element>`
export const simple = (name, base, facets) =>
  `<xs:simpleType name="${name}"><xs:restriction base="${base}">${facets}</xs:restriction></xs:simpleType>`
export const derived = (name, how, base, body, content = 'complexContent') =>
  complex(name, `<xs:${content}><xs:${how} base="${base}">${body}</xs:${how}></xs:${content}>`)
export const enumerated = (...values) => values.map((value) => `<xs:enumeration value="${value}"/>`).join('')
export const noted = (text) => `<xs:annotation><xs:documentation>${text}</xs:documentation></xs:annotation>`

/** A WSDL with the port type `Shop`. `messages` has each one's parts, and `operations` each one's abstract and bound XML. */
export function wsdl({ types = '', messages, operations, style = 'document', ports = { Main: 'soap' } }) {
  const each = (table, text) => Object.entries(table).map(text).join('\n')
  const bound = (soap) =>
    each(
      operations,
      ([name, [, inner]]) => `<operation name="${name}">${inner.replaceAll('soap:', `${soap}:`)}</operation>`,
    )
  const binding = ([name, soap]) => `<binding name="${name}" type="t:Shop">
    <${soap}:binding style="${style}" transport="http://schemas.xmlsoap.org/soap/http"/>${bound(soap)}</binding>`
  const port = ([name, soap]) =>
    `<port name="${name}" binding="t:${name}"><${soap}:address location="http://127.0.0.1/${name}"/></port>`
  return `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" ${XS} xmlns:t="urn:t" targetNamespace="urn:t"
    xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:soap12="http://schemas.xmlsoap.org/wsdl/soap12/">
    <types>${schema(types)}</types>
    ${each(messages, ([name, parts]) => `<message name="${name}">${parts}</message>`)}
    <portType name="Shop">${each(operations, ([name, [inner]]) => `<operation name="${name}">${inner}</operation>`)}</portType>
    ${each(ports, binding)}
    <service name="Shops">${each(ports, port)}</service>
  </definitions>`
}

/** A new folder with these files. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(ROOT, 'case-'))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

/** The command's exit status, and what it printed. */
export async function command(...args) {
  const [logs, errors] = [[], []]
  const status = await main(args, { log: (line) => logs.push(line), error: (line) => errors.push(line) })
  return { status, printed: logs.join('\n'), errors }
}

/** Imports a URL, one document's text, or the first of `{ name: content }`. */
export async function attempt(given, args = [], name = 'out.js') {
  const isUrl = given instanceof URL
  const files = isUrl ? {} : typeof given === 'string' ? { 'main.xsd': given } : given
  const folder = folderWith(files)
  const out = join(folder, name)
  const entry = isUrl ? given.href : join(folder, Object.keys(files)[0])
  return { ...(await command('import', entry, '--out', out, ...args)), folder, out }
}

/** The same, for an import that must succeed: with the module's text, its exports, and a codec for each element. */
export async function imported(given, args) {
  const result = await attempt(given, args)
  if (result.status !== 0) throw new Error(result.errors.join('\n'))
  const module = await import(pathToFileURL(result.out))
  const xml = (name = 'r') => codec(xmlFormat, module.elements[name])
  return { ...result, text: readFileSync(result.out, 'utf8'), module, xml }
}

export const bare = (document) => String(document).replace(/^<\?xml[^>]*>\s*/, '')

/** The element `r`, in the schemas' usual namespace. */
export const r = (content, attributes = '') => `<r xmlns="urn:t"${attributes && ` ${attributes}`}>${content}</r>`

/**
 * Tests the element `r` of an import that has no warnings. Each of `reads` is a document, its value, and how that is
 * written if it differs. Each of `refusals` is a document, and a pattern for the error.
 */
export function testImport(t, name, given, reads, refusals = [], args = []) {
  t.test(name, async (t) => {
    const { xml, errors } = await imported(/^<xs:(?!schema)/.test(given) ? schema(given) : given, args)
    t.strictSame(errors, [])
    for (const [document, value, written = document] of reads) {
      t.strictSame(xml().decode(document), value)
      t.equal(bare(xml().encode(value)), written)
    }
    for (const [document, message] of refusals) t.throws(() => xml().decode(document), message)
  })
}

/** Each row is a name, what is imported, a pattern for the only error, and perhaps arguments. */
export function testFailures(t, rows) {
  for (const [name, given, message, args] of rows) {
    t.test(`refuses ${name}`, async (t) => {
      const { status, errors, printed } = await attempt(given, args)
      t.strictSame([status, errors.length, printed], [1, 1, ''])
      t.match(errors[0], message)
    })
  }
}

// Each import path loads only the packages that it needs.
import t from 'tap'
import { loadedBy } from './support/imports.js'

const PACKAGES = [
  ...['fastify', '@sinclair/typebox', 'typebox', 'bson'],
  ...['fast-xml-parser', '@fastify/formbody', '@fastify/accepts', 'iconv-lite'],
]

for (const [path, expected] of Object.entries({
  '': ['fastify'],
  '/help': ['fastify'],
  '/service': ['fastify'],
  '/odata': ['fastify'],
  '/bson': ['fastify', 'bson'],
  '/csv': ['fastify'],
  '/client': [],
  '/schemas': ['@sinclair/typebox'],
  '/typebox': ['typebox'],
}))
  t.strictSame(loadedBy(`fastify-formats${path}`, PACKAGES), expected, `fastify-formats${path}`)

const use = `const { xmlFormat } = await import('fastify-formats/xml')
  entry.codec(xmlFormat, undefined, { parser: {} }).decode(Buffer.from('<a/>', 'utf16le'))`
t.strictSame(loadedBy('fastify-formats', PACKAGES, use), ['fastify', 'fast-xml-parser', 'iconv-lite'], 'at first use')

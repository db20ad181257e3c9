// The libraries that most apps never need. Each is loaded at its first use, which must not be async.
// This file is CommonJS because a bundler follows `require`, and does not follow `createRequire`.
/* eslint-disable @typescript-eslint/no-require-imports -- see above */
import type accepts from '@fastify/accepts'
import type formbody from '@fastify/formbody'
import type { X2jOptions, XMLBuilder, XMLParser, XmlBuilderOptions } from 'fast-xml-parser'
import type iconv from 'iconv-lite'

interface FastXmlParser {
  XMLParser: new (options?: X2jOptions) => XMLParser
  XMLBuilder: new (options?: XmlBuilderOptions) => XMLBuilder
}

export = {
  accepts: (): typeof accepts => require('@fastify/accepts') as typeof accepts,
  formbody: (): typeof formbody => require('@fastify/formbody') as typeof formbody,
  fastXmlParser: (): FastXmlParser => require('fast-xml-parser') as FastXmlParser,
  json5: (): { parse(text: string): unknown } => require('json5') as never,
  iconv: (): typeof iconv => require('iconv-lite') as typeof iconv,
}

// What the options of the built-in formats may be.
import { isObject } from '../../schemas/values/objects.js'
import { isKnownCharset } from './charset.js'
import { BOOLEAN, FUNCTION, NAME, OBJECT, STRING, among, either, optionChecker } from './options.js'
import { doctypeEnd } from './xml/syntax/scanner.js'

const isSpelling = (value: unknown): boolean =>
  isObject(value) && Object.entries(value).every(([key, work]) => /^(read|write)$/.test(key) && FUNCTION[1](work))

/** Throws for JSON options that cannot work. */
export const checkJsonOptions = optionChecker('json', {
  dates: either(among('iso', 'wcf'), ['{ read, write }', isSpelling]),
  parse: FUNCTION,
  stringify: FUNCTION,
  singleAsList: BOOLEAN,
  omitted: among('missing', 'null'),
  memberOrder: among('declared', 'ordinal'),
  bytes: among('base64', 'array'),
  enums: among('name', 'number'),
  records: among('object', 'pairs'),
  numbers: among('javascript', 'dotnet'),
  typeHints: STRING,
  markedTypes: among('wcf', 'asmx'),
})

const isIndent = (value: unknown): boolean =>
  typeof value === 'string'
    ? /^[ \t]*$/.test(value)
    : BOOLEAN[1](value) || (Number.isInteger(value) && Number(value) >= 0)

/** Throws for XML options that cannot work. */
export const checkXmlOptions = optionChecker('xml', {
  declaration: BOOLEAN,
  root: NAME,
  wrap: NAME,
  namespace: STRING,
  indent: ['true, a number of spaces, or spaces and tabs', isIndent],
  naming: among('openapi', 'datacontract'),
  memberOrder: among('declared', 'ordinal'),
  spelling: among('javascript', 'dotnet'),
  selfClosing: BOOLEAN,
  typeHints: BOOLEAN,
  nonFinite: BOOLEAN,
  omitted: among('missing', 'null'),
  names: among('lenient', 'exact'),
  doctype: [
    'false, or a DOCTYPE with no internal subset, such as <!DOCTYPE note SYSTEM "note.dtd">',
    (value) => value === false || (typeof value === 'string' && doctypeEnd(value, 0) === value.length),
  ],
  parser: OBJECT,
  builder: OBJECT,
})

/** Throws for form options that cannot work. */
export const checkFormOptions = optionChecker('form', {
  parser: FUNCTION,
  charset: ['a known charset', isKnownCharset],
  charsetField: NAME,
  keys: among('dotted', 'repeated', 'brackets'),
})

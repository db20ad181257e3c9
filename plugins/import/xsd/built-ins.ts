// The built-in types of XML Schema, and those that WCF adds.
import { call, type Shape } from '../shapes.js'
import type { Manner } from './context.js'

const INTEGER_FORMATS: Record<string, string> = {
  ...{ byte: 'int8', short: 'int16', int: 'int32' },
  ...{ unsignedByte: 'uint8', unsignedShort: 'uint16', unsignedInt: 'uint32' },
}
const UNBOUNDED: Record<string, object> = {
  ...{ integer: {}, positiveInteger: { minimum: 1 }, nonNegativeInteger: { minimum: 0 } },
  ...{ negativeInteger: { maximum: -1 }, nonPositiveInteger: { maximum: 0 } },
}
const TYPED_STRINGS =
  /^(date|time|duration|g(Year|YearMonth|Month|MonthDay|Day)|token|normalizedString|language|anyURI|(NC)?Name|NMTOKEN|ID|IDREF|ENTITY)$/

const OTHERS: Record<string, Shape> = {
  string: call('Type.String', 'string'),
  anySimpleType: call('Type.String', 'string'),
  boolean: call('Type.Boolean', 'boolean'),
  double: call('Type.Number', 'number'),
  float: call('Type.Number', 'number', { format: 'float' }),
  long: call('Int64', 'bigint'),
  unsignedLong: call('Decimal', 'string', {
    minimum: '0',
    maximum: '18446744073709551615',
    xml: { type: 'unsignedLong' },
  }),
  decimal: call('Decimal', 'string'),
  dateTime: call('DateTimeText', 'string'),
  base64Binary: call('Bytes', 'Uint8Array'),
  hexBinary: call('HexBytes', 'Uint8Array'),
  QName: call('QName', 'string'),
  NOTATION: call('QName', 'string'),
  guid: call('Type.String', 'string', { format: 'uuid', xml: { type: 'guid' } }),
}

/** The item of each built-in list. */
export const BUILT_IN_LISTS = new Map(Object.entries({ NMTOKENS: 'NMTOKEN', IDREFS: 'IDREF', ENTITIES: 'ENTITY' }))

/** Whether the type's values are whole numbers that a JavaScript number may round. */
export const isUnbounded = (type: string): boolean => Object.hasOwn(UNBOUNDED, type) || type === 'unsignedLong'

/** Whether it is a kind of token with a form of its own. */
export const isName = (type: string): boolean => /^(language|(NC)?Name|NMTOKEN|ID|IDREF|ENTITY)$/.test(type)

/** The shape of a built-in type that is no list. */
export function builtInShape(type: string, { dates, exact }: Pick<Manner, 'dates' | 'exact'>): Shape | undefined {
  if (type === 'dateTime' && dates) return call('DateTime', 'Date')
  if (exact && isUnbounded(type)) {
    const options = type === 'integer' ? {} : (OTHERS[type]?.options ?? { ...UNBOUNDED[type], xml: { type } })
    return call('BigInteger', 'bigint', options)
  }
  if (Object.hasOwn(INTEGER_FORMATS, type)) return call('Type.Integer', 'number', { format: INTEGER_FORMATS[type] })
  if (Object.hasOwn(UNBOUNDED, type)) return call('Type.Integer', 'number', { ...UNBOUNDED[type], xml: { type } })
  if (TYPED_STRINGS.test(type)) return call('Type.String', 'string', { xml: { type } })
  return Object.hasOwn(OTHERS, type) ? OTHERS[type] : undefined
}

/** Each built-in type that restricts another, and that other type. */
export const BUILT_IN_BASES = new Map(
  [
    'decimal integer long int short byte',
    'integer nonPositiveInteger negativeInteger',
    'integer nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte',
    'nonNegativeInteger positiveInteger',
    'string normalizedString token Name NCName ID',
    ...['token language', 'token NMTOKEN', 'NCName IDREF', 'NCName ENTITY'],
  ].flatMap((line) =>
    line.split(' ').flatMap((type, at, all) => (at > 0 ? [[type, all[at - 1] as string] as const] : [])),
  ),
)

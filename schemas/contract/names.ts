// Any text as a name, by the `_xHHHH_` escapes that .NET and SQL/XML use.

const NAME_START =
  'A-Z_a-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D' +
  '\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}'

/** The source of a pattern for the first character of an XML name, other than a colon. */
export const XML_NAME_START = `[${NAME_START}]`
/** The same for the other characters. */
export const XML_NAME_CHARACTER = `[\\u0300-\\u036F${NAME_START}.0-9\\u00B7\\u203F-\\u2040-]`
/** The source of a pattern for an XML name without a colon. */
export const XML_NAME = `${XML_NAME_START}${XML_NAME_CHARACTER}*`

// Expat and .NET know the older, smaller set of name characters, so only letters that both sets hold are written.
const LETTER =
  'A-Za-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u0131\\u0134-\\u013E\\u0141-\\u0148\\u014A-\\u017E\\u0391-\\u03A1' +
  '\\u03A3-\\u03CE\\u0401-\\u040C\\u040E-\\u044F\\u0451-\\u045C\\u05D0-\\u05EA\\u0621-\\u063A\\u0641-\\u064A' +
  '\\u3041-\\u3094\\u30A1-\\u30FA\\u4E00-\\u9FA5\\uAC00-\\uD7A3'
const THAI = '\\u0E01-\\u0E2E\\u0E30\\u0E32\\u0E33\\u0E40-\\u0E45'
/** Thai vowels and tones, and the marks that repeat or lengthen a Japanese syllable. None can start a name. */
const MARKS = '\\u0E31\\u0E34-\\u0E3A\\u0E46-\\u0E4E\\u3005\\u309D\\u309E\\u30FC-\\u30FE'
const LOOKS_ESCAPED = '_(?=x(?:[0-9A-Fa-f]{4}){1,2}[^0-9A-Za-z])|^_(?=x_$)'
const IS_XML_NAME = new RegExp(`^${XML_NAME}$`, 'u')
const ESCAPE = /_x([0-9A-Fa-f]{4}|000[0-9A-Fa-f]{5}|0010[0-9A-Fa-f]{4})_/g
const EMPTY = '_x_'

function escapeCharacter(character: string): string {
  const code = character.codePointAt(0) ?? 0
  const digits = code.toString(16).toUpperCase()
  return `_x${digits.padStart(code > 0xffff ? 8 : 4, '0')}_`
}

/** Makes an escaper for the characters that `unsafe`, the source of a pattern, matches. */
export function nameEscaper(unsafe: string): (name: string) => string {
  const pattern = new RegExp(`${unsafe}|${LOOKS_ESCAPED}`, 'gu')
  return (name) => (name === '' ? EMPTY : name.replace(pattern, escapeCharacter))
}

/** A key of the data as an XML name that every parser takes, and that `unescapeName` turns back into that key. */
export const escapeXmlKey = nameEscaper(`^[^${LETTER}${THAI}_]|[^${LETTER}${THAI}${MARKS}_.0-9-]`)

/** A name that a contract declares, as an XML name without a colon. As in .NET, one that is valid is not changed. */
export const escapeXmlName = (name: string): string => (IS_XML_NAME.test(name) ? name : escapeXmlKey(name))

/** How version 0.1 wrote such a name. It escaped more, and readers still take its spelling. */
export const earlierXmlName = nameEscaper(
  `^[^${LETTER}_]|[^${LETTER}_.0-9-]|_(?=x(?:[0-9A-Fa-f]{4}){0,2}(?![0-9A-Za-z]))`,
)

/** The name that an escaped one stands for. With `isEscaped`, what looks like the escape of another character stays. */
export function unescapeName(name: string, isEscaped?: (character: string) => boolean): string {
  if (!name.includes('_x')) return name
  if (name === EMPTY) return ''
  return name.replace(ESCAPE, (whole, hex: string) => {
    const character = String.fromCodePoint(parseInt(hex, 16))
    return !isEscaped || isEscaped(character) ? character : whole
  })
}

/** .NET puts this in front of a CLR namespace to make an XML one. */
export const CLR_NAMESPACE = 'http://schemas.datacontract.org/2004/07/'

/** The source of a pattern that matches this very text. */
export const escapePattern = (text: string): string => text.replace(/[.*+?^${}()|[\]\\/]/g, '\\$&')

// The grammars that RFC 4287 takes from other RFCs.

const whole = (source: string): RegExp => new RegExp(`^(?:${source})$`, 'u')

// RFC 3987. Its `ucschar` is here without the marks of direction, which section 4.1 forbids.
const PLANES = [...'123456789ABCD'].map((plane) => `\\u{${plane}0000}-\\u{${plane}FFFD}`).join('')
const UCS = `\\xA0-\\u200D\\u2010-\\u2029\\u202F-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFEF${PLANES}\\u{E1000}-\\u{EFFFD}`
const PRIVATE = '\\uE000-\\uF8FF\\u{F0000}-\\u{FFFFD}\\u{100000}-\\u{10FFFD}'
const PLAIN = "\\w.~!$&'()*+,;=\\-"

/** Any number of the characters that need no escape, of escapes, and of `more`. */
const run = (more: string): string => `(?:[${PLAIN}${UCS}${more}]|%[0-9A-Fa-f]{2})*`

const SCHEME = '[A-Za-z][A-Za-z0-9+.-]*:'
const HOST = `\\[(?:(?<ipv6>[0-9A-Fa-f:.]+)|[Vv][0-9A-Fa-f]+\\.[${PLAIN}:]+)\\]|${run('')}`
const PATH = run(':@/')
const AFTER_SCHEME = `(?://(?:${run(':')}@)?(?:${HOST})(?::\\d*)?(?:/${PATH})?|(?!//)${PATH})`
// With no scheme, a colon in the first segment would be taken for the end of one.
const REFERENCE = whole(
  `(?:(?<scheme>${SCHEME})|(?![^/?#]*:))${AFTER_SCHEME}(?:\\?${run(`:@/?${PRIVATE}`)})?(?:#${run(':@/?')})?`,
)
const SEGMENT = whole(run('@'))

function partsOf(text: string): { scheme?: string } | undefined {
  const groups = REFERENCE.exec(text)?.groups
  return groups?.ipv6 === undefined || URL.canParse(`http://[${groups.ipv6}]`) ? groups : undefined
}

/** An IRI, or a relative reference that is not empty. */
export const isReference = (text: string): boolean => text !== '' && partsOf(text) !== undefined
/** An IRI, with its scheme. */
export const isIri = (text: string): boolean => partsOf(text)?.scheme !== undefined
/** A link's `rel`: a name, or an IRI. */
export const isRelation = (text: string): boolean => (text !== '' && SEGMENT.test(text)) || isIri(text)

const QUOTED = '"(?:[\\t !#-\\[\\]-~]|\\\\[\\t -~])*"'

// RFC 4288 for the names, and RFC 2045 for the parameters.
const NAME = '[\\w!#$&.+^-]{1,127}'
const TOKEN = "[\\w!#$%&'*+.^`{|}~-]+"
const PARAMETERS = `(?:[ \\t]*;[ \\t]*${TOKEN}=(?:${TOKEN}|${QUOTED}))*`

/** A media type, perhaps with parameters. */
export const MEDIA_TYPE = whole(`${NAME}/${NAME}${PARAMETERS}`)
/** The same, or a range such as `image/*`. */
export const MEDIA_RANGE = whole(`(?:\\*/\\*|${NAME}/(?:\\*|${NAME}))${PARAMETERS}`)
/** The media types that hold other bodies. */
export const COMPOSITE = /^(multipart|message)\//i

const ATOM = "[\\w!#$%&'*+/=?^`{|}~-]+"
const DOT_ATOM = `${ATOM}(?:\\.${ATOM})*`

/** RFC 2822's `addr-spec`, without comments and obsolete forms. */
export const ADDRESS = whole(`(?:${DOT_ATOM}|${QUOTED})@(?:${DOT_ATOM}|\\[[!-Z^-~]*\\])`)
/** A language tag of RFC 3066. */
export const LANGUAGE = /^[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*$/
/** RFC 3339's `date-time`, with `T` and `Z` in upper case. The calendar is not checked. */
export const DATE_TIME = /^\d{4}-\d\d-\d\dT([01]\d|2[0-3]):[0-5]\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/

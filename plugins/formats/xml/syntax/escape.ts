import { Fault } from '../../../../schemas/values/fault.js'
import { codePoint } from './scanner.js'

/* eslint-disable no-control-regex -- these are the characters that XML forbids or normalises */
const IN_TEXT = /[&<>\0-\x08\x0B-\x1F\uFFFE\uFFFF\p{Cs}]/gu
const IN_ATTRIBUTE = /[&<>"\0-\x1F\uFFFE\uFFFF\p{Cs}]/gu
const DOUBTFUL = /[&<>\0-\x08\x0B-\x1F\uD800-\uDFFF\uFFFE\uFFFF]/
/* eslint-enable no-control-regex */

// A reader turns a raw carriage return into a line feed, and in an attribute all three into spaces.
const ESCAPES = new Map(
  Object.entries({
    '&': '&amp;',
    '<': '&lt;',
    '>': '&gt;',
    '"': '&quot;',
    '\r': '&#xD;',
    '\n': '&#xA;',
    '\t': '&#x9;',
  }),
)

let writesControls = false

/** Runs a writer so that a control character which XML forbids becomes a reference, as in .NET. */
export function withControls(write: (value: unknown) => string, value: unknown): string {
  const before = writesControls
  writesControls = true
  try {
    return write(value)
  } finally {
    writesControls = before
  }
}

function escapeCharacter(character: string): string {
  const escaped = ESCAPES.get(character)
  if (escaped) return escaped
  const code = character.charCodeAt(0)
  // Half of a surrogate pair is no character.
  if (writesControls && code >> 11 !== 0x1b) return `&#x${code.toString(16).toUpperCase()};`
  throw new Fault('value', `holds the character ${codePoint(code)}, which XML 1.0 cannot carry`)
}

/** For each ASCII code, its escape in text. It is `''` for a character that only the pattern can judge. */
const IN_ASCII_TEXT = Array.from({ length: 0x3f }, (_, code) =>
  code < 0x20 ? '' : code === 0x22 ? undefined : ESCAPES.get(String.fromCharCode(code)),
)

/** The text as an element's content. It throws for a character that XML cannot carry. */
export function escapeText(text: string): string {
  // Starting a pattern costs about as much as looking at twenty characters, and replacing costs far more.
  if (text.length > 24 && !DOUBTFUL.test(text)) return text
  if (text.length > 200) return text.replace(IN_TEXT, escapeCharacter)
  let escaped = ''
  let copied = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    const escape = code > 0x3e ? (code < 0xd800 ? undefined : '') : IN_ASCII_TEXT[code]
    if (escape === undefined) continue
    if (escape === '') return text.replace(IN_TEXT, escapeCharacter)
    escaped += text.slice(copied, at) + escape
    copied = at + 1
  }
  return copied === 0 ? text : escaped + text.slice(copied)
}

/** The text as an attribute's value, for double quotes. */
export function escapeAttribute(text: string): string {
  return text.replace(IN_ATTRIBUTE, escapeCharacter)
}

/** The text as CDATA. A section cannot hold its own end mark, and would lose a carriage return. */
export function escapeCdata(text: string): string {
  const checked = text.replaceAll(']]>', ']]]]><![CDATA[>').replace(IN_TEXT, (character) => {
    const escaped = escapeCharacter(character)
    return escaped[1] === '#' ? `]]>${escaped}<![CDATA[` : character
  })
  return `<![CDATA[${checked}]]>`
}

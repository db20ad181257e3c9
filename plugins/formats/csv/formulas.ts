// A spreadsheet runs a cell that starts like a formula. An apostrophe in front keeps it text, and is taken off on reading.

// Text that has apostrophes there already gets one more, so that reading knows how many to take.
const LIKE_FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/

/** Puts an apostrophe before text that a spreadsheet would run. */
export const escapeFormula = (text: string): string => (LIKE_FORMULA.test(text) ? `'${text}` : text)

/** Removes the apostrophe that `escapeFormula` adds. */
export const unescapeFormula = (text: string): string =>
  text.startsWith("'") && LIKE_FORMULA.test(text) ? text.slice(1) : text

// No `=`, quote, `!` or `|`, by which a formula reaches a file or a program.
const HARMLESS = /^[+\-@][\p{L}\p{N} ._/#()-]*$/u
const CALLS = /[\p{L}_].*\(/u

/** Whether text that starts like a formula can do nothing, as a phone number cannot. */
export const isHarmless = (text: string): boolean => text.length <= 100 && HARMLESS.test(text) && !CALLS.test(text)

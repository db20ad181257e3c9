// Numbers as spreadsheets show them: with a decimal comma, or with their thousands marked.
import { Fault, quote } from '../../../schemas/values/fault.js'
import { lazy } from '../../../schemas/values/objects.js'

/** A decimal mark, or a mark of thousands. */
export type Mark = '.' | ','

/** What a number's text says by itself. */
export interface NumberText {
  /** With a decimal point and no other mark, unless it is `doubtful`. */
  digits: string
  decimal?: Mark
  /** The mark of its thousands. */
  grouping?: Mark
  /** Its one mark, which could be either, as in 1.234. */
  doubtful?: Mark
  currency?: string
}

/** The marks that the numbers of a column or a file show. */
export interface Marks {
  decimal: Set<Mark>
  grouping: Set<Mark>
}

/** What decides a doubtful mark. */
export interface NumberClues {
  /** The setting. */
  decimal?: Mark
  /** The file has our own delimiter, so it has our decimal point too unless it shows another. */
  isUsual: boolean
  inColumn: Marks
  inFile: Marks
  /** The decimal mark that was assumed for a doubtful number of the column. */
  assumed?: Mark
}

const GROUPED = /^([+-]?[1-9]\d{0,2}(?:([.,'’ ])\d{3}(?:\2\d{3})*|(?:,\d\d)+(,)\d{3}))(?:([.,])(\d+))?$/
const PLAIN = /^[+-]?\d*([.,])\d+(?:e[+-]?\d+)?$/i

/** A number that can be read in only one way, and that needs no respelling. */
export const CLEAR_NUMBER = /^-?(?:\d+(?:\.(?:\d\d?|\d{4,}))?|(?:0|\d{4,})\.\d{3})$/
const SIGN = String.raw`[A-Z]{0,2}(?!¢)\p{Sc}|[A-Z]{3}|[Kk]r\.?|zł|Kč|Ft|lei|Fr\.|Rs\.?|руб\.?|円|元`
const CURRENCY = new RegExp(String.raw`^([-+−(]?)(${SIGN}) ?(?=[-+−(.,\d])|(?<=[\d)-]) ?(${SIGN})(\)?)$`, 'u')
const currencies = lazy(() => new Set(Intl.supportedValuesOf('currency')))

/** The other of the two marks. */
export const otherThan = (mark: Mark): Mark => (mark === '.' ? ',' : '.')

/** What a number's text says by itself. */
export function spellingOf(given: string): NumberText {
  const text = given.normalize('NFKC').trim()
  const [, , before, after] = CURRENCY.exec(text) ?? []
  const currency = before ?? after
  if (!currency || (/^[A-Z]{3}$/.test(currency) && !currencies().has(currency))) return amountOf(text)
  return { ...amountOf(text.replace(CURRENCY, '$1$4')), currency }
}

function amountOf(given: string): NumberText {
  // Accountants put a negative number in brackets, or its sign last.
  const text = given.replace(/^(?:−(.*)|\((\d.*)\)|(\d.*)-)$/, '-$1$2$3')
  const [, whole, western, indian, point, fraction] = GROUPED.exec(text) ?? []
  const between = western ?? indian
  if (whole === undefined || between === point) {
    const decimal = PLAIN.exec(text)?.[1] as Mark | undefined
    return { digits: decimal ? text.replace(',', '.') : text, decimal }
  }
  const grouping = between === '.' || between === ',' ? between : undefined
  if (grouping && !point && whole.split(grouping).length === 2) return { digits: text, doubtful: grouping }
  const decimal = (point as Mark | undefined) ?? (grouping && otherThan(grouping))
  return { digits: whole.replace(/[^\d+-]/g, '') + (point ? `.${fraction}` : ''), decimal, grouping }
}

/** Whether a doubtful mark is the decimal one. Undefined where the file does not tell. */
function isDecimal(text: string, mark: Mark, isWhole: boolean, clues: NumberClues): boolean | undefined {
  const { decimal, grouping } = clues.inColumn.decimal.size > 0 ? clues.inColumn : clues.inFile
  if (clues.decimal) return decimal.has(otherThan(clues.decimal)) ? undefined : clues.decimal === mark
  if (decimal.size > 1) return undefined
  // A thousandfold error is the worse one, so that reading needs another number like it, or a column of whole ones.
  if (decimal.has(otherThan(mark))) return grouping.has(mark) || isWhole ? false : undefined
  const isLikely = decimal.has(mark) || (clues.isUsual && mark === '.')
  if (!isWhole) return isLikely ? true : undefined
  // 1,200 is a whole number in only one reading. 1,000 is one in both.
  return isLikely || text.endsWith('000') ? undefined : false
}

/** A number's text as XML Schema spells it. What is no number is given back, for its reader to refuse. */
export function plainNumber(text: string, isWhole: boolean, clues: NumberClues): string {
  if (/^-?\d+$/.test(text)) return text
  const { digits, doubtful } = spellingOf(text)
  const decided = doubtful && isDecimal(digits, doubtful, isWhole, clues)
  if (doubtful && decided === undefined) {
    const advice = clues.decimal
      ? `the file does not keep to the decimal mark "${clues.decimal}"`
      : 'write it with no mark for thousands and with another number of decimals, or set csv.decimal'
    throw new Fault('value', `is ambiguous: in ${quote(text)}, "${doubtful}" may mark decimals or thousands; ${advice}`)
  }
  if (doubtful) clues.assumed = decided ? doubtful : otherThan(doubtful)
  const plain = doubtful ? digits.replace(doubtful, decided ? '.' : '') : digits
  return isWhole ? plain.replace(/(?<=\d)\.0+$/, '') : plain
}

// Numbers as spreadsheets show them: with a decimal comma, or with their thousands marked.
import { Fault, quote } from '../../../schemas/values/fault.js'

type Mark = '.' | ','

/** What a number's text says by itself. */
interface NumberText {
  /** With a decimal point and no other mark, unless it is `doubtful`. */
  digits: string
  decimal?: Mark
  /** The mark of its thousands. */
  grouping?: Mark
  /** Its one mark, which could be either, as in 1.234. */
  doubtful?: Mark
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
  inColumn: () => Marks
  inFile: () => Marks
}

const GROUPED = /^([+-]?[1-9]\d{0,2}(?:([.,'’ ])\d{3}(?:\2\d{3})*|(?:,\d\d)+(,)\d{3}))(?:([.,])(\d+))?$/
const PLAIN = /^[+-]?\d*([.,])\d+(?:e[+-]?\d+)?$/i

const otherThan = (mark: Mark): Mark => (mark === '.' ? ',' : '.')

function spellingOf(given: string): NumberText {
  // Accountants put a negative number in brackets, or its sign last.
  const text = given
    .normalize('NFKC')
    .trim()
    .replace(/^(?:−(.*)|\((\d.*)\)|(\d.*)-)$/, '-$1$2$3')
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

/** The decimal marks and thousands separators that these numbers clearly have. */
export function marksIn(texts: Iterable<string>): Marks {
  const marks: Marks = { decimal: new Set(), grouping: new Set() }
  for (const text of texts) {
    const { decimal, grouping } = spellingOf(text)
    if (decimal) marks.decimal.add(decimal)
    if (grouping) marks.grouping.add(grouping)
  }
  return marks
}

/** Whether a doubtful mark is the decimal one. Undefined where the file does not tell. */
function isDecimal(mark: Mark, isWhole: boolean, clues: NumberClues): boolean | undefined {
  if (clues.decimal) return clues.inColumn().decimal.has(otherThan(clues.decimal)) ? undefined : clues.decimal === mark
  const { decimal, grouping } = clues.inColumn().decimal.size > 0 ? clues.inColumn() : clues.inFile()
  if (decimal.size > 1) return undefined
  // A thousandfold error is the worse one, so that reading needs another number like it, or a column of whole ones.
  if (decimal.has(otherThan(mark))) return grouping.has(mark) || isWhole ? false : undefined
  return !isWhole && (decimal.has(mark) || (clues.isUsual && mark === '.')) ? true : undefined
}

/** A number's text as XML Schema spells it. What is no number is given back, for its reader to refuse. */
export function plainNumber(text: string, isWhole: boolean, clues: NumberClues): string {
  if (/^-?\d+$/.test(text)) return text
  const { digits, doubtful } = spellingOf(text)
  const decided = doubtful && isDecimal(doubtful, isWhole, clues)
  if (doubtful && decided === undefined) {
    const advice = clues.decimal
      ? `its column does not keep to the decimal mark "${clues.decimal}"`
      : 'write it with no mark for thousands and with another number of decimals, or set csv.decimal'
    throw new Fault('value', `is ambiguous: in ${quote(text)}, "${doubtful}" may mark decimals or thousands; ${advice}`)
  }
  const plain = doubtful ? digits.replace(doubtful, decided ? '.' : '') : digits
  return isWhole ? plain.replace(/(?<=\d)\.0+$/, '') : plain
}

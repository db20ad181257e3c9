// The texts that XML Schema reads as one value. A pattern may allow only some of them.
import type { Contract } from '../../contract/contract.js'
import { isHex } from '../scalars/bytes.js'

const MOST_ZEROS = 40
const MOST_FRACTION_DIGITS = 20
const NUMBER = /^(-?)(\d+)(?:\.(\d+))?$/

const upTo = (most: number): number[] => Array.from({ length: most + 1 }, (_, count) => count)

/** The digits with more or fewer zeros at both ends. The spellings that keep the scale come first. */
function* paddings(text: string, mayHavePoint: boolean): Iterable<string> {
  const [, sign, whole = '', fraction = ''] = NUMBER.exec(text) ?? []
  if (sign === undefined) return
  const needed = fraction.replace(/0+$/, '')
  const fractions = mayHavePoint ? upTo(MOST_FRACTION_DIGITS).map((zeros) => needed + '0'.repeat(zeros)) : []
  for (const after of [fraction, ...fractions])
    for (const zeros of upTo(MOST_ZEROS)) {
      const digits = '0'.repeat(zeros) + whole.replace(/^0$/, '') + (after && `.${after}`)
      if (digits !== '') yield* sign ? [sign + digits] : [digits, `+${digits}`]
    }
}

function* exponentForms(value: number): Iterable<string> {
  for (const digits of Number.isFinite(value) ? upTo(MOST_FRACTION_DIGITS) : []) {
    const text = value.toExponential(digits)
    const [, mantissa, sign, power = ''] = /^(.*)e([+-])(\d+)$/.exec(text) ?? []
    for (const letter of Number(text) === value ? 'Ee' : '')
      for (const mark of sign === '-' ? ['-'] : ['', '+'])
        for (const width of [1, 2, 3]) yield `${mantissa}${letter}${mark}${power.padStart(width, '0')}`
  }
}

/** Other texts for the value that `text` is the usual spelling of. */
export function* spellingsOf(text: string, contract: Contract): Iterable<string> {
  const { kind, xml } = contract
  if (text === 'true' || text === 'false') yield text === 'true' ? '1' : '0'
  else if (isHex(contract)) yield text.toLowerCase()
  else if (kind === 'date') {
    const times = [text, text.replace(/\.0+Z/, 'Z'), text.replace(/(?<=:\d\d)Z/, '.000Z')]
    yield* times.flatMap((time) => [time, time.replace('Z', '+00:00'), time.replace('Z', '')])
  } else if (kind !== 'bytes') {
    if (kind === 'number') yield* exponentForms(Number(text))
    yield* paddings(text, kind === 'number' || (kind === 'decimal' && xml.type === undefined))
  }
}

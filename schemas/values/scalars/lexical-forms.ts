// Strings that have a form of their own: markup, and the types of XML Schema that keep their text.
import type { Contract } from '../../contract/contract.js'
import { markupOf } from '../../contract/traits.js'
import { lexicalFormOf } from '../../contract/xsd-types.js'
import { parseTime } from './dates.js'
import { mismatch } from '../fault.js'

const DAY = /^\d{4}-\d\d-\d\d/

/** What a string must be, in words, if it has such a form. */
export function formExpected(contract: Contract): string | undefined {
  const form = lexicalFormOf(contract)
  return (
    form &&
    `${/^(guid|char)$/.test(contract.xml.type ?? '') ? `a ${contract.xml.type}` : `an xs:${contract.xml.type}`} such as ${form.example}`
  )
}

/** Makes the test of whether a string has its type's form. */
export function formTest(contract: Contract): ((text: string) => boolean) | undefined {
  const form = lexicalFormOf(contract)
  // A pattern does not know which months are short.
  const isDay = (day: string | undefined): boolean => day === undefined || !Number.isNaN(parseTime(day))
  return (
    form && ((text) => form.pattern.test(text) && isDay(DAY.exec(text.replace(/^-(?=-\d\d-\d\d(?!:))/, '1972'))?.[0]))
  )
}

/** Makes the step that passes a string of the contract's form, and refuses any other. */
export function formGuard(contract: Contract): ((value: unknown) => string) | undefined {
  const test = formTest(contract)
  const markup = markupOf(contract)
  if (!test && !markup) return undefined
  return (value) => {
    if (typeof value !== 'string' || test?.(value) === false)
      throw mismatch(formExpected(contract) ?? 'a string', value)
    markup?.checkMarkup(value, contract.xml.any)
    return value
  }
}

// Markup that the handler gives as a string. It cannot leave its place, nor pass for a member beside it.
import type { MarkupRules } from '../../../../schemas/contract/rules.js'
import { Fault, excerpt, mismatch } from '../../../../schemas/values/fault.js'
import type { Write } from '../../pieces.js'
import type { Field } from '../layout/layout.js'
import { NO_DEFAULT_NAMESPACE } from '../syntax/names.js'
import type { WriterContext } from './context.js'

/** With `siblings` it is elements that stand among those members. */
export function rawWriter({ checkMarkup }: MarkupRules, { prefixes }: WriterContext, siblings?: Field[]): Write {
  return (markup) => {
    if (typeof markup !== 'string') throw mismatch('a string', markup)
    let text = ''
    let copied = 0
    for (const { local, namespace, nameEnd, needs } of checkMarkup(markup, siblings !== undefined).elements) {
      if (siblings?.some((field) => field.local === local && (namespace === '' || namespace === field.namespace)))
        throw new Fault('value', `has the element <${excerpt(local)}>, which would be read as another member`)
      if (prefixes.hasDefault && needs.has('')) text += markup.slice(copied, (copied = nameEnd)) + NO_DEFAULT_NAMESPACE
    }
    return text + markup.slice(copied)
  }
}

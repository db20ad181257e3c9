// The fast path of an object's reader.
import { allowsNull, isFreeText, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import { generate, js } from '../../../../schemas/values/generate/code.js'
import { scalarParser } from '../../../../schemas/values/scalars/parse.js'
import { codesCode, endName, leafText, nextName } from '../syntax/leaf.js'
import { GREATER } from '../syntax/scanner.js'
import { LOOK_AHEAD, type ReadOn, type Target } from './targets.js'

/** Takes the scalars that come as the contract has them. It stops before anything unusual, a bad value too. */
export function leavesReader(targets: Target[]): ReadOn {
  return generate((use) => {
    const cases = targets.map(({ field, index, tag, isRepeated, place }) => {
      const { content } = field
      const missed = mayBeAbsent(field.member)
        ? js`if (next + ${LOOK_AHEAD} <= ${place + 1}) return next`
        : js`return next`
      if (content.kind !== 'scalar' || isRepeated) return js`case ${place}: ${missed}`
      const parsed = isFreeText(content.contract) ? js`text` : js`${use(scalarParser(content.contract))}(text)`
      const { length } = tag.codes
      const whole = codesCode([...tag.codes, GREATER])
      const nil = js`else if (${codesCode(tag.codes)} && (end = cursor.nilEnd(at + ${length})) > 0) value = null`
      return js`case ${place}:
        value = undefined
        if (values[${index}] === undefined && namespace === ${tag.namespace} && (at = ${use(nextName)}(cursor)) > 0) {
          if (${whole}) {
            text = ${use(leafText)}(cursor, at + ${length + 1})
            if ((at = ${use(endName)}(cursor)) > 0 && ${whole}) { value = ${parsed}; end = at + ${length + 1} }
          } ${allowsNull(field.contract) ? nil : js``}
        }
        if (value !== undefined) { values[${index}] = value; cursor.position = end; next = ${place + 1} }
        else { ${missed} }`
    })
    return js`function (cursor, values, next) {
      if (cursor.selfClosed || cursor.prefixStart < 0 || cursor.depth > cursor.limits.depth + cursor.envelopes) return next
      const { codes, view, namespace } = cursor
      let at = 0, end = 0, text, value
      switch (next) { ${cases} }
      return next
    }`
  })
}

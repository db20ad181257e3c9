// The fast path of an object's reader.
import { isFreeText, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import { generate, js } from '../../../../schemas/values/generate/code.js'
import { scalarParser } from '../../../../schemas/values/scalars/parse.js'
import { Leaf } from '../syntax/leaf.js'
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
      return js`case ${place}:
        if (values[${index}] === undefined && (text = ${use(new Leaf(tag))}.textAt(cursor)) !== undefined && (value = ${parsed}) !== undefined) {
          values[${index}] = value; cursor.position = cursor.leafEnd; next = ${place + 1}
        } else { ${missed} }`
    })
    return js`function (cursor, values, next) { let text, value; switch (next) { ${cases} } return next }`
  })
}

// The fast path of an object's reader.
import { allowsNull, isFreeText, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import { generate, js, type Code, type UseValue } from '../../../../schemas/values/generate/code.js'
import { lazy } from '../../../../schemas/values/objects.js'
import { scalarParser } from '../../../../schemas/values/scalars/parse.js'
import { codesCode, endName, leafText, nextName } from '../syntax/leaf.js'
import { GREATER } from '../syntax/scanner.js'
import { LOOK_AHEAD, type ReadOn, type Target } from './targets.js'

/** The code that sets `value` and `end` if the target's element comes next. `parsed` makes the value of `text`. */
type Take = (target: Target, parsed: Code, use: UseValue) => Code

const fromText: Take = ({ field, tag }, parsed, use) => {
  const { length } = tag.codes
  const whole = codesCode([...tag.codes, GREATER])
  const nil = js`else if (${codesCode(tag.codes)} && (end = cursor.nilEnd(at + ${length})) > 0) value = null`
  return js`if (namespace === ${tag.namespace} && (at = ${use(nextName)}(cursor)) > 0) {
    if (${whole}) {
      text = ${use(leafText)}(cursor, at + ${length + 1})
      if ((at = ${use(endName)}(cursor)) > 0 && ${whole}) { value = ${parsed}; end = at + ${length + 1} }
    } ${allowsNull(field.contract) ? nil : js``}
  }`
}

const fromRecords: Take = ({ field, tag }, parsed, use) => js`text = cursor.leaf(${use(tag)}); end = cursor.leafEnd
  if (typeof text === 'string') value = ${parsed}
  ${allowsNull(field.contract) ? js`else value = text` : js``}`

function casesOf(targets: Target[], take: Take, use: UseValue): Code[] {
  return targets.map((target) => {
    const { field, index, isRepeated, place } = target
    const { content } = field
    const missed = mayBeAbsent(field.member)
      ? js`if (next + ${LOOK_AHEAD} <= ${place + 1}) return next`
      : js`return next`
    if (content.kind !== 'scalar' || isRepeated) return js`case ${place}: ${missed}`
    const parsed = isFreeText(content.contract) ? js`text` : js`${use(scalarParser(content.contract))}(text)`
    return js`case ${place}:
      value = undefined
      if (values[${index}] === undefined) { ${take(target, parsed, use)} }
      if (value !== undefined) { values[${index}] = value; cursor.position = end; next = ${place + 1} }
      else { ${missed} }`
  })
}

/** Takes the scalars that come as the contract has them. It stops before anything unusual, a bad value too. */
export function leavesReader(targets: Target[]): ReadOn {
  const readRecords = lazy(() =>
    generate<ReadOn>(
      (use) => js`function (cursor, values, next) {
        let end = 0, text, value
        switch (next) { ${casesOf(targets, fromRecords, use)} }
        return next
      }`,
    ),
  )
  return generate(
    (use) => js`function (cursor, values, next) {
      if (cursor.selfClosed || cursor.depth > cursor.limits.depth + cursor.envelopes) return next
      if (cursor.leaf !== undefined) return ${use(readRecords)}()(cursor, values, next)
      if (cursor.prefixStart < 0) return next
      const { codes, view, namespace } = cursor
      let at = 0, end = 0, text, value
      switch (next) { ${casesOf(targets, fromText, use)} }
      return next
    }`,
  )
}

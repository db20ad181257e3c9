// Which of the variants an element is: by xsi:type, by its discriminator, or by its name.
import { Fault, mismatch, quote, withPathStep } from '../../../../schemas/values/fault.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { oneOf, trim } from '../../../../schemas/values/scalars/parse.js'
import { unmarkedChecker } from '../../../../schemas/values/unions/variants.js'
import { variantIndex } from '../../../../schemas/values/walk/steps.js'
import { isChild, isNamed, leavesOf, optionNames, type ObjectContent, type VariantsContent } from '../layout/layout.js'
import type { Cursor } from '../syntax/cursor.js'
import type { Read } from './context.js'
import { ElementPreview, lookAhead } from './survey.js'
import { tolerate } from '../../../../schemas/values/mistakes.js'

/** Reads an element as the variant that it says it is. */
export function variantsReader(content: VariantsContent, contentReader: (content: ObjectContent) => Read): Read {
  const { contract, options } = content
  const readers = options.map((option) => contentReader(option.content))
  const tags = contract.variants.map((variant) => variant.tag)
  const names = optionNames(content)
  const keys = options.map((option) =>
    leavesOf(option.content)
      .filter(isNamed)
      .map((field) => (isChild(field) ? '' : '@') + field.local),
  )
  const checkUnmarked = unmarkedChecker(contract, 'xsi:type', keys)
  const marker = escapeXmlName(contract.discriminator)
  const markers = [marker, `@${marker}`].filter((key) => !keys.flat().includes(key))

  function byMarker(survey: ElementPreview): number | undefined {
    const found = markers.map((key) => survey.get(key)).find((value) => value !== undefined)
    if (found === undefined || typeof found === 'string') return found ? variantIndex(contract, trim(found)) : undefined
    throw withPathStep(mismatch(oneOf(tags), found), contract.discriminator)
  }

  function descends(index: number, from: number): boolean {
    let type = contract.variants[index]?.contract.base
    while (type && type.name !== tags[from]) type = type.base
    return (from === 0 && !contract.abstract) || index === from || type !== undefined
  }

  const contradiction = (one: number, other: number): Fault =>
    new Fault('value', `says that it is both ${quote(tags[one] ?? '')} and ${quote(tags[other] ?? '')}`)

  function read(index: number, cursor: Cursor): Members {
    const result = { [contract.discriminator]: undefined, ...((readers[index] as Read)(cursor) as Members) }
    put(result, contract.discriminator, tags[index])
    return result
  }

  return (cursor: Cursor, name?: string) => {
    const type = cursor.typeName()
    const typed = type && options.findIndex((option) => option.type.local === type.local)
    if (typed === -1) {
      const fault = mismatch(`of an xsi:type that is ${oneOf(tags)}`, cursor.type)
      if (contract.abstract) throw fault
      // A type that was added later has the members of its base.
      tolerate(fault, cursor)
      cursor.type = undefined
      return read(0, cursor)
    }
    const named = name === undefined ? undefined : names.get(name)?.[0]
    if (typed !== undefined && named === undefined && !cursor.attributes.some(({ local }) => local === marker)) {
      // A discriminator that contradicts the type would be skipped, so it is looked for only if something was.
      const [bookmark, { losses }] = [cursor.bookmark(), cursor]
      const value = read(typed, cursor)
      if (cursor.losses === losses) return value
      const { position } = cursor
      cursor.rewind(bookmark)
      const marked = byMarker(lookAhead(cursor, () => new ElementPreview(cursor)))
      if (marked !== undefined && marked !== typed) throw contradiction(typed, marked)
      cursor.jump(position)
      return value
    }
    const survey = lookAhead(cursor, () => new ElementPreview(cursor))
    const marked = byMarker(survey)
    if (typed !== undefined && marked !== undefined && typed !== marked) throw contradiction(typed, marked)
    const index = typed ?? marked ?? named ?? 0
    // An element may be named after a base of its type.
    if (named !== undefined && !descends(index, named)) throw contradiction(named, index)
    if (index === 0 && (typed ?? marked ?? (contract.abstract ? named : undefined)) === undefined)
      checkUnmarked((key) => survey.get(key) !== undefined)
    return read(index, cursor)
  }
}

// What XML cannot hold.
import type { Contract } from '../../../../schemas/contract/contract.js'
import { allowsNull, nonNull, isTextual } from '../../../../schemas/contract/traits.js'
import { SchemaError } from '../../../../schemas/values/fault.js'
import { XMLNS_NAMESPACE } from '../syntax/names.js'
import { isChild, leavesOf, type Field, type ObjectContent } from './layout.js'
import { hasQName, isMarkup, isXmlOnlyText } from '../../../../schemas/contract/places.js'

/** Refuses a list that cannot be one piece of text, and a union with an option that text cannot be told to be. */
export function checkText(contract: Contract): void {
  if (contract.kind === 'list' && isXmlOnlyText(contract)) {
    if (!isTextual(contract.item) || allowsNull(contract.item) || isMarkup(contract.item))
      throw new SchemaError('the items of an xml.list must be scalars that are never null')
  } else if (contract.kind === 'union') {
    if (
      contract.options.map(nonNull).some((option) => isTextual(option) && (isXmlOnlyText(option) || isMarkup(option)))
    )
      throw new SchemaError('RawXml and QName cannot be options of a union in XML')
  }
}

function problemOf({ place, local, namespace, member, content, owner }: Field, isOption: boolean): string | undefined {
  const inner = nonNull(member.contract)
  const isText = isTextual(inner) || content.kind === 'simple'
  if ((place === 'attribute' || place === 'text') && !isText)
    return `must be a scalar to be XML ${place === 'text' ? 'text' : 'attribute'}`
  if (place === 'attribute' && (isMarkup(inner) || inner.xml.cdata)) return 'cannot be markup or CDATA in an attribute'
  if (namespace === XMLNS_NAMESPACE || (place === 'attribute' && local === 'xmlns'))
    return 'cannot be a namespace declaration; use xml.namespace'
  if (place === 'any' && content.kind !== 'raw') return 'must be a RawXml, or a list of them, to have xml.any'
  if (place === 'attributes' && (inner.kind !== 'record' || !isTextual(inner.value)))
    return 'must be a record of scalars to take the other attributes'
  if (inner.xml.nil && !(place === 'text' && allowsNull(member.contract)))
    return 'must be nullable text to have xml.nil'
  if (isOption && /^attribute|^choice/.test(place)) return 'must be an element or text to be an option of a Choice'
  if (isOption && place === 'text' && (content.kind === 'raw' || hasQName(inner)))
    return 'must be plain text in a Choice'
  const isList = place === 'repeated' || (place === 'any' && inner.kind === 'list')
  return isList && owner?.place === 'choices' ? 'cannot be an unwrapped list within a list of choices' : undefined
}

/** Refuses members that XML cannot hold, or could not tell apart. */
export function checkFields(content: ObjectContent): void {
  const seen = new Set<string>()
  const leaves = leavesOf(content)
  for (const field of leaves) {
    const { place, local, namespace, member, owner } = field
    const key = isChild(field) ? `<${local} ${namespace}` : place === 'attribute' ? `@${local} ${namespace}` : place
    const isAll = place === 'text' && field.content.kind === 'raw'
    const problem =
      problemOf(field, owner !== undefined || content.contract.choice === true) ??
      (seen.has(key) || (isAll && leaves.some((other) => isChild(other) || other.place === 'any'))
        ? 'has the same place in XML as another member'
        : undefined)
    if (problem) throw new SchemaError(`the member "${member.name}" ${problem}`)
    seen.add(key)
  }
}

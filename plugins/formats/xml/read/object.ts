// An object's element: which member each child is.
import { allowsNull, nonNull, isTextual } from '../../../../schemas/contract/traits.js'
import { Fault, excerpt } from '../../../../schemas/values/fault.js'
import { cached } from '../../../../schemas/values/objects.js'
import { isAlwaysBefore, isChild, leavesOf, type Field, type ObjectContent } from '../layout/layout.js'
import { hasQName } from '../../../../schemas/contract/places.js'
import type { Cursor } from '../syntax/cursor.js'
import { XSI, namespacesAgree } from '../syntax/names.js'
import { addAttributes, readNil } from './any.js'
import { COLON, attributesReader, textStore } from './attributes.js'
import { isExtension, withPosition, type Read, type ReaderContext } from './context.js'
import { leavesReader } from '#xml-leaves'
import { Namesakes } from './namesakes.js'
import { Others } from './others.js'
import { OwnText } from './own-text.js'
import { readRawContent } from './raw.js'
import { xmlTextReader } from './simple.js'
import { expect, readChild, targetOf, type ReadOn, type Target } from './targets.js'
import { append, assembler, indexOf, placesOf } from './values.js'
import { childrenReader } from './strict.js'

const isPrefixed = ({ field }: Target): boolean => field.local.includes(COLON)

/** Whether `xsi:nil` is one of the object's members. */
export const declaresNil = ({ fields }: ObjectContent): boolean =>
  fields.some(({ local, namespace }) => local === 'nil' && namespace === XSI)

/** Makes the test of whether a nil element is still this object, if it can be. The nil is then its text's. */
export function nilTextTest(content: ObjectContent, mayBeNull: boolean): ((cursor: Cursor) => boolean) | undefined {
  const { fields } = content
  const text = fields.find(({ place, contract }) => place === 'text' && allowsNull(contract))
  const isDeclared = declaresNil(content)
  if (!text && !isDeclared) return undefined
  const isAlways = !mayBeNull && (isDeclared || nonNull((text as Field).contract).xml.nil === true)
  const takes = (name: string): boolean =>
    fields.some(({ place, local }) => place === 'attributes' || (place === 'attribute' && local === name))
  return (cursor) => isAlways || cursor.attributes.some(({ local }) => takes(local))
}

/** Takes the text between the elements of a list of choices, as an item. */
function mixedReader(field: Field, index: number, { spelling }: ReaderContext): ReadOn {
  const read = xmlTextReader(field.contract, spelling)
  return (cursor, values) => {
    const { position } = cursor
    const text = cursor.textBetween()
    try {
      const value = text === '' ? undefined : (read(text, cursor) ?? undefined)
      if (value !== undefined) append(field, index, value, cursor, values)
      return 0
    } catch (error) {
      throw withPosition(error, field.owner?.member.wireName, position)
    }
  }
}

/** Makes the reader of an object's element. */
export function objectReader(content: ObjectContent, context: ReaderContext): Read {
  const [leaves, places] = [leavesOf(content), placesOf(content)]
  const { strict } = content.contract
  const assemble = assembler(content, places, context.impliesNull)
  const readAttributes = attributesReader(places, context, strict !== undefined)
  const extraReaders = new Map([...content.extras].map(([type, slot]) => [type, context.readerOf(slot)]))
  const targets = leaves.filter(isChild).map((field, place) => targetOf(field, place, places, context, strict))
  const [any] = leaves.filter(({ place }) => place === 'any').map((field) => targetOf(field, 0, places, context))
  const byLocal = new Map<string, Target[]>()
  for (const key of ['local', 'alias'] as const)
    for (const target of targets) if (target.field[key]) cached(byLocal, target.field[key], () => []).push(target)
  const hasPrefixed = [...byLocal.keys()].some((name) => name.includes(COLON))

  const textField = leaves.find(({ place }) => place === 'text')
  const textIndex = textField ? indexOf(textField, places) : -1
  const isMixed = textField?.owner?.place === 'choices'
  const readOn = isMixed ? mixedReader(textField, textIndex, context) : leavesReader(targets)
  const storeText = textField && !isMixed ? textStore(textField, textIndex, context, strict !== undefined) : undefined
  const isString = textField !== undefined && nonNull(textField.contract).kind === 'string'
  const takesOthers = content.extras.size > 0 || content.contract.closed || content.contract.untyped !== undefined

  // Toolkits differ on whether a member of a type from another namespace is in that one or in its parent's.
  const fits = ({ field, tag: { namespace } }: Target, given: string): boolean =>
    (namespacesAgree(namespace, given) && !field.isUnqualified) ||
    given === field.aliasNamespace ||
    (!isTextual(field.contract) && nonNull(field.contract).xml.namespace === namespace && given === content.namespace)

  function find({ local, namespace }: Cursor): Target | undefined {
    const named = byLocal.get(local)
    return (
      named?.find((target) => target.tag.namespace === namespace) ?? named?.find((target) => fits(target, namespace))
    )
  }

  // As `itunes:image`, which comes before an `image` in its parent's namespace.
  const isForeign = ({ tag: { namespace }, field }: Target): boolean =>
    namespace !== '' && namespace !== content.namespace && field.owner?.place !== 'choices'

  // A wildcard takes the second element of a name, if the member of that name must come before it.
  const isBefore = ({ field }: Target, wildcard: Target): boolean => isAlwaysBefore(field, wildcard.field, leaves)

  // Apart from the loop below, whose variables a closure would make slow.
  function readNamesake(namesakes: Namesakes, target: Target, cursor: Cursor): Namesakes {
    namesakes.read(target.field, target.index, cursor, (values) => readChild(target, cursor, values))
    return namesakes
  }

  function readChildren(cursor: Cursor, values: unknown[]): Others | undefined {
    const { start, namespace } = cursor
    let expected = storeText ? 0 : readOn(cursor, values, 0)
    const first = storeText ? cursor.textBetween() : ''
    let text: OwnText | undefined
    let others: Others | undefined
    let namesakes: Namesakes | undefined
    while (cursor.nextChild()) {
      if (storeText) text ??= new OwnText(first, isString)
      const sure =
        expect(cursor, targets, expected) ??
        (hasPrefixed ? byLocal.get(cursor.openName().replace(':', COLON))?.find(isPrefixed) : undefined)
      const target = sure ?? find(cursor)
      if (any && target && !target.isRepeated && values[target.index] !== undefined && isBefore(target, any)) {
        readChild(any, cursor, values)
      } else if (
        target &&
        (sure || cursor.namespace === target.tag.namespace || (cursor.namespace === namespace && !isForeign(target)))
      ) {
        readChild(target, cursor, values)
        expected = target.isRepeated ? target.place : target.place + 1
      } else if (any && !(target && cursor.namespace === '')) {
        readChild(any, cursor, values)
      } else if (isMixed && !(target && cursor.namespace === '')) {
        // Without it, the text around it would say something else.
        throw new Fault(
          'value',
          `has the element <${excerpt(cursor.local)}> in its text, which is no option`,
          cursor.start,
        )
      } else if (target) {
        namesakes = readNamesake(namesakes ?? new Namesakes(), target, cursor)
      } else if (text && !takesOthers && !byLocal.has(cursor.local)) {
        if (isString && targets.length === 0 && cursor.namespace === namespace) text.inline(cursor)
        else text.skip(cursor)
        continue
      } else {
        others ??= new Others(content, extraReaders)
        const isStray = byLocal.has(cursor.local)
        others.read(cursor, isStray, isStray && isExtension(cursor.namespace, namespace, context))
      }
      if (text) text.add(cursor.textBetween())
      else expected = readOn(cursor, values, expected)
    }

    storeText?.(text ? text.finish(targets.length === 0 && !any) : first, cursor, values, start)
    namesakes?.addTo(values)
    others?.refuseStrays(targets.filter(({ index }) => values[index] === undefined).map(({ field }) => field))
    return others
  }

  // These need the prefixes that are in scope within the element.
  function readWhole(cursor: Cursor, values: unknown[]): undefined {
    if (textField?.content.kind === 'raw')
      storeText?.(readRawContent(cursor, textField.content.rules), cursor, values, cursor.start)
    else {
      storeText?.(cursor.textBetween(), cursor, values, cursor.start)
      cursor.text()
    }
  }

  const isWhole =
    textField && (textField.content.kind === 'raw' || (hasQName(textField.contract) && targets.length === 0))
  const readContent =
    isWhole || (strict && storeText && targets.length === 0)
      ? readWhole
      : strict && !storeText
        ? childrenReader(strict.start(content.contract), byLocal, any, isMixed ? readOn : undefined)
        : readChildren
  const nilIndex = storeText && allowsNull((textField as Field).contract) ? textIndex : places.length
  const keepsAll = content.contract.untyped === 'all'
  return (cursor) => {
    const { attributes } = cursor
    const values = new Array<unknown>(places.length)
    readAttributes?.(cursor, values)
    if (cursor.nil) return ((values[nilIndex] = readNil(cursor)), assemble(values))
    const others = readContent(cursor, values)
    const result = assemble(values)
    if (keepsAll) addAttributes(result, attributes)
    others?.addTo(result)
    return result
  }
}

import { isAbsentIfBlank } from '../../../../schemas/values/blank.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { mismatch, repeated } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { cached, type Members } from '../../../../schemas/values/objects.js'
import { expectation, present, scalarParser } from '../../../../schemas/values/scalars.js'
import { setCode } from '../../../../schemas/values/source.js'
import { textReader } from '../../../../schemas/values/text.js'
import { allowsNull, bare, isTextual, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import { generate, js } from '../../../../schemas/values/generate.js'
import type { Attribute } from '../syntax/attributes.js'
import { Tag } from '../syntax/codes.js'
import type { Cursor } from '../syntax/cursor.js'
import { isChild, type Field, type ObjectContent } from '../layout/layout.js'
import { namespacesAgree } from '../syntax/names.js'
import { readNil } from './any.js'
import { Namesakes } from './namesakes.js'
import { OwnText } from './own-text.js'
import { Others, wrongNamespace } from './others.js'
import { noteNonFinite, withPosition, type Read, type Reading } from './context.js'

/** A field with what reading it needs. `values[index]` holds its value until the object is whole. */
interface Target {
  field: Field
  index: number
  tag: Tag
  read: Read
  isRepeated: boolean
  /** Its place among the elements. */
  place: number
}

/** An optional member that came as an empty element. It still counts for finding a repeat. */
const LEFT_OUT = Symbol('left out')

/** Sets each member by a constant key, which is several times as fast as a loop over the keys. */
function assembler({ fields, contract }: ObjectContent): (values: unknown[]) => Members {
  return generate((use) => {
    const steps = contract.members.map((member) => {
      return js`value = values[${fields.findIndex((field) => field.member === member)}]
        if (value !== undefined && value !== ${use(LEFT_OUT)} ${isAbsentIfBlank(member) ? js`&& value !== ''` : js``}) ${setCode(member.wireName, use)}`
    })
    return js`function (values) { const result = {}; let value; ${steps}
      return result }`
  })
}

const COLON = escapeXmlName(':')
const isPrefixed = ({ field }: Target): boolean => field.local.includes(COLON)

/** Members mostly come in the contract's order, with at most a few optional ones left out. */
const LOOK_AHEAD = 4

function expect(cursor: Cursor, targets: Target[], first: number): Target | undefined {
  for (let place = first; place < targets.length && place < first + LOOK_AHEAD; place++) {
    const target = targets[place] as Target
    if (cursor.isNamed(target.tag) && target.tag.namespace === cursor.namespace) return target
  }
  return undefined
}

/** Takes the scalars that come as the contract has them, from a place on, and gives the place after the last. */
type ReadLeaves = (cursor: Cursor, values: unknown[], first: number) => number

/** It stops before anything unusual, a bad value too, and leaves that to `store`. */
function leavesReader(targets: Target[]): ReadLeaves {
  return generate((use) => {
    const cases = targets.map(({ field, index, tag, isRepeated, place }) => {
      const { content } = field
      const missed = mayBeAbsent(field.member)
        ? js`if (next + ${LOOK_AHEAD} <= ${place + 1}) return next`
        : js`return next`
      if (content.kind !== 'scalar' || isRepeated) return js`case ${place}: ${missed}`
      const parsed = content.contract.kind === 'string' ? js`text` : js`${use(scalarParser(content.contract))}(text)`
      return js`case ${place}:
        if (values[${index}] === undefined && (text = cursor.leaf(${use(tag)})) !== undefined && (value = ${parsed}) !== undefined) {
          values[${index}] = value; cursor.position = cursor.leafEnd; next = ${place + 1}
        } else { ${missed} }`
    })
    return js`function (cursor, values, next) { let text, value; switch (next) { ${cases} } return next }`
  })
}

function store({ field, index, read, isRepeated }: Target, cursor: Cursor, values: unknown[]): void {
  const before = values[index]
  if (isRepeated) return storeItem(field, index, read, cursor, values)
  if (before !== undefined && field.content.kind !== 'list') throw repeated()
  const value = read(cursor)
  if (before === undefined) values[index] = value === undefined ? absent(field) : value
  else if (!Array.isArray(before) || !Array.isArray(value)) throw repeated()
  // A list's element that repeats adds to the list.
  else for (const item of value) if (before.push(item) > cursor.limits.items) throw tooMany(cursor.limits)
}

function storeItem(field: Field, index: number, read: Read, cursor: Cursor, values: unknown[]): void {
  if (cursor.nil && values[index] === undefined && allowsNull(field.member.contract) && !allowsNull(field.contract)) {
    values[index] = readNil(cursor)
    return
  }
  const items = (values[index] ??= []) as unknown[]
  if (items.length >= cursor.limits.items) throw tooMany(cursor.limits)
  const { start } = cursor
  try {
    items.push(present(read(cursor), field.contract))
  } catch (error) {
    throw withPosition(error, items.length, start)
  }
}

function absent({ member }: Field): typeof LEFT_OUT {
  if (mayBeAbsent(member)) return LEFT_OUT
  throw mismatch(expectation(member.contract), undefined)
}

/** What a required member is when XML has no way to show it: an unwrapped list of none, an attribute that is null. */
function implied({ place, member }: Field): (() => unknown) | undefined {
  if (mayBeAbsent(member)) return undefined
  if (place === 'repeated') return () => []
  return place === 'attribute' && allowsNull(member.contract) ? () => null : undefined
}

/** Reads the members that are attributes or the element's own text. */
function scalarStore(
  field: Field,
  index: number,
  { spelling }: Reading,
): (text: string, cursor: Cursor, values: unknown[], start: number) => void {
  const read = textReader(field.contract, spelling)
  return (text, cursor, values, start) => {
    try {
      const isLeftOut = text === '' && field.place === 'text' && !field.member.required
      const value = isLeftOut ? undefined : noteNonFinite(cursor, read(text))
      values[index] = value === undefined ? absent(field) : value
    } catch (error) {
      throw withPosition(error, field.member.wireName, start)
    }
  }
}

export function objectReader(content: ObjectContent, reading: Reading): Read {
  const { fields } = content
  const assemble = assembler(content)
  const extraReaders = new Map([...content.extras].map(([type, slot]) => [type, reading.readerOf(slot)]))
  const targets = fields.filter(isChild).map((field, place): Target => {
    const [index, isRepeated] = [fields.indexOf(field), field.place === 'repeated']
    return { field, index, place, tag: new Tag(field), read: reading.readerOf(field), isRepeated }
  })
  const readLeaves = leavesReader(targets)
  const byLocal = new Map<string, Target[]>()
  for (const key of ['local', 'alias'] as const)
    for (const target of targets) if (target.field[key]) cached(byLocal, target.field[key], () => []).push(target)
  // A name such as `dc:creator` that has no namespace is matched as it is spelled.
  const hasPrefixed = [...byLocal.keys()].some((name) => name.includes(COLON))
  const scalars = fields.flatMap((field, index) =>
    isChild(field) ? [] : [{ field, index, store: scalarStore(field, index, reading) }],
  )
  const attributes = scalars.filter(({ field }) => field.place === 'attribute')
  const ownText = scalars.find(({ field }) => field.place === 'text')
  const implications = fields.flatMap((field, index) => (implied(field) ? [{ index, make: implied(field) }] : []))

  const isString = ownText !== undefined && bare(ownText.field.contract).kind === 'string'
  const takesOthers = content.extras.size > 0 || content.contract.closed

  // Toolkits differ on whether a member of a type from another namespace is in that one or in its parent's.
  const fits = ({ field, tag: { namespace } }: Target, given: string): boolean =>
    (namespacesAgree(namespace, given) && !field.isUnqualified) ||
    (!isTextual(field.contract) && bare(field.contract).xml.namespace === namespace && given === content.namespace)

  function find({ local, namespace }: Cursor): Target | undefined {
    const named = byLocal.get(local)
    return (
      named?.find((target) => target.tag.namespace === namespace) ?? named?.find((target) => fits(target, namespace))
    )
  }

  const isExtension = (namespace: string, parent: string): boolean =>
    namespace !== parent && namespace !== '' && !reading.namespaces().has(namespace)

  function readAttributes(cursor: Cursor, values: unknown[]): void {
    for (const { field, store } of attributes) {
      let found: Attribute | undefined
      let namesake: Attribute | undefined
      for (const attribute of cursor.attributes) {
        const { local, prefix, namespace } = attribute
        if (local !== field.local && local !== field.alias) {
          if (prefix !== '' && field.local === prefix + COLON + local) found = attribute
        } else if (namespace === field.namespace) found = attribute
        // One that another member is declared to be is not this one too.
        else if (!attributes.some((other) => other.field.local === local && other.field.namespace === namespace))
          namesake = namesake && namespacesAgree(namesake.namespace, field.namespace) ? namesake : attribute
      }
      if (!found && namesake) {
        if (namespacesAgree(namesake.namespace, field.namespace) && !field.isUnqualified) found = namesake
        else if (!mayBeAbsent(field.member) || !isExtension(namesake.namespace, cursor.namespace))
          throw wrongNamespace(field, namesake.namespace, cursor.start)
      }
      if (found) store(found.value, cursor, values, cursor.start)
    }
  }

  function readChild(target: Target, cursor: Cursor, values: unknown[]): void {
    const { start } = cursor
    try {
      store(target, cursor, values)
    } catch (error) {
      throw withPosition(error, target.field.member.wireName, start)
    }
  }

  // Apart from the loop below, whose variables a closure would make slow.
  function readNamesake(namesakes: Namesakes, target: Target, cursor: Cursor): Namesakes {
    namesakes.read(target.field, target.index, cursor, (values) => readChild(target, cursor, values))
    return namesakes
  }

  return (cursor) => {
    const { start, namespace } = cursor
    const values = new Array<unknown>(fields.length)
    if (cursor.attributes.length > 0) readAttributes(cursor, values)

    let expected = ownText ? 0 : readLeaves(cursor, values, 0)
    const first = ownText ? cursor.textBetween() : ''
    let text: OwnText | undefined
    let others: Others | undefined
    let namesakes: Namesakes | undefined
    while (cursor.nextChild()) {
      if (ownText) text ??= new OwnText(first, isString)
      const sure =
        expect(cursor, targets, expected) ??
        (hasPrefixed ? byLocal.get(cursor.openName().replace(':', COLON))?.find(isPrefixed) : undefined)
      const target = sure ?? find(cursor)
      if (target && (sure || cursor.namespace === namespace || cursor.namespace === target.tag.namespace)) {
        readChild(target, cursor, values)
        expected = target.isRepeated ? target.place : target.place + 1
      } else if (target) {
        namesakes = readNamesake(namesakes ?? new Namesakes(), target, cursor)
      } else if (text && !takesOthers && !byLocal.has(cursor.local)) {
        if (isString && targets.length === 0 && cursor.namespace === namespace) text.inline(cursor)
        else text.skip(cursor)
        continue
      } else {
        others ??= new Others(content, extraReaders)
        const isStray = byLocal.has(cursor.local)
        others.read(cursor, isStray, isStray && isExtension(cursor.namespace, namespace))
      }
      if (text) text.add(cursor.textBetween())
      else expected = readLeaves(cursor, values, expected)
    }

    ownText?.store(text ? text.finish(targets.length === 0) : first, cursor, values, start)
    namesakes?.addTo(values)
    others?.refuseStrays(targets.filter(({ index }) => values[index] === undefined).map(({ field }) => field))
    for (const { index, make } of implications) if (values[index] === undefined) values[index] = make?.()
    const result = assemble(values)
    others?.addTo(result)
    return result
  }
}

// An object's writer is generated: constant keys and tags joined ahead of time are what makes it fast.
import type { Contract } from '../../../../schemas/contract/contract.js'
import { fallback, nullIsAbsent } from '../../../../schemas/values/encode.js'
import { within } from '../../../../schemas/values/fault.js'
import { applyToJson, take, type Members } from '../../../../schemas/values/objects.js'
import { allowsNull, bare, extraFor } from '../../../../schemas/contract/traits.js'
import { asObject, stepInto } from '../../../../schemas/values/walk.js'
import { generate, js, type Code } from '../../../../schemas/values/generate.js'
import { interned } from '../syntax/codes.js'
import { escapeAttribute, escapeText } from '../syntax/escape.js'
import type { Field, ObjectContent } from '../layout/layout.js'
import { textWriter } from './text.js'
import {
  deeper,
  frameOf,
  itemsWriter,
  keyedWriter,
  nilOf,
  slotWriter,
  type Frame,
  type Write,
  type Writing,
} from './context.js'

/** A member's value goes through `write`, between two constants. `nil` stands for all three when it is null. */
interface Piece {
  open: string
  write: Write
  close: string
  nil: string
}

function pieceOf(field: Field, margin: string, writing: Writing): Piece {
  const { options, prefixes } = writing
  const { place, contract, content } = field
  if (place === 'text') return { open: '', write: textWriter(contract, options, escapeText), close: '', nil: '' }
  if (place === 'attribute') {
    return {
      open: ` ${prefixes.attribute(field)}="`,
      write: textWriter(contract, options, escapeAttribute),
      close: '"',
      nil: '',
    }
  }
  const frame = frameOf(prefixes.element(field), margin)
  const nil = nilOf(frame, writing)
  if (place === 'repeated') {
    return {
      open: '',
      write: itemsWriter(slotWriter(field, frame, writing)),
      close: '',
      nil: allowsNull(contract) ? '' : nil,
    }
  }
  if (content.kind !== 'scalar') return { open: '', write: writing.writerOf(content, frame), close: '', nil }
  return { open: `${frame.open}>`, write: textWriter(contract, options, escapeText), close: frame.close, nil }
}

function extrasWriter(
  content: ObjectContent,
  margin: string,
  writing: Writing,
  discriminator?: string,
): (value: Members) => string {
  const { contract, namespace } = content
  const writers = new Map(
    [...content.extras].map(([type, slot]) => [type, keyedWriter(slot, namespace, margin, writing)]),
  )
  const declared = new Set([discriminator, ...contract.members.map((member) => member.wireName)])
  return (value) => {
    let text = ''
    for (const key of Object.keys(value)) {
      const write = declared.has(key) ? undefined : writers.get(extraFor(contract, key) as Contract)
      if (write && value[key] !== undefined) text += stepInto(key, (member) => write(key, member), value[key])
    }
    return text
  }
}

const MOST_CANDIDATES = 32

const isAlwaysThere = ({ member }: Field): boolean => member.required || member.default !== undefined

export function objectWriter(content: ObjectContent, frame: Frame, writing: Writing, discriminator?: string): Write {
  const attributes = content.fields.filter((field) => field.place === 'attribute')
  const children = content.fields.filter((field) => field.place !== 'attribute')
  // White space beside an element's own text would become part of it.
  const margin = children.some((field) => field.place === 'text') ? '' : frame.margin
  const inner = deeper(margin, writing.options)
  const mayBeEmpty = margin !== '' && !children.some((field) => field.place === 'element' && isAlwaysThere(field))

  return generate<Write>((use) => {
    const steps: Code[] = []
    // Constant text is held back, to be joined to the next ahead of time: the cost of a document is in its number of pieces.
    // After optional members there are several candidates, and `last` says at run time which one is due.
    let due = [frame.open]

    function joinedTo(next: string): Code {
      return due.length === 1 ? js`${due[0] + next}` : js`${use(due.map((text) => interned(text + next)))}[last]`
    }

    function flush(): void {
      steps.push(js`text += ${joinedTo('')}; last = 0`)
      due = ['']
    }

    function add(field: Field): void {
      const { member } = field
      const key = member.wireName
      const { open, write, close, nil } = pieceOf(field, inner, writing)
      if (due.length > MOST_CANDIDATES) flush()
      steps.push(
        js`key = ${key}`,
        key in Object.prototype ? js`value = ${use(take)}(source, key)` : js`value = source[${key}]`,
      )
      if (isAlwaysThere(field)) {
        const lacks = nullIsAbsent(member) ? js`value === undefined || value === null` : js`value === undefined`
        steps.push(js`if (${lacks}) value = ${use(fallback)}(${use(member)})`)
      }
      if (bare(member.contract).kind === 'boolean') {
        // Each of its values is a constant too.
        const texts = [`${open}false${close}`, `${open}true${close}`, '', allowsNull(member.contract) ? nil : '']
        steps.push(js`last = last * 4 + (value === false ? 0 : value === true ? 1 : value === undefined ? 2
          : value === null ? 3 : Number(${use(write)}(value) === 'true'))`)
        due = due.flatMap((text) => texts.map((next) => text + next))
        return
      }
      const written = js`text += ${joinedTo(open)} + ${use(write)}(value)`
      if (isAlwaysThere(field) && !allowsNull(member.contract)) {
        steps.push(js`${written}; last = 0`)
        due = [close]
        return
      }
      if (allowsNull(member.contract))
        steps.push(js`if (value === null) { text += ${joinedTo('')}; last = ${due.length + 1} }`)
      steps.push(js`if (value !== undefined && value !== null) { ${written}; last = ${due.length} }`)
      due.push(close, nil)
    }

    attributes.forEach(add)
    due = due.map((text) => `${text}>`)
    if (mayBeEmpty) {
      flush()
      steps.push(js`start = text.length`)
    }
    children.forEach(add)
    if (mayBeEmpty || content.extras.size > 0) flush()
    const extras =
      content.extras.size > 0 ? js`text += ${use(extrasWriter(content, inner, writing, discriminator))}(source)` : js``
    return js`function (given) {
      const source = typeof given === 'object' && given !== null && given.toJSON === undefined && !Array.isArray(given)
        ? given : ${use(asObject)}(${use(applyToJson)}(given))
      let text = '', start = -1, last = 0, key, value
      try {
        ${steps}
      } catch (error) {
        throw ${use(within)}(error, key)
      }
      ${extras}
      return text + (text.length === start ? ${frame.close} : ${joinedTo(margin + frame.close)})
    }`
  })
}

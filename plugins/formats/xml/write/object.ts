// An object's element: its attributes, then its text or its children.
import { allowsNull } from '../../../../schemas/contract/traits.js'
import { memberSide } from '../../../../schemas/values/direct.js'
import { extrasOf } from '../../../../schemas/values/encode.js'
import type { Members } from '../../../../schemas/values/objects.js'
import { isAlwaysThere } from '../../../../schemas/values/source.js'
import { stepInto } from '../../../../schemas/values/walk.js'
import { itemsWriter, objectWriterOf, type Piece, type Write } from '../../pieces.js'
import type { Field, ObjectContent, Slot } from '../layout/layout.js'
import { escapeAttribute, escapeText } from '../syntax/escape.js'
import { deeper, frameOf, keyedWriter, nilOf, slotWriter, type Frame, type Writing } from './context.js'
import { textWriter } from './text.js'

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

function extrasWriter(content: ObjectContent, margin: string, writing: Writing, discriminator?: string): Write {
  const writerAt = extrasOf(
    content.contract,
    (type) => keyedWriter(content.extras.get(type) as Slot, content.namespace, margin, writing),
    discriminator,
  )
  return (source) => {
    let text = ''
    for (const [key, value] of Object.entries(source as Members)) {
      const write = value === undefined ? undefined : writerAt(key)
      if (write) text += stepInto(key, (member) => write(member, key), value)
    }
    return text
  }
}

/** Writes a whole element. `discriminator` is a variant's tag, which is no extra member. */
export function objectWriter(content: ObjectContent, frame: Frame, writing: Writing, discriminator?: string): Write {
  const { side } = writing
  const attributes = content.fields.filter((field) => field.place === 'attribute')
  const children = content.fields.filter((field) => field.place !== 'attribute')
  // White space beside an element's own text would become part of it.
  const margin = children.some((field) => field.place === 'text') ? '' : frame.margin
  const inner = deeper(margin, writing.options)
  const mayBeEmpty =
    margin !== '' && !children.some(({ place, member }) => place === 'element' && isAlwaysThere(member))

  return objectWriterOf({ side, open: frame.open }, (code) => {
    const add = (field: Field): void =>
      code.member(field.member, pieceOf(field, inner, writing.on(memberSide(field.member, side))))
    attributes.forEach(add)
    code.text('>')
    if (mayBeEmpty) code.mark()
    children.forEach(add)
    return code.finish(margin + frame.close, {
      others: content.extras.size > 0 ? extrasWriter(content, inner, writing, discriminator) : undefined,
      closeEmpty: mayBeEmpty ? frame.close : undefined,
    })
  })
}

// An object's element: its attributes, then its text or its children.
import { ANYTHING } from '../../../../schemas/contract/contract.js'
import { allowsNull, nonNull } from '../../../../schemas/contract/traits.js'
import { fromSide, memberSide } from '../../../../schemas/values/generate/sides.js'
import { extrasOf } from '../../../../schemas/values/walk/encode.js'
import { mismatch } from '../../../../schemas/values/fault.js'
import type { Members } from '../../../../schemas/values/objects.js'
import { oneOf } from '../../../../schemas/values/scalars/parse.js'
import { isAlwaysThere } from '../../../../schemas/values/generate/members.js'
import { asObject, stepInto } from '../../../../schemas/values/walk/steps.js'
import { itemsWriter, objectWriterOf, type ObjectCode, type Piece, type Write } from '../../pieces.js'
import {
  hasText,
  isAlwaysBefore,
  isChild,
  leavesOf,
  optionsOf,
  type Field,
  type ObjectContent,
  type Slot,
} from '../layout/layout.js'
import { childFrame, deeper, keyedWriter, nilOf, slotWriter, type Frame, type WriterContext } from './context.js'
import { rawWriter } from './raw.js'
import { attributesWriter, xmlTextWriters } from './simple.js'

const bareOf = (write: Write): Piece => ({ open: '', write, close: '', nil: '' })

/** Writes the option that a choice's plain value has. */
export function optionsWriter(options: Field[], writerOf: (option: Field) => Write): Write {
  const writers = new Map(options.map((option) => [option.member.wireName, writerOf(option)]))
  return (given) => {
    const value = asObject(given)
    const key = Object.keys(value).find((each) => writers.has(each))
    if (key === undefined) throw mismatch(`an object with ${oneOf([...writers.keys()])}`, value)
    return stepInto(key, writers.get(key) as Write, value[key])
  }
}

/** The members that an element of a wildcard would be read as, if it had their name. */
function rivalsOf(any: Field, holder: ObjectContent): Field[] {
  const leaves = leavesOf(holder)
  const isSure = (field: Field): boolean => isAlwaysBefore(field, any, leaves)
  if (!holder.contract.strict) return leaves.filter((field) => isChild(field) && !isSure(field))
  // A strict reader knows its place in the model. An element that is always there separates what is on its two sides.
  const next = leaves.findIndex(
    (field, at) => at > leaves.indexOf(any) && field.place === 'element' && field.member.required && !field.owner,
  )
  return leaves.slice(leaves.findLastIndex(isSure) + 1, next < 0 ? undefined : next).filter(isChild)
}

/** The fields that have no name of their own: a choice, a list of them, or what no other field names. */
function unnamedWriter(field: Field, holder: ObjectContent, margin: string, context: WriterContext): Write {
  const { place, contract, content, member } = field
  if (place === 'attributes') return attributesWriter(contract, holder.fields, context)
  const options = optionsOf(field)
  const raw = content.kind === 'raw' ? rawWriter(content.rules, context, rivalsOf(field, holder)) : undefined
  const write: Write = options
    ? optionsWriter(options, (option) => {
        const { open, write, close, nil } = pieceOf(option, holder, margin, context.on('plain'))
        return (value) => (value === null ? nil : open + write(value) + close)
      })
    : (value) => (value === '' ? '' : margin + raw?.(value))
  return nonNull(member.contract).kind === 'list' ? itemsWriter(fromSide(contract, context.side, () => write)) : write
}

function pieceOf(field: Field, holder: ObjectContent, margin: string, context: WriterContext): Piece {
  const { prefixes } = context
  const { place, contract, content } = field
  if (place === 'text')
    return bareOf(content.kind === 'raw' ? rawWriter(content.rules, context) : xmlTextWriters(contract, context).write)
  if (place === 'attribute') {
    const { write, declare } = xmlTextWriters(contract, context, holder.fields.indexOf(field))
    const open = ` ${prefixes.attribute(field)}="`
    return declare
      ? bareOf((value) => `${declare(value)}${open}${write(value)}"`)
      : { open, write, close: '"', nil: '' }
  }
  if (!isChild(field)) return bareOf(unnamedWriter(field, holder, margin, context))
  const frame = childFrame(field, margin, context)
  const nil = nilOf(frame, context)
  if (place === 'repeated') {
    return {
      open: '',
      write: itemsWriter(slotWriter(field, frame, context)),
      close: '',
      nil: allowsNull(contract) ? '' : nil,
    }
  }
  if (content.kind !== 'scalar') return { open: '', write: context.writerOf(content, frame), close: '', nil }
  return { open: `${frame.open}>`, write: xmlTextWriters(contract, context).write, close: frame.close, nil }
}

function extrasWriter(content: ObjectContent, margin: string, context: WriterContext, discriminator?: string): Write {
  const writerAt = extrasOf(
    content.contract,
    (type) => keyedWriter(content.extras.get(type) as Slot, content.namespace, margin, context),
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

/** Adds the attributes that an element needs for its own text: a QName's prefix, or the nil. */
function markForText(code: ObjectCode, { member, contract }: Field, context: WriterContext): void {
  const { declare } = xmlTextWriters(contract, context.on(memberSide(member, context.side)))
  if (declare) code.member(member, bareOf(declare))
  if (!nonNull(contract).xml.nil) return
  // Only whether it is null counts here.
  const any = { ...member, contract: { ...ANYTHING, conversion: contract.conversion } }
  code.member(any, { ...bareOf(() => ''), nil: context.prefixes.instance('nil', 'true') })
}

/** Writes a whole element. `discriminator` is a variant's tag, which is no extra member. */
export function objectWriter(
  content: ObjectContent,
  frame: Frame,
  context: WriterContext,
  discriminator?: string,
): Write {
  const { side } = context
  const isAttribute = ({ place }: Field): boolean => place === 'attribute' || place === 'attributes'
  const children = content.fields.filter((field) => !isAttribute(field))
  const text = children.find(({ place }) => place === 'text')
  // White space beside an element's own text would become part of it.
  const margin = hasText(content) ? '' : frame.margin
  const inner = deeper(margin, context.options)
  // A writer that is given no end tag is followed by one that its caller writes.
  const isVoid = context.options.selfClosing && children.length + content.extras.size === 0 && frame.close !== ''
  const mayBeEmpty =
    margin !== '' && !children.some(({ place, member }) => place === 'element' && isAlwaysThere(member))

  return objectWriterOf({ side, open: frame.open }, (code) => {
    const add = (field: Field): void =>
      code.member(field.member, pieceOf(field, content, inner, context.on(memberSide(field.member, side))))
    content.fields.filter(isAttribute).forEach(add)
    if (text) markForText(code, text, context)
    if (isVoid) return code.finish('/>', {})
    code.text('>')
    if (mayBeEmpty) code.mark()
    children.forEach(add)
    return code.finish(margin + frame.close, {
      others: content.extras.size > 0 ? extrasWriter(content, inner, context, discriminator) : undefined,
      closeEmpty: mayBeEmpty ? frame.close : undefined,
    })
  })
}

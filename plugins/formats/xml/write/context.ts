// What the writers of the different contents share.
import { fromSide, type Side } from '../../../../schemas/values/generate/sides.js'
import { escapeXmlKey } from '../../../../schemas/contract/names.js'
import { allowsNull } from '../../../../schemas/contract/traits.js'
import type { Write } from '../../pieces.js'
import type { Content, Element, Slot } from '../layout/layout.js'
import type { LayoutOptions } from '../options.js'
import type { Prefixes } from './prefixes.js'
import { encodedTypeOf } from './encoded.js'

/** The constant text around an element's content. Each writer joins it to its own constants ahead of time. */
export interface Frame {
  /** Up to where the content may add attributes; the content writes the `>`. */
  open: string
  close: string
  /** The line break and indentation of the element's own line. Empty where nothing is indented. */
  margin: string
}

/** What all writers of one document type share. */
export interface WriterContext {
  options: LayoutOptions
  prefixes: Prefixes
  /** Whose values these writers take. */
  side: Side
  /** The same for the writers of a side. */
  on: (side: Side) => WriterContext
  /** `discriminator` is a variant's tag, which is no extra member. */
  writerOf: (content: Content, frame: Frame, discriminator?: string) => Write
}

// Indentation stops growing here, so that a recursive contract needs only so many writers.
const DEEPEST_INDENT = 32

/** The white space of one level of indentation. */
export function indentUnit({ indent }: LayoutOptions): string {
  return indent === true ? '  ' : typeof indent === 'number' ? ' '.repeat(indent) : indent || ''
}

/** The margin of the children of an element that has this one. */
export function deeper(margin: string, options: LayoutOptions): string {
  const unit = indentUnit(options)
  return margin === '' || margin.length > unit.length * DEEPEST_INDENT ? margin : margin + unit
}

/** The frame of an element with this tag. */
export function frameOf(tag: string, margin: string): Frame {
  return { open: `${margin}<${tag}`, close: `</${tag}>`, margin }
}

/** The frame of a child element. */
export function childFrame(element: Element, margin: string, { prefixes, options }: WriterContext): Frame {
  const frame = frameOf(prefixes.element(element), margin)
  const type = options.isEncoded ? encodedTypeOf(element) : undefined
  return type ? { ...frame, open: frame.open + prefixes.instance('type', prefixes.attribute(type)) } : frame
}

/** The whole element for null. */
export function nilOf({ open }: Frame, { prefixes }: WriterContext): string {
  return `${open}${prefixes.instance('nil', 'true')}/>`
}

/** Writes a whole element, or a nil one. */
export function slotWriter(slot: Slot, frame: Frame, context: WriterContext): Write {
  return fromSide(slot.contract, context.side, (side) => {
    const write = context.on(side).writerOf(slot.content, frame)
    if (!allowsNull(slot.contract)) return write
    const nil = nilOf(frame, context)
    return (value) => (value === null || value === undefined ? nil : write(value))
  })
}

/** Writes a whole element whose name is a key of the value, as a record's are. */
export function keyedWriter(
  slot: Slot,
  namespace: string,
  margin: string,
  context: WriterContext,
): (value: unknown, key: string) => string {
  const unnamed = { open: '', close: '', margin }
  const nil = allowsNull(slot.contract) ? nilOf(unnamed, context) : undefined
  return fromSide(slot.contract, context.side, (side) => {
    const write = context.on(side).writerOf(slot.content, unnamed)
    return (value, key: string) => {
      const tag = context.prefixes.element({ local: escapeXmlKey(key), namespace })
      return `${margin}<${tag}${nil && (value === null || value === undefined) ? nil : `${write(value)}</${tag}>`}`
    }
  })
}

/** Puts the frame around an element's children. With none, the end tag stays on the same line. */
export function framed({ open, close, margin }: Frame, children: Write): Write {
  const [start, end, empty] = [`${open}>`, margin + close, `${open}>${close}`]
  return (value) => {
    const text = children(value)
    return text === '' ? empty : start + text + end
  }
}

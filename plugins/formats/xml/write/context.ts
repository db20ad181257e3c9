// What the writers of the different contents share.
import { within } from '../../../../schemas/values/fault.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { allowsNull } from '../../../../schemas/contract/traits.js'
import { asList } from '../../../../schemas/values/walk.js'
import type { Content, Slot } from '../layout/layout.js'
import type { XmlOptions } from '../options.js'
import type { Prefixes } from './prefixes.js'

export type Write = (value: unknown) => string

/** The constant text around an element's content. Each writer joins it to its own constants ahead of time. */
export interface Frame {
  /** Up to where the content may add attributes; the content writes the `>`. */
  open: string
  close: string
  /** The line break and indentation of the element's own line. Empty where nothing is indented. */
  margin: string
}

export interface Writing {
  options: XmlOptions
  prefixes: Prefixes
  /** `discriminator` is a variant's tag, which is no extra member. */
  writerOf: (content: Content, frame: Frame, discriminator?: string) => Write
}

// Indentation stops growing here, so that a recursive contract needs only so many writers.
const DEEPEST_INDENT = 32

export function indentUnit({ indent }: XmlOptions): string {
  return indent === true ? '  ' : typeof indent === 'number' ? ' '.repeat(indent) : indent || ''
}

/** The margin of the children of an element that has this one. */
export function deeper(margin: string, options: XmlOptions): string {
  const unit = indentUnit(options)
  return margin === '' || margin.length > unit.length * DEEPEST_INDENT ? margin : margin + unit
}

export function frameOf(tag: string, margin: string): Frame {
  return { open: `${margin}<${tag}`, close: `</${tag}>`, margin }
}

export function nilOf({ open }: Frame, { prefixes }: Writing): string {
  return `${open}${prefixes.instance('nil', 'true')}/>`
}

/** Writes a whole element, or a nil one. */
export function slotWriter(slot: Slot, frame: Frame, writing: Writing): Write {
  const write = writing.writerOf(slot.content, frame)
  if (!allowsNull(slot.contract)) return write
  const nil = nilOf(frame, writing)
  return (value) => (value === null || value === undefined ? nil : write(value))
}

/** Writes a whole element whose name is a key of the value, as a record's are. */
export function keyedWriter(
  slot: Slot,
  namespace: string,
  margin: string,
  writing: Writing,
): (key: string, value: unknown) => string {
  const unnamed = { open: '', close: '', margin }
  const write = writing.writerOf(slot.content, unnamed)
  const nil = allowsNull(slot.contract) ? nilOf(unnamed, writing) : undefined
  return (key, value) => {
    const tag = writing.prefixes.element({ local: escapeXmlName(key), namespace })
    return `${margin}<${tag}${nil && (value === null || value === undefined) ? nil : `${write(value)}</${tag}>`}`
  }
}

/** Puts the frame around an element's children. With none, the end tag stays on the same line. */
export function framed({ open, close, margin }: Frame, children: Write): Write {
  const [start, end, empty] = [`${open}>`, margin + close, `${open}>${close}`]
  return (value) => {
    const text = children(value)
    return text === '' ? empty : start + text + end
  }
}

const BATCH = 256

export function itemsWriter(write: Write): Write {
  return (value) => {
    const items = asList(value)
    let done = ''
    let text = ''
    let index = 0
    try {
      for (; index < items.length; index++) {
        const item = write(items[index])
        if (index % BATCH < BATCH - 1) text += item
        else {
          // `+` keeps every piece alive until the document is sent; `join` copies them, so they are freed early.
          done += [text, item].join('')
          text = ''
        }
      }
    } catch (error) {
      throw within(error, index)
    }
    return done + text
  }
}

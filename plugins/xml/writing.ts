// What the writers of the different contents share.
import { chooser } from '../../schemas/check.js'
import type { Contract, ScalarContract } from '../../schemas/contract.js'
import { dotnetNumberText, numberText } from '../../schemas/digits.js'
import { scalarEncoder } from '../../schemas/encode.js'
import { allowsNull, bare } from '../../schemas/traits.js'
import { chosen } from '../../schemas/walk.js'
import type { Content, Slot } from './layout.js'
import type { XmlOptions } from './options.js'
import type { Prefixes } from './prefixes.js'

export type Write = (value: unknown) => string

export interface Writing {
  options: XmlOptions
  prefixes: Prefixes
  /** Writes what is between the tags; for content that `closesTag`, from just after the start tag's name. */
  contentWriter: (content: Content) => Write
}

/** Content that may add attributes writes the start tag's `>` itself. For the rest it is part of a constant. */
export function closesTag(content: Content): boolean {
  if (content.kind === 'object') return content.fields.some((field) => field.place === 'attribute')
  return content.kind === 'variants' || content.kind === 'union' || content.kind === 'any'
}

/** Writes from just after the start tag's name, whatever the content. */
export function openWriter(content: Content, { contentWriter }: Writing): Write {
  const write = contentWriter(content)
  return closesTag(content) ? write : (value) => `>${write(value)}`
}

/** Writes a whole element whose name is known only from the value, as a record's are. */
export function namedWriter(slot: Slot, writing: Writing): (tag: string, value: unknown) => string {
  const write = openWriter(slot.content, writing)
  const nil = allowsNull(slot.contract) ? `${writing.prefixes.instance('nil', 'true')}/>` : undefined
  return (tag, value) =>
    nil && (value === null || value === undefined) ? `<${tag}${nil}` : `<${tag}${write(value)}</${tag}>`
}

/** Writes a whole element. `attributes` are constant ones, such as the root's declarations. */
export function taggedWriter(slot: Slot, tag: string, writing: Writing, attributes = ''): Write {
  const write = writing.contentWriter(slot.content)
  const open = `<${tag}${attributes}${closesTag(slot.content) ? '' : '>'}`
  const close = `</${tag}>`
  if (!allowsNull(slot.contract)) return (value) => open + write(value) + close
  const nil = `<${tag}${attributes}${writing.prefixes.instance('nil', 'true')}/>`
  return (value) => (value === null || value === undefined ? nil : open + write(value) + close)
}

export function dateText(iso: string, { spelling }: XmlOptions): string {
  return spelling === 'dotnet' ? iso.replace(/\.?0*Z$/, 'Z') : iso
}

export function numberSpeller({ spelling }: XmlOptions): (value: number) => string {
  return spelling === 'dotnet' ? dotnetNumberText : numberText
}

function scalarWriter(contract: ScalarContract, options: XmlOptions, escape: (text: string) => string): Write {
  const encode = scalarEncoder(contract)
  switch (contract.kind) {
    case 'null':
      return () => ''
    case 'string':
      return (value) => escape(typeof value === 'string' ? value : (encode(value) as string))
    case 'boolean':
      return (value) => ((typeof value === 'boolean' ? value : encode(value)) ? 'true' : 'false')
    case 'integer':
      // Beyond 10^21 a number prints with an exponent, which an integer in XML must not have.
      return (value) => (Number.isSafeInteger(value) ? `${value as number}` : String(BigInt(encode(value) as number)))
    case 'number': {
      const spell = numberSpeller(options)
      return (value) => spell(typeof value === 'number' ? value : (encode(value) as number))
    }
    case 'enum': {
      const texts = new Map<unknown, string>()
      return (value) => {
        const plain = contract.values.includes(value as string) ? value : encode(value)
        if (!texts.has(plain)) texts.set(plain, escape(String(plain)))
        return texts.get(plain) as string
      }
    }
    case 'date':
      return (value) => dateText(value as string, options)
    default:
      // These were encoded before the writer, into characters that need no escape.
      return (value) => value as string
  }
}

/** Writes a contract that `isTextual`. */
export function textWriter(contract: Contract, options: XmlOptions, escape: (text: string) => string): Write {
  const inner = bare(contract)
  if (inner.kind !== 'union') return scalarWriter(inner as ScalarContract, options, escape)
  const choose = chooser(inner)
  const writes = inner.options.map((option) => textWriter(option, options, escape))
  return (value) => chosen(writes, choose(value), inner, value)(value)
}

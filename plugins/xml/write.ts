// From a value straight to a document, led by the layout. Only declared members are written.
import { chooser } from '../../schemas/check.js'
import { compiler, refuseCycles } from '../../schemas/compile.js'
import { isValueFault } from '../../schemas/fault.js'
import { escapeXmlName } from '../../schemas/names.js'
import { shown, take, type Members } from '../../schemas/objects.js'
import { trim } from '../../schemas/scalars.js'
import { textReader } from '../../schemas/text.js'
import { isTextual } from '../../schemas/traits.js'
import { asList, asObject, chosen, mapItems, stepInto, variantIndex } from '../../schemas/walk.js'
import type { ListFrame } from '../format/format.js'
import { escapeText } from './escape.js'
import { indentUnit, indented } from './indent.js'
import type { Content, DictionaryContent, Element, RecordContent, UnionContent, VariantsContent } from './layout.js'
import type { XmlOptions } from './options.js'
import { Prefixes } from './prefixes.js'
import { textOptions } from './read-union.js'
import { builtInType } from './type-names.js'
import { anyWriter } from './write-any.js'
import { itemsWriter, objectWriter } from './write-object.js'
import { closesTag, namedWriter, openWriter, taggedWriter, textWriter, type Write, type Writing } from './writing.js'

export const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>'

function entriesWriter(
  { contract }: RecordContent | DictionaryContent,
  write: (key: string, value: unknown) => string,
): Write {
  return (given) => {
    const value = asObject(shown(given))
    let text = ''
    for (const key of Object.keys(value)) {
      if (value[key] === undefined || contract.pattern?.test(key) === false) continue
      text += stepInto(key, (member) => write(key, member), value[key])
    }
    return text
  }
}

function variantsWriter({ contract, options }: VariantsContent, writing: Writing): Write {
  const writes = options.map(({ type, content }, index): Write => {
    const write = objectWriter(content, writing, contract.discriminator)
    const mark = index === 0 ? '' : writing.prefixes.instance('type', writing.prefixes.element(type))
    const open = closesTag(content) ? mark : `${mark}>`
    return (value) => open + write(value)
  })
  return (value) => (writes[variantIndex(contract, take(value as Members, contract.discriminator))] as Write)(value)
}

/** A scalar gets an `xsi:type` only where its text alone would be read as another option. */
function unionWriter({ contract, options }: UnionContent, writing: Writing): Write {
  const choose = chooser(contract)
  const readText = textReader(textOptions(contract), { nonFinite: true })
  const onlyText = isTextual(contract)

  function readsBack(text: string, value: unknown): boolean {
    try {
      return (onlyText || trim(text) !== '') && Object.is(readText(text), value)
    } catch (error) {
      if (isValueFault(error)) return false
      throw error
    }
  }

  const writes = options.map(({ content }): Write => {
    if (content.kind !== 'scalar') return openWriter(content, writing)
    const write = textWriter(content.contract, writing.options, (text) => text)
    const mark = writing.prefixes.builtIn(builtInType(content.contract, writing.options.naming === 'datacontract'))
    return (value) => {
      const text = write(value)
      return `${readsBack(text, value) ? '' : mark}>${escapeText(text)}`
    }
  })
  return (value) => chosen(writes, choose(value), contract, value)(value)
}

function contentWriter(content: Content, writing: Writing): Write {
  const { prefixes } = writing
  const elementOf = (element: Element): Write => taggedWriter(element, prefixes.element(element), writing)
  switch (content.kind) {
    case 'scalar':
      return textWriter(content.contract, writing.options, escapeText)
    case 'any':
      return anyWriter(content.namespace, content.declared, writing)
    case 'object':
      return objectWriter(content, writing)
    case 'list':
      return itemsWriter(elementOf(content.item))
    case 'tuple': {
      const writes = content.items.map(elementOf)
      return (value) => mapItems(asList(value).slice(0, writes.length), (index) => writes[index] as Write).join('')
    }
    case 'record': {
      const { namespace } = content
      const write = namedWriter(content.value, writing)
      return entriesWriter(content, (key, value) =>
        write(prefixes.element({ local: escapeXmlName(key), namespace }), value),
      )
    }
    case 'dictionary': {
      const [tag, writeKey, writeValue] = [
        prefixes.element(content.entry),
        elementOf(content.key),
        elementOf(content.value),
      ]
      const keyOf = textReader(content.contract.key)
      return entriesWriter(content, (key, value) => `<${tag}>${writeKey(keyOf(key))}${writeValue(value)}</${tag}>`)
    }
    case 'variants':
      return variantsWriter(content, writing)
    case 'union':
      return unionWriter(content, writing)
  }
}

/** Writes one element that declares all the namespaces it uses, so it can stand anywhere that has no default one. */
export function elementWriter(root: Element, options: XmlOptions): Write {
  const prefixes = new Prefixes(root, options.naming === 'datacontract' ? 'i' : 'xsi')
  const writing: Writing = {
    options,
    prefixes,
    contentWriter: compiler((content: Content) => contentWriter(content, writing), refuseCycles),
  }
  return taggedWriter(root, prefixes.element(root), writing, prefixes.declarations)
}

/** Puts the outer element, the indentation and the declaration around a root element. */
export function documentOf(root: string, options: XmlOptions): string {
  const unit = indentUnit(options)
  const wrap = options.wrap && escapeXmlName(options.wrap)
  const whole = wrap ? `<${wrap}>${root}</${wrap}>` : root
  const declaration = options.declaration ? DECLARATION + (unit && '\n') : ''
  return declaration + (unit ? indented(whole, unit) : whole)
}

export function listFrame(root: Element, options: XmlOptions): ListFrame {
  const item = '<#/>'
  const empty = elementWriter(root, options)([])
  const end = empty.lastIndexOf('</')
  const [open = '', close = ''] = documentOf(empty.slice(0, end) + item + empty.slice(end), options).split(item)
  // The line break before an item belongs to the item.
  return { open: open.trimEnd(), separator: '', close }
}

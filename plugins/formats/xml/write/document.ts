// From a value straight to a document, led by the layout. Only declared members are written.
import { withOptions } from '../../../../schemas/contract/reshape.js'
import { unionWriter } from '../../../../schemas/values/unions/for-requests.js'
import { compiler, refuseCycles } from '../../../../schemas/values/generate/compile.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { cached, applyToJson, take } from '../../../../schemas/values/objects.js'
import { trim } from '../../../../schemas/values/scalars/parse.js'
import { textParser, textReader } from '../../../../schemas/values/scalars/text.js'
import { isTextual } from '../../../../schemas/contract/traits.js'
import {
  asList,
  asObject,
  declaredItems,
  mapItems,
  stepInto,
  variantIndex,
} from '../../../../schemas/values/walk/steps.js'
import type { ListFrame } from '../../format.js'
import { escapeCdata, escapeText, withControls } from '../syntax/escape.js'
import type {
  Content,
  DictionaryContent,
  Element,
  RecordContent,
  UnionContent,
  VariantsContent,
} from '../layout/layout.js'
import { hasText, withoutHolderStep } from '../layout/layout.js'
import type { LayoutOptions, XmlOptions } from '../options.js'
import { Prefixes } from './prefixes.js'
import { builtInType } from '../layout/type-names.js'
import { anyWriter } from './any.js'
import { objectWriter, optionsWriter } from './object.js'
import { rawWriter } from './raw.js'
import { xmlTextWriters, type TextWriters } from './simple.js'
import { textWriter } from './text.js'
import { childFrame, deeper, frameOf, framed, indentUnit, keyedWriter, slotWriter } from './context.js'
import type { Frame, WriterContext } from './context.js'
import { itemsWriter, type Write } from '../../pieces.js'
import { fromSide, type Side } from '../../../../schemas/values/generate/sides.js'
import { SOAP_ENCODING } from '../syntax/names.js'
import { itemTypeOf } from './encoded.js'

/** The XML declaration that is written. */
export const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>'

const ENCODING_STYLE = ` xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/" soap:encodingStyle="${SOAP_ENCODING}"`

function entriesWriter(
  { contract }: RecordContent | DictionaryContent,
  write: (value: unknown, key: string) => string,
): Write {
  return (given) => {
    const value = asObject(applyToJson(given))
    let text = ''
    for (const key of Object.keys(value)) {
      if (value[key] === undefined || contract.pattern?.test(key) === false) continue
      text += stepInto(key, (member) => write(member, key), value[key])
    }
    return text
  }
}

function variantsWriter({ contract, options }: VariantsContent, frame: Frame, context: WriterContext): Write {
  const { discriminator } = contract
  const writes = options.map(({ type, content }, index) => {
    const mark =
      index === 0 && !contract.abstract && !context.options.isEncoded
        ? ''
        : context.prefixes.instance('type', context.prefixes.element(type))
    return context.writerOf(content, { ...frame, open: frame.open + mark }, discriminator)
  })
  return (given) => {
    const value = asObject(applyToJson(given))
    return (writes[variantIndex(contract, take(value, discriminator))] as Write)(value)
  }
}

/** A scalar gets an `xsi:type` only where its text alone would be read as another option. */
function optionWriter({ contract, arrange }: UnionContent, frame: Frame, context: WriterContext): Write {
  const parse = textParser(withOptions(contract, isTextual), { nonFinite: true })
  const onlyText = isTextual(contract)
  const readsBack = (text: string, value: unknown): boolean =>
    (onlyText || trim(text) !== '') && Object.is(parse(text), value)

  return unionWriter(contract, (option): Write => {
    const { content } = arrange(option)
    if (content.kind !== 'scalar') return context.writerOf(content, frame)
    const write = textWriter(content.contract, context.options, (text) => text)
    const mark = context.prefixes.builtIn(builtInType(content.contract, context.options.naming === 'datacontract'))
    const escape = (content.contract.xml.cdata ?? contract.xml.cdata) ? escapeCdata : escapeText
    return (value) => {
      const text = write(value)
      return `${frame.open}${readsBack(text, value) && !context.options.isEncoded ? '' : mark}>${escape(text)}${frame.close}`
    }
  })
}

/** One use of a content. Its writer is made once. */
interface Occurrence {
  content: Content
  frame: Frame
  discriminator?: string
}

function contentWriter({ content, frame, discriminator }: Occurrence, context: WriterContext): Write {
  const { prefixes, options } = context
  const inner = deeper(frame.margin, options)
  const child = (element: Element, margin = inner): Write =>
    slotWriter(element, childFrame(element, margin, context), context)
  switch (content.kind) {
    case 'scalar':
    case 'simple':
    case 'raw': {
      const { write, declare } =
        content.kind === 'raw'
          ? ({ write: rawWriter(content.rules, context) } as TextWriters)
          : xmlTextWriters(content.contract, context)
      const [open, { close }] = [`${frame.open}>`, frame]
      return declare
        ? (value) => `${frame.open}${declare(value)}>${write(value)}${close}`
        : (value) => open + write(value) + close
    }
    case 'choices': {
      const write = context.writerOf(content.holder, frame)
      return (value) => withoutHolderStep(() => write({ '': value }))
    }
    case 'any':
      return anyWriter(content.namespace, content.declared, frame, context)
    case 'object':
      return objectWriter(content, frame, context, discriminator)
    case 'list': {
      const items = itemsWriter(child(content.item))
      if (!options.isEncoded) return framed(frame, items)
      const attribute = prefixes.attribute({ local: 'arrayType', namespace: SOAP_ENCODING })
      const open = `${frame.open} ${attribute}="${prefixes.attribute(itemTypeOf(content.item))}`
      return (value) => framed({ ...frame, open: `${open}[${asList(value).length}]"` }, items)(value)
    }
    case 'tuple': {
      const [writes, rest] = [content.items.map((item) => child(item)), content.rest && child(content.rest)]
      const writerAt = (index: number): Write => writes[index] ?? (rest as Write)
      return framed(frame, (value) => mapItems(declaredItems(content.contract, value), writerAt).join(''))
    }
    case 'record':
      return framed(frame, entriesWriter(content, keyedWriter(content.value, content.namespace, inner, context)))
    case 'dictionary': {
      const { open, close } = frameOf(prefixes.element(content.entry), inner)
      const margin = deeper(inner, options)
      const writeKey = slotWriter(content.key, frameOf(prefixes.element(content.key), margin), context.on('plain'))
      const writeValue = child(content.value, margin)
      const keyOf = textReader(content.contract.key)
      const entry = (value: unknown, key: string): string =>
        `${open}>${writeKey(keyOf(key))}${writeValue(value)}${inner}${close}`
      return framed(frame, entriesWriter(content, entry))
    }
    case 'variants':
      return variantsWriter(content, frame, context)
    case 'union':
      return optionWriter(content, frame, context)
  }
}

/** What stands around the root element, and the root's margin. */
export interface Surround {
  before: string
  after: string
  margin: string
}

/** The declaration and the DOCTYPE that the options ask for, each followed by `end`. */
export function prologOf({ declaration, doctype }: XmlOptions, end = ''): string {
  return (declaration ? DECLARATION + end : '') + (doctype ? doctype + end : '')
}

/** What the options put around the root element. */
export function surroundOf(options: XmlOptions): Surround {
  const top = indentUnit(options) && '\n'
  const declaration = prologOf(options, top)
  if (!options.wrap) return { before: declaration, after: '', margin: top }
  const [wrap, margin] = [escapeXmlName(options.wrap), deeper(top, options)]
  return { before: `${declaration}<${wrap}>${margin}`, after: `${top}</${wrap}>`, margin }
}

/** The root element declares all the namespaces that it uses, so it can stand anywhere that has no default one. */
export function documentWriter(
  root: Element,
  options: LayoutOptions,
  side: Side,
  { before, after, margin } = surroundOf(options),
): Write {
  const { options: fields } = root
  if (fields) {
    const writerOf = (field: Element): Write => documentWriter(field, options, 'plain', { before, after, margin })
    return fromSide(root.contract, side, () => optionsWriter(fields, writerOf))
  }
  const prefixes = new Prefixes(root, options)
  const sides = { handler: writingOf('handler'), plain: writingOf('plain') }

  function writingOf(side: Side): WriterContext {
    const occurrences = new WeakMap<Content, Map<string, Occurrence>>()
    const writerFor: (occurrence: Occurrence) => Write = compiler(
      (occurrence: Occurrence) => contentWriter(occurrence, sides[side]),
      refuseCycles,
    )
    return {
      options,
      prefixes,
      side,
      on: (other) => sides[other],
      writerOf(content, frame, discriminator) {
        const known = cached(occurrences, content, () => new Map<string, Occurrence>())
        return writerFor(
          cached(known, JSON.stringify([frame, discriminator]), () => ({ content, frame, discriminator })),
        )
      },
    }
  }

  const tag = prefixes.element(root)
  const write = slotWriter(
    root,
    {
      open: `${before}<${tag}${prefixes.declarations}${options.isEncoded ? ENCODING_STYLE : ''}`,
      close: `</${tag}>`,
      margin,
    },
    sides[side],
  )
  if (options.spelling === 'dotnet') return (value) => withControls(write, value) + after
  return after === '' ? write : (value) => write(value) + after
}

/** The text before and after the items of a root that is a list. */
export function listFrame(root: Element, options: XmlOptions): ListFrame {
  const { after, margin } = surroundOf(options)
  const empty = documentWriter(root, options, 'plain')([])
  const end = empty.lastIndexOf('</', empty.length - after.length - 1)
  return { open: empty.slice(0, end), separator: '', close: (hasText(root.content) ? '' : margin) + empty.slice(end) }
}

// Values that no contract describes, in the shape that read/any.ts reads.
import { encodeUnknown } from '../../../../schemas/values/walk/encode.js'
import { escapeXmlKey } from '../../../../schemas/contract/names.js'
import { isObject, type Members } from '../../../../schemas/values/objects.js'
import { mapItems, stepInto } from '../../../../schemas/values/walk/steps.js'
import { escapeAttribute, escapeText } from '../syntax/escape.js'
import { ATTRIBUTE_MARK, ITEM, TEXT_KEY } from '../read/any.js'
import { dateText, numberSpeller } from './text.js'
import { deeper, type Frame, type WriterContext } from './context.js'
import type { Write } from '../../pieces.js'

const INT_RANGE = 2 ** 31

function typeOf(value: unknown): string {
  if (typeof value !== 'number') return value instanceof Date ? 'dateTime' : typeof value
  return !Number.isSafeInteger(value) ? 'double' : value >= -INT_RANGE && value < INT_RANGE ? 'int' : 'long'
}

const isScalar = (value: unknown): boolean => typeof value !== 'object' || value instanceof Date

function isAttribute(key: string, value: unknown): boolean {
  const name = key.slice(ATTRIBUTE_MARK.length)
  return key.startsWith(ATTRIBUTE_MARK) && isScalar(value) && escapeXmlKey(name) === name && name !== 'xmlns'
}

/** Makes the writer of an element whose value has no contract. */
export function anyWriter(
  namespace: string,
  declared: boolean,
  frame: Frame,
  { options, prefixes }: WriterContext,
): Write {
  const spell = numberSpeller(options)
  const nil = `${prefixes.instance('nil', 'true')}/>`

  function textOf(value: unknown): string {
    if (value instanceof Date) return dateText(value.toISOString(), options)
    return typeOf(value) === 'double' ? spell(value as number) : String(value)
  }

  function element(local: string, value: unknown, margin: string): string {
    const tag = prefixes.element({ local, namespace })
    return `${margin}<${tag}${value === null || value === undefined ? nil : `${write(value, margin)}</${tag}>`}`
  }

  /** From just after the start tag's name to just before the end tag. */
  function write(value: unknown, outer: string): string {
    if (isScalar(value)) {
      return `${options.typeHints && declared ? prefixes.builtIn(typeOf(value)) : ''}>${escapeText(textOf(value))}`
    }
    const keys = isObject(value) ? Object.keys(value) : []
    const margin = keys.includes(TEXT_KEY) ? '' : outer
    const inner = deeper(margin, options)
    let attributes = ''
    let children = Array.isArray(value) ? mapItems(value, () => (item) => element(ITEM, item, inner)).join('') : ''
    for (const key of keys) {
      const found = (value as Members)[key]
      const text = stepInto(key, () => member(key, found, keys.length === 1, inner), found)
      if (isAttribute(key, found)) attributes += text
      else children += text
    }
    return `${attributes}>${children && children + margin}`
  }

  function member(key: string, value: unknown, alone: boolean, margin: string): string {
    if (isAttribute(key, value)) return ` ${key.slice(ATTRIBUTE_MARK.length)}="${escapeAttribute(textOf(value))}"`
    if (key === TEXT_KEY && isScalar(value) && !alone) return escapeText(textOf(value))
    // Alone, a member called item would be read back as a list.
    return element(declared && key === ITEM && alone ? '_x0069_tem' : escapeXmlKey(key), value, margin)
  }

  return (value) => frame.open + write(encodeUnknown(value) ?? '', frame.margin) + frame.close
}

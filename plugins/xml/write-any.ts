// Values that no contract describes, in the shape that read-any.ts reads.
import { encodeUnknown } from '../../schemas/encode.js'
import { escapeXmlName } from '../../schemas/names.js'
import { isObject } from '../../schemas/objects.js'
import { mapItems, stepInto } from '../../schemas/walk.js'
import { escapeAttribute, escapeText } from './escape.js'
import { ATTRIBUTE_MARK, ITEM, TEXT_KEY } from './read-any.js'
import { dateText, numberSpeller, type Write, type Writing } from './writing.js'

const INT_RANGE = 2 ** 31

function typeOf(value: unknown): string {
  if (typeof value !== 'number') return value instanceof Date ? 'dateTime' : typeof value
  return !Number.isSafeInteger(value) ? 'double' : value >= -INT_RANGE && value < INT_RANGE ? 'int' : 'long'
}

const isScalar = (value: unknown): boolean => typeof value !== 'object' || value instanceof Date

function isAttribute(key: string, value: unknown): boolean {
  const name = key.slice(ATTRIBUTE_MARK.length)
  return key.startsWith(ATTRIBUTE_MARK) && isScalar(value) && escapeXmlName(name) === name && name !== 'xmlns'
}

export function anyWriter(namespace: string, declared: boolean, { options, prefixes }: Writing): Write {
  const spell = numberSpeller(options)
  const nil = `${prefixes.instance('nil', 'true')}/>`

  function textOf(value: unknown): string {
    if (value instanceof Date) return dateText(value.toISOString(), options)
    return typeOf(value) === 'double' ? spell(value as number) : String(value)
  }

  function element(local: string, value: unknown): string {
    const tag = prefixes.element({ local, namespace })
    return value === null || value === undefined ? `<${tag}${nil}` : `<${tag}${write(value)}</${tag}>`
  }

  function write(value: unknown): string {
    if (Array.isArray(value)) return `>${mapItems(value, () => (item) => element(ITEM, item)).join('')}`
    if (isScalar(value) || !isObject(value)) {
      return `${options.typeHints && declared ? prefixes.builtIn(typeOf(value)) : ''}>${escapeText(textOf(value))}`
    }
    const keys = Object.keys(value)
    const written = (key: string): string => stepInto(key, (found) => member(key, found, keys.length === 1), value[key])
    const attributes = keys.filter((key) => isAttribute(key, value[key]))
    const children = keys.filter((key) => !isAttribute(key, value[key]))
    return `${attributes.map(written).join('')}>${children.map(written).join('')}`
  }

  function member(key: string, value: unknown, alone: boolean): string {
    if (isAttribute(key, value)) return ` ${key.slice(ATTRIBUTE_MARK.length)}="${escapeAttribute(textOf(value))}"`
    if (key === TEXT_KEY && isScalar(value) && !alone) return escapeText(textOf(value))
    // Alone, a member called item would be read back as a list.
    return element(declared && key === ITEM && alone ? '_x0069_tem' : escapeXmlName(key), value)
  }

  return (value) => write(encodeUnknown(value) ?? '')
}

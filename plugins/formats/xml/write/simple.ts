// Any value that is one piece of text in XML, with the namespace declarations that its QNames need.
import type { Contract, RecordContract } from '../../../../schemas/contract/contract.js'
import { escapeXmlKey } from '../../../../schemas/contract/names.js'
import { allowsNull, nonNull, spellingOf } from '../../../../schemas/contract/traits.js'
import { fromSide } from '../../../../schemas/values/generate/sides.js'
import { Fault, mismatch } from '../../../../schemas/values/fault.js'
import { applyToJson, cached } from '../../../../schemas/values/objects.js'
import { asList, asObject, mapList, stepInto } from '../../../../schemas/values/walk/steps.js'
import type { Write } from '../../pieces.js'
import type { Field } from '../layout/layout.js'
import { hasQName, isSimple } from '../../../../schemas/contract/places.js'
import { escapeAttribute, escapeCdata, escapeText } from '../syntax/escape.js'
import { XMLNS_NAMESPACE, XSI, type Name } from '../syntax/names.js'
import { attachable } from './attachments.js'
import type { WriterContext } from './context.js'
import { textWriter } from './text.js'

/** Writes a value's text, and the attributes that the element around it must have for that. */
export interface TextWriters {
  write: Write
  declare?: Write
}

const same = (text: string): string => text

function splitName(text: string): Name {
  const end = text.startsWith('{') ? text.lastIndexOf('}') : -1
  return { namespace: end < 0 ? '' : text.slice(1, end), local: text.slice(end + 1) }
}

/** A name with a prefix: the root's, or else `spare`, which then has to be declared. */
function prefixed(
  { local, namespace }: Name,
  spare: string,
  { prefixes }: WriterContext,
): [name: string, declaration: string] {
  if (namespace === XMLNS_NAMESPACE) throw mismatch('a name that is no namespace declaration', local)
  if (namespace === '' || prefixes.has(namespace)) return [prefixes.attribute({ local, namespace }), '']
  return [`${spare}:${local}`, ` xmlns:${spare}="${escapeAttribute(namespace)}"`]
}

function wordWriter(contract: Contract, { options }: WriterContext): Write {
  const [write, pattern] = [textWriter(contract, options, same), hasQName(contract) ? undefined : spellingOf(contract)]
  return pattern ? (value) => pattern.respell(write(value)) : write
}

function wordsWriter(contract: Contract, context: WriterContext): (value: unknown) => string[] {
  if (contract.kind !== 'list') {
    const write = wordWriter(contract, context)
    return (value) => [write(value)]
  }
  const write = fromSide(contract.item, context.side, () => wordWriter(contract.item, context))
  return (value) =>
    mapList(asList(value), (item) => {
      const word = write(item)
      if (/^$|[ \t\r\n]/.test(word)) throw mismatch('one word, to be an item of an xml.list', word)
      return word
    })
}

/** `attribute` is its number among its element's attributes, if it is one. */
export function xmlTextWriters(contract: Contract, context: WriterContext, attribute?: number): TextWriters {
  const inner = nonNull(contract)
  const escape = attribute !== undefined ? escapeAttribute : inner.xml.cdata ? escapeCdata : escapeText
  if (inner.kind === 'bytes' && escape === escapeText && !isSimple(inner))
    return { write: attachable(textWriter(inner, context.options, escape)) }
  if (inner.xml.type === 'char') return { write: (value) => String((value as string).charCodeAt(0)) }
  // A boolean is written as one of two constants.
  if (!isSimple(inner) && (escape !== escapeCdata || inner.kind === 'boolean'))
    return { write: textWriter(inner, context.options, escape) }
  const words = wordsWriter(inner, context)
  const respell = inner.kind === 'list' && context.options.spelling === 'dotnet' && inner.flags?.dotnetNames
  if (respell) return { write: (value) => escape(respell(words(value)).join(' ')) }
  if (!hasQName(inner)) return { write: (value) => escape(words(value).join(' ')) }
  const stem = context.prefixes.spare + (attribute === undefined ? '' : `${attribute}_`)
  const names = (value: unknown): string[][] =>
    words(value).map((word, at) => prefixed(splitName(word), stem + at, context))
  return {
    write: (value) =>
      escape(
        names(value)
          .map(([name]) => name)
          .join(' '),
      ),
    declare: (value) =>
      names(value)
        .map(([, declaration]) => declaration)
        .join(''),
  }
}

/** Writes a record as the attributes that none of `fields` names. */
export function attributesWriter(contract: Contract, fields: Field[], context: WriterContext): Write {
  const type = (nonNull(contract) as RecordContract).value
  const write = fromSide(type, context.side, () => wordWriter(type, context))
  const reserved = [
    ...fields.filter(({ place }) => place === 'attribute'),
    ...['nil', 'type'].map((local) => ({ local, namespace: XSI })),
  ]
  return (given) => {
    const taken = new Set(reserved.map(({ local, namespace }) => `${local} ${namespace}`))
    const [spares, declarations] = [new Map<string, string>(), new Set<string>()]
    let text = ''
    for (const [key, value] of Object.entries(asObject(applyToJson(given)))) {
      const attribute = (): string => {
        const { local: wished, namespace } = splitName(key)
        const local = wished === 'xmlns' ? '_x0078_mlns' : escapeXmlKey(wished)
        if (taken.size === taken.add(`${local} ${namespace}`).size)
          throw new Fault('value', 'is an attribute that the element has already')
        const spare = cached(spares, namespace, () =>
          namespace === XSI ? context.prefixes.xsi : `${context.prefixes.spare}_${spares.size}`,
        )
        const [name, declared] = prefixed({ local, namespace }, spare, context)
        const declaration = declarations.has(declared) ? '' : declared
        declarations.add(declared)
        return `${declaration} ${name}="${escapeAttribute(write(value))}"`
      }
      if (value !== undefined && !(value === null && allowsNull(type))) text += stepInto(key, attribute, value)
    }
    return text
  }
}

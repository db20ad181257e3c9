// Exclusive XML Canonicalization 1.0, without comments and without a list of inclusive prefixes.
import type { Attribute } from '../../formats/xml/syntax/attributes.js'
import type { XmlElement } from './element.js'

const ESCAPES: Record<string, string> = {
  ...{ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' },
  ...{ '\t': '&#x9;', '\n': '&#xA;', '\r': '&#xD;' },
}

const escape = (character: string): string => ESCAPES[character] as string
const quoted = (value: string): string => `"${value.replace(/[&<"\t\n\r]/g, escape)}"`
const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b))
const nameOf = ({ prefix, local }: Pick<Attribute, 'prefix' | 'local'>): string =>
  prefix ? `${prefix}:${local}` : local

/** `declared` has the prefixes that the elements around have written. It is the same again afterwards. */
function write(element: XmlElement, declared: Map<string, string | undefined>): string {
  const attributes = element.attributes.toSorted(
    (a, b) => compare(a.namespace, b.namespace) || compare(a.local, b.local),
  )
  const users = [element, ...attributes.filter(({ prefix }) => prefix !== '')].sort((a, b) =>
    compare(a.prefix, b.prefix),
  )
  const outer = users.map(({ prefix }) => [prefix, declared.get(prefix)] as const)
  let text = `<${nameOf(element)}`
  for (const { prefix, namespace } of users) {
    if (prefix === 'xml' || (declared.get(prefix) ?? '') === namespace) continue
    declared.set(prefix, namespace)
    text += ` xmlns${prefix && ':'}${prefix}=${quoted(namespace)}`
  }
  for (const attribute of attributes) text += ` ${nameOf(attribute)}=${quoted(attribute.value)}`
  text += '>'
  for (const each of element.content)
    text += typeof each === 'string' ? each.replace(/[&<>\r]/g, escape) : write(each, declared)
  for (const [prefix, namespace] of outer) declared.set(prefix, namespace)
  return `${text}</${nameOf(element)}>`
}

/** The element's canonical form. It declares every prefix that its names use. */
export const canonical = (element: XmlElement): string => write(element, new Map())

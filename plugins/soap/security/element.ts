// A small element as a tree. A signed element is read once, so what is signed and what is checked cannot differ.
import { canonicalBase64 } from '../../../schemas/values/scalars/base64.js'
import { trim } from '../../../schemas/values/scalars/parse.js'
import type { Attribute } from '../../formats/xml/syntax/attributes.js'
import type { Cursor } from '../../formats/xml/syntax/cursor.js'
import type { Name } from '../../formats/xml/syntax/names.js'

/** An element with its content. It has no comments, and no `xsi:nil` or `xsi:type`. */
export interface XmlElement extends Name {
  prefix: string
  attributes: Attribute[]
  content: (XmlElement | string)[]
}

/** Takes the cursor past the element that it is on. */
export function readElement(cursor: Cursor): XmlElement {
  const { local, namespace, attributes } = cursor
  const prefix = cursor.openName().slice(0, -local.length - 1)
  const content: XmlElement['content'] = [cursor.textBetween()]
  while (cursor.nextChild()) content.push(readElement(cursor), cursor.textBetween())
  return { local, namespace, prefix, attributes, content }
}

/** The child elements. */
export const childrenOf = (element: XmlElement | undefined): XmlElement[] =>
  element?.content.filter((each) => typeof each !== 'string') ?? []

/** The descendant at the end of a path of local names. A step that has several elements leads nowhere. */
export function descendant(element: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return path.reduce((parent, name) => {
    const [child, second] = childrenOf(parent).filter(({ local }) => local === name)
    return second ? undefined : child
  }, element)
}

/** The trimmed text of an element that has no children. */
export function textOf(element: XmlElement | undefined): string | undefined {
  const [text, child] = element?.content ?? []
  return typeof text === 'string' && child === undefined ? trim(text) : undefined
}

/** The bytes of an element's base64. They are empty if the element is missing, or is not base64. */
export const bytesOf = (element: XmlElement | undefined): Buffer =>
  Buffer.from(canonicalBase64(textOf(element) ?? '') ?? '', 'base64')

/** The value of an attribute. */
export const attributeOf = (element: XmlElement | undefined, name: string, namespace = ''): string | undefined =>
  element?.attributes.find((each) => each.local === name && each.namespace === namespace)?.value

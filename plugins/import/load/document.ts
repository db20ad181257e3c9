// A WSDL or an XML Schema as a tree, with its QNames resolved and each node's place kept for messages.
import { Fault } from '../../../schemas/values/fault.js'
import { trim } from '../../../schemas/values/scalars/parse.js'
import { decodeText } from '../../formats/charset.js'
import { XML_CHARSET } from '../../formats/xml/read/document.js'
import { Cursor } from '../../formats/xml/syntax/cursor.js'
import type { Name } from '../../formats/xml/syntax/names.js'
import { placeOf } from '../../formats/xml/syntax/scanner.js'
import { withoutDoctype } from './doctype.js'

/** What stops an import. Its message is for the user. */
export class ImportError extends Error {}

/** An element of a document. */
export interface Node extends Name {
  /** By local name. One with no namespace comes before a namesake. */
  attributes: Map<string, string>
  /** The attributes whose values are QNames. A prefix that is not declared gives no entry. */
  names: Map<string, Name[]>
  children: Node[]
  /** With that of the elements within, as documentation may have markup. */
  text: string
  parent?: Node
  /** As messages show it. */
  file: string
  line: number
}

const QNAMES = new Set([
  'type',
  'base',
  'ref',
  'itemType',
  'memberTypes',
  'substitutionGroup',
  'element',
  'message',
  'binding',
  // These three may be QNames, if that is their type.
  'value',
  'default',
  'fixed',
])
const LIMITS = { depth: 200, items: Infinity }

/** A node's file and line. */
export const placeOfNode = ({ file, line }: Node): string => `${file}:${line}`

/** The error for what is wrong at a node. */
export const errorAt = (node: Node, message: string): ImportError => new ImportError(`${placeOfNode(node)}: ${message}`)

/** The children with one of these names, in the node's own namespace. */
export function childrenOf(node: Node | undefined, ...names: string[]): Node[] {
  return node?.children.filter((child) => child.namespace === node.namespace && names.includes(child.local)) ?? []
}

/** Every node within this one that has this local name. */
export function descendantsOf(node: Node | undefined, local: string): Node[] {
  return (
    node?.children.flatMap((child) => [...(child.local === local ? [child] : []), ...descendantsOf(child, local)]) ?? []
  )
}

/** The value of an attribute, without the white space around it. */
export function attributeOf(node: Node | undefined, name: string): string | undefined {
  const value = node?.attributes.get(name)
  return value === undefined ? undefined : trim(value)
}

/** Whether a boolean attribute is true. */
export const isTrue = (node: Node | undefined, name: string): boolean =>
  /^(true|1)$/.test(attributeOf(node, name) ?? '')

/** The QNames of an attribute. */
export function namesOf(node: Node, attribute: string): Name[] {
  const names = node.names.get(attribute)
  if (names || !node.attributes.has(attribute)) return names ?? []
  throw errorAt(node, `${attribute}="${attributeOf(node, attribute)}" has a prefix that is not declared`)
}

function resolved(value: string, cursor: Cursor, adopted: string): Name[] | undefined {
  const names = (value.match(/[^ \t\r\n]+/g) ?? []).map((word) => {
    const colon = word.indexOf(':')
    const namespace = cursor.lookup(word.slice(0, Math.max(colon, 0)))
    return namespace === undefined ? undefined : { local: word.slice(colon + 1), namespace: namespace || adopted }
  })
  return names.every((name) => name !== undefined) ? names : undefined
}

function treeOf(cursor: Cursor, file: string, includedIn: string): Node {
  let [line, counted] = [1, 0]
  let adopted = ''
  function read(parent?: Node, isInProse = false): Node {
    for (; counted < cursor.start; counted++) if (cursor.codeAt(counted) === 0x0a) line++
    const { local, namespace } = cursor
    const node: Node = {
      local,
      namespace,
      attributes: new Map(),
      names: new Map(),
      children: [],
      text: '',
      parent,
      file,
      line,
    }
    for (const attribute of cursor.attributes) {
      if (attribute.namespace === '' || !node.attributes.has(attribute.local))
        node.attributes.set(attribute.local, attribute.value)
      const names =
        attribute.namespace === '' && QNAMES.has(attribute.local) && resolved(attribute.value, cursor, adopted)
      if (names) node.names.set(attribute.local, names)
      const items = attribute.local === 'arrayType' && resolved(attribute.value.replace(/\[.*/s, ''), cursor, adopted)
      if (items) node.names.set(attribute.local, items)
    }
    // A schema with no namespace takes that of the one which includes it.
    if (!parent && !attributeOf(node, 'targetNamespace')) node.attributes.set('targetNamespace', (adopted = includedIn))
    const isProse = isInProse || local === 'documentation'
    for (node.text = cursor.textBetween(); cursor.nextChild(); node.text += cursor.textBetween()) {
      const child = read(node, isProse)
      node.children.push(child)
      if (isProse) node.text += ` ${child.text} `
    }
    return node
  }
  return read()
}

/** Reads a document. `includedIn` is the namespace of the schema that includes it. */
export function parseDocument(
  bytes: Uint8Array,
  file: string,
  { includedIn = '', charset }: { includedIn?: string; charset?: string } = {},
): Node {
  let cursor: Cursor | undefined
  try {
    // Editors and servers leave blank lines before the declaration.
    const text = decodeText(bytes, charset, XML_CHARSET).replace(/^(\s+)<\?xml\s[^>]*>/, '$1')
    cursor = new Cursor(withoutDoctype(text), LIMITS)
    cursor.root()
    const root = treeOf(cursor, file, includedIn)
    cursor.finish()
    return root
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    throw new ImportError(
      `${file} ${error.message}${cursor ? ` (${placeOf(cursor.source, error.offset ?? cursor.start)})` : ''}`,
    )
  }
}

/** A node's documentation, as one paragraph. */
export function documentationOf(node: Node | undefined): string | undefined {
  const notes = [node, ...childrenOf(node, 'annotation')].flatMap((each) => childrenOf(each, 'documentation'))
  return (
    notes
      .map(({ text }) => text)
      .join(' ')
      .replace(/\s+/g, ' ')
      .trim() || undefined
  )
}

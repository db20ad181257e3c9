// What the parts of a translation share.
import { escapeXmlName, unescapeName } from '../../../schemas/contract/names.js'
import { SOAP_ENCODING, XSD } from '../../formats/xml/syntax/names.js'
import type { Components } from './components.js'
import { attributeOf, childrenOf, errorAt, namesOf, placeOfNode, type Node } from '../load/document.js'
import { Declarations } from '../translation.js'

/** A type's definition, or the name of a built-in type. */
export type TypeRef = Node | string

/** Stands for SOAP encoding's `Array`. */
export const ENCODED_ARRAY = 'soapenc:Array'

/** How schemas are translated. */
export interface Manner {
  /** `xs:dateTime` is a `Date`, and not its text. */
  dates: boolean
  /** Reading and writing add nothing to a document and lose nothing. */
  exact: boolean
  /** An operation has `use="encoded"`. */
  isEncoded: boolean
}

/** One translation of schemas into shapes. */
export class Context extends Declarations {
  readonly components: Components
  readonly dates: boolean
  readonly exact: boolean
  /** SOAP encoding's types and arrays are understood. */
  readonly knowsEncoding: boolean
  /** Complex types are `Strict`. Under SOAP encoding, a schema does not give the names and the order in a message. */
  readonly isStrict: boolean
  readonly isEncoded: boolean
  readonly warnings = new Set<string>()
  readonly #open = new Set<Node>()

  constructor(components: Components, { dates, exact, isEncoded }: Manner) {
    super()
    this.components = components
    this.dates = dates
    this.exact = exact
    this.isEncoded = isEncoded
    this.knowsEncoding = exact || isEncoded
    this.isStrict = exact && !isEncoded
  }

  warn(node: Node, message: string): void {
    this.warnings.add(`${placeOfNode(node)}: ${message}`)
  }

  /** Runs a step that follows a definition's bases or groups, which must not lead back to it. */
  within<Result>(node: Node, step: () => Result): Result {
    if (this.#open.has(node))
      throw errorAt(node, `${attributeOf(node, 'name') ?? `this ${node.local}`} is defined by itself`)
    this.#open.add(node)
    const result = step()
    this.#open.delete(node)
    return result
  }

  /** The type that an attribute of `node` names. */
  namedType(node: Node, attribute: string, name = namesOf(node, attribute)[0]): TypeRef | undefined {
    if (name?.namespace === XSD) return name.local
    if (name?.namespace !== SOAP_ENCODING) return this.components.referred(node, attribute, 'type', name)
    if (this.knowsEncoding && name.local === 'Array') return ENCODED_ARRAY
    if (this.knowsEncoding && name.local !== 'Struct') return name.local === 'base64' ? 'base64Binary' : name.local
    this.warn(node, `SOAP encoding's type ${name.local} is kept as raw XML`)
    return 'anyType'
  }

  /** The type that a node names or has within. */
  typeOf(node: Node, attribute = 'type'): TypeRef | undefined {
    return this.namedType(node, attribute) ?? childrenOf(node, 'simpleType', 'complexType')[0]
  }

  /** The key for an XML name. .NET writes a space in a member's name as `_x0020_`, and so do we. */
  keyOf(node: Node, local = attributeOf(node, 'name') ?? ''): string {
    const key = unescapeName(local)
    return escapeXmlName(key) === local ? key : local
  }
}

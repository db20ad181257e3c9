// What both TypeBoxes' options and types gain from the vocabulary.
import type { XmlHints } from '../contract/contract.js'

/** The keywords that any schema may have beside JSON Schema's. */
export interface Annotations {
  /** How the type or member is named and placed in XML. */
  xml?: XmlHints
  /** Members with an order are written after the others, ascending. */
  order?: number
  /** .NET's `IsRequired`: if the member is left out, it gets no default of its type, and the body is refused. */
  mustBeSent?: boolean
  /** .NET's `EmitDefaultValue = false`: a reply leaves the member out if it is its type's default, such as null or 0. */
  omitDefault?: boolean
  /** The member's name in every format. */
  wireName?: string
}

/** Keeps a literal title in a schema's type, for `Variants` to find. */
export type Titled<Title> = string extends Title ? unknown : { title: Title }

/** The title that a schema's type has kept. */
export type TitleOf<Schema> = Schema extends { title: infer Title extends string } ? Title : string

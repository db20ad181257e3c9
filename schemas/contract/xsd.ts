// The parts of XML Schema that JSON Schema has no keywords for, as `Restricted`, `ContentModel` and `Strict` take them.

/** XML Schema's facets. A bound or a value is its text, and a QName is `{namespace}name`. */
export interface XsdFacets {
  enumeration?: readonly string[]
  /** The source of a JavaScript pattern. On a type that is not a string, it holds for the text in XML. */
  pattern?: string
  /** In characters, bytes or items. */
  length?: number
  minLength?: number
  maxLength?: number
  minInclusive?: string
  maxInclusive?: string
  minExclusive?: string
  maxExclusive?: string
  totalDigits?: number
  fractionDigits?: number
  /** On a string: its text must be a value of one of these schemas. */
  memberTypes?: readonly object[]
}

/** The namespaces that a wildcard takes: those in `only`, or all but those in `not`. The empty string is no namespace. */
export type Wildcard = { only: readonly string[] } | { not: readonly string[] }

/** How often a particle occurs. Both are 1 by default. */
export interface Occurrence {
  min?: number
  max?: number
}

/** A part of a content model. A string is the local name of an element that occurs once. */
export type Particle =
  | string
  | (Occurrence &
      (
        | { element: string }
        | { any: Wildcard }
        | { sequence: readonly Particle[] }
        | { choice: readonly Particle[] }
        | { all: readonly Particle[] }
      ))

/** The options of `Strict`. */
export interface StrictOptions {
  /** The namespaces of the attributes that an `AnyAttributes` member takes. The default is all. */
  anyAttribute?: Wildcard
  /** On a scalar: the local names that `xsi:type` may have. The default is all. */
  types?: readonly string[]
}

/** Whether the wildcard takes a name of this namespace. */
export const takesNamespace = (wildcard: Wildcard, namespace: string): boolean =>
  'only' in wildcard ? wildcard.only.includes(namespace) : !wildcard.not.includes(namespace)

/** A place in a content model. */
export interface ModelState {
  /** The content may end here. */
  readonly isFinal: boolean
  /** The state after a named element. It is `undefined` if that element cannot come here. */
  afterElement(local: string): ModelState | undefined
  /** The same for an element that a wildcard must take. */
  afterOther(namespace: string): ModelState | undefined
  /** What may come here, in words. */
  expected(): string
}

/** What a reader knows of an element before its content. */
export interface StartTag {
  attributes: { local: string; namespace: string }[]
  nil: boolean
  /** The text of `xsi:type`. */
  type: string | undefined
  /** It is in a SOAP message, where any element may have an `id`. */
  isInEnvelope: boolean
}

// The functions that the vocabulary puts in its contracts, for the formats that read and write them.

/** One of the outermost elements of a piece of markup. */
export interface OuterElement {
  local: string
  namespace: string
  /** The offset after its name, where a declaration can be put in. */
  nameEnd: number
  /** The prefixes that its names use and it does not declare. The empty one is the default namespace. */
  needs: Set<string>
  /** The same for its text and its attributes' values, which may be QNames. */
  mentions: Set<string>
}

/** What stands at the top of a piece of markup. */
export interface Outline {
  elements: OuterElement[]
  hasText: boolean
}

/** What a `RawXml` brings. */
export interface MarkupRules {
  outlineOf: (text: string) => Outline
  checkMarkup: (text: string, isElements?: boolean) => Outline
}

/** What a `Flags` brings. */
export interface FlagRules {
  sumOf: (names: string[]) => number
  /** `undefined` if a bit has no name. */
  namesOf: (sum: number) => string[] | undefined
  /** The names that .NET writes for the same bits. */
  dotnetNames: (names: string[]) => string[]
}

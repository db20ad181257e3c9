// What a route's mapping gives.

/** Plain text, or HTML that the reader is to render. */
export type AtomText = string | { html: string }
/** A `Date`, or an RFC 3339 string with its zone. */
export type AtomDate = Date | string
export type AtomPerson = string | { name: string; email?: string; uri?: string }
export type AtomCategory = string | { term: string; scheme?: string; label?: string }
/** A string is the address of the `alternate` link. */
export type AtomLink =
  string | { href: string; rel?: string; type?: string; title?: string; hreflang?: string; length?: number }

type OneOrMore<T> = T | readonly T[]

interface AtomCommon {
  /** An absolute IRI, such as `urn:task:7`. */
  id: string
  title: AtomText
  updated: AtomDate
  author?: OneOrMore<AtomPerson>
  contributors?: OneOrMore<AtomPerson>
  link?: AtomLink
  links?: OneOrMore<AtomLink>
  categories?: OneOrMore<AtomCategory>
  rights?: AtomText
}

/** It needs `content` or an alternate link, and an author unless its feed has one. */
export interface AtomEntry extends AtomCommon {
  published?: AtomDate
  summary?: AtomText
  /** Content that is elsewhere needs a `summary`. */
  content?: AtomText | { src: string; type: string }
}

export interface AtomFeed extends AtomCommon {
  subtitle?: AtomText
  icon?: string
  logo?: string
  entries?: readonly AtomEntry[]
}

export interface AtomCollection {
  href: string
  title: AtomText
  /** The media ranges that may be posted. Left out means entries; empty means nothing. */
  accept?: OneOrMore<string>
}

export interface AtomService {
  workspaces: readonly { title: AtomText; collections?: readonly AtomCollection[] }[]
}

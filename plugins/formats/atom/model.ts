// What a route's mapping gives.

/** Plain text, or HTML that the reader is to render. */
export type AtomText = string | { html: string }
/** A `Date`, or an RFC 3339 string with its zone. */
export type AtomDate = Date | string
/** An author or a contributor. A string is the name. */
export type AtomPerson = string | { name: string; email?: string; uri?: string }
/** A string is the term. A `scheme` is an absolute IRI. */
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

/** What a `feed` mapping gives. Its author stands for the entries that have none. */
export interface AtomFeed extends AtomCommon {
  subtitle?: AtomText
  icon?: string
  logo?: string
  entries?: readonly AtomEntry[]
}

/** A place where a client may list and post entries. */
export interface AtomCollection {
  href: string
  title: AtomText
  /** The media ranges that may be posted. Left out means entries; empty means nothing. */
  accept?: OneOrMore<string>
}

/** What a `service` mapping gives: an AtomPub service document, with at least one workspace. */
export interface AtomService {
  workspaces: readonly { title: AtomText; collections?: readonly AtomCollection[] }[]
}

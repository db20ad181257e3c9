// Finds the template that a URL matches, in WCF's order: a literal, a compound segment, a variable, a wildcard.
import type { Segment, UriTemplate } from './uri-template.js'
import { SchemaError } from '../../values/fault.js'
import { cached } from '../../values/objects.js'

/** A template, with what it leads to. */
export interface Entry {
  uri: UriTemplate
  /** For messages. */
  name: string
}

/** A URL's unescaped path segments, and its query values by their keys in upper case. */
export interface Address {
  /** The last is empty if the path ends in a slash. */
  segments: string[]
  query: () => Map<string, string>
}

class Node<Of> {
  readonly literals = new Map<string, Node<Of>>()
  /** In the order in which they are tried. */
  readonly patterns: { literals: string[]; node: Node<Of> }[] = []
  /** The templates whose path may end here: without a slash, with one, and in a wildcard. */
  readonly bare: Of[] = []
  readonly slashed: Of[] = []
  readonly wild: Of[] = []
}

/** The values of a segment's variables. As in WCF, each takes the least text, and the literals keep their letter case. */
export function variablesIn(literals: string[], text: string): string[] | undefined {
  const [first, last] = [literals[0] as string, literals.at(-1) as string]
  if (!text.startsWith(first)) return undefined
  const values: string[] = []
  let at = first.length
  for (let index = 1; index < literals.length - 1; index++) {
    const end = text.indexOf(literals[index] as string, at)
    if (end <= at) return undefined
    values.push(text.slice(at, end))
    at = end + (literals[index] as string).length
  }
  if (at + last.length >= text.length || !text.endsWith(last)) return undefined
  values.push(text.slice(at, text.length - last.length))
  return values
}

/** Lower comes first: both ends literal, then the longer start, then the longer end, then more variables. */
function compare(a: string[], b: string[]): number {
  const ranks = (literals: string[]): number[] => {
    const [first, last] = [literals[0]?.length ?? 0, literals.at(-1)?.length ?? 0]
    return [Number(first > 0), Number(last > 0), first, last, literals.length]
  }
  const others = ranks(b)
  return (
    ranks(a)
      .map((rank, at) => (others[at] as number) - rank)
      .find(Boolean) ?? 0
  )
}

function childFor<Of>(node: Node<Of>, { literals, variables }: Segment): Node<Of> {
  if (variables.length === 0) return cached(node.literals, (literals[0] as string).toUpperCase(), () => new Node<Of>())
  const known = node.patterns.find((each) => each.literals.join('/') === literals.join('/'))
  if (known) return known.node
  const child = new Node<Of>()
  node.patterns.push({ literals, node: child })
  node.patterns.sort((a, b) => compare(a.literals, b.literals))
  return child
}

/** Whether no URL can match both of two templates that have the same path. */
function differInQuery({ query: a }: UriTemplate, { query: b }: UriTemplate): boolean {
  if (a.length === 0 || b.length === 0) return a.length !== b.length
  return a.some(
    ({ key, literal }) =>
      literal !== undefined &&
      b.some((other) => other.key.toUpperCase() === key.toUpperCase() && (other.literal ?? literal) !== literal),
  )
}

function pathMatches<Of>(node: Node<Of>, segments: string[], at: number): Of[] | undefined {
  const text = segments[at]
  if (text === undefined) return node.bare.length > 0 ? node.bare : undefined
  if (text === '' && at === segments.length - 1 && node.slashed.length > 0) return node.slashed
  const literal = node.literals.size > 0 ? node.literals.get(text.toUpperCase()) : undefined
  let found = literal && pathMatches(literal, segments, at + 1)
  for (const pattern of node.patterns)
    if (!found && variablesIn(pattern.literals, text)) found = pathMatches(pattern.node, segments, at + 1)
  return found ?? (node.wild.length > 0 ? node.wild : undefined)
}

/** The templates of one HTTP method. */
export class TemplateTable<Of extends Entry> {
  readonly #root = new Node<Of>()

  /** Throws if a URL could match both this template and an earlier one. */
  add(entry: Of): void {
    const { segments, hasFinalSlash, wildcard } = entry.uri
    const addTo = (entries: Of[]): void => {
      const isLike = ({ uri }: Of): boolean => uri.segments.length === segments.length && !differInQuery(uri, entry.uri)
      const other = entries.find((each) => each !== entry && isLike(each))
      if (other)
        throw new SchemaError(
          `the uriTemplate "${entry.uri.text}" of ${entry.name} cannot be told from "${other.uri.text}" of ${other.name}`,
        )
      if (!entries.includes(entry)) entries.push(entry)
      // A template that needs fewer defaults comes first.
      entries.sort((a, b) => a.uri.segments.length - b.uri.segments.length)
    }
    const firstOptional =
      wildcard === undefined ? segments.findLastIndex((each) => each.default === undefined) + 1 : Infinity
    let node = this.#root
    for (const [at, segment] of segments.entries()) {
      if (at >= firstOptional) [node.bare, node.slashed].forEach(addTo)
      node = childFor(node, segment)
    }
    addTo(wildcard !== undefined ? node.wild : hasFinalSlash ? node.slashed : node.bare)
  }

  find({ segments, query }: Address): Of | undefined {
    const entries = pathMatches(this.#root, segments, 0)
    if (!entries || (entries.length === 1 && entries[0]?.uri.query.length === 0)) return entries?.[0]
    const fallback = entries.find(({ uri }) => uri.query.length === 0)
    // Beside a template with no query, one with only variables needs all of them.
    const needsAll = fallback && entries.every(({ uri }) => uri.query.every(({ variable }) => variable))
    const fits = ({ uri }: Of): boolean =>
      uri.query.length > 0 &&
      uri.query.every(({ key, literal }) =>
        literal === undefined
          ? !needsAll || query().has(key.toUpperCase())
          : query().get(key.toUpperCase()) === literal,
      )
    return entries.find(fits) ?? fallback
  }
}

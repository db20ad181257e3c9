import { XMLNS_NAMESPACE, XML_NAMESPACE } from './names.js'

/** One declaration, and through `outer` all those that are in scope where it stands. */
export interface Scope {
  prefix: string
  namespace: string
  depth: number
  previous: string | undefined
  outer: Scope | undefined
  /** How many declarations these are. */
  count: number
  /** All the prefixes in scope here. It is made when an element in this scope is visited. */
  all?: Map<string, string>
}

function prefixesIn(scope: Scope): Map<string, string> {
  const all = new Map<string, string>()
  for (let each: Scope | undefined = scope; each; each = each.outer)
    if (!all.has(each.prefix)) all.set(each.prefix, each.namespace)
  return all
}

/** The namespace prefixes in scope while a document is read. The empty prefix is the default namespace. */
export class Bindings {
  private current?: Map<string, string | undefined>
  private readonly inherited?: Map<string, string>
  /** The innermost declaration. */
  scope: Scope | undefined
  /** The depth of the innermost element that declares any. */
  depth = -1

  constructor(inherited?: Scope) {
    this.inherited = inherited && (inherited.all ??= prefixesIn(inherited))
  }

  lookup(prefix: string): string | undefined {
    const known = this.current?.get(prefix) ?? this.inherited?.get(prefix)
    return known ?? (prefix === '' ? '' : prefix === 'xml' ? XML_NAMESPACE : undefined)
  }

  /** Returns what is wrong with the declaration, if anything. */
  declare(prefix: string, namespace: string, depth: number): string | undefined {
    if (prefix === 'xmlns' || namespace === XMLNS_NAMESPACE || (prefix === 'xml') !== (namespace === XML_NAMESPACE)) {
      return 'the prefixes xml and xmlns and their namespaces are reserved'
    }
    if (prefix !== '' && namespace === '') return 'a prefix cannot be bound to an empty namespace'
    this.current ??= new Map()
    const outer = this.scope
    this.scope = { prefix, namespace, depth, previous: this.current.get(prefix), outer, count: (outer?.count ?? 0) + 1 }
    this.current.set(prefix, namespace)
    this.depth = depth
    return undefined
  }

  /** Drops the declarations of elements deeper than `depth`. */
  leave(depth: number): void {
    for (; this.scope && this.scope.depth > depth; this.scope = this.scope.outer)
      this.current?.set(this.scope.prefix, this.scope.previous)
    this.depth = this.scope?.depth ?? -1
  }
}

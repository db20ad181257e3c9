import { XMLNS_NAMESPACE, XML_NAMESPACE } from './names.js'

/** The namespace prefixes in scope while a document is read. The empty prefix is the default namespace. */
export class Bindings {
  private current?: Map<string, string | undefined>
  private readonly undo: { prefix: string; previous: string | undefined; depth: number }[] = []
  /** The depth of the innermost element that declares any. */
  depth = -1

  lookup(prefix: string): string | undefined {
    return this.current?.get(prefix) ?? (prefix === '' ? '' : prefix === 'xml' ? XML_NAMESPACE : undefined)
  }

  /** Returns what is wrong with the declaration, if anything. */
  declare(prefix: string, namespace: string, depth: number): string | undefined {
    if (prefix === 'xmlns' || namespace === XMLNS_NAMESPACE || (prefix === 'xml') !== (namespace === XML_NAMESPACE)) {
      return 'the prefixes xml and xmlns and their namespaces are reserved'
    }
    if (prefix !== '' && namespace === '') return 'a prefix cannot be bound to an empty namespace'
    this.current ??= new Map()
    this.undo.push({ prefix, previous: this.current.get(prefix), depth })
    this.current.set(prefix, namespace)
    this.depth = depth
    return undefined
  }

  /** Drops the declarations of elements deeper than `depth`. */
  leave(depth: number): void {
    for (let last = this.undo.at(-1); last && last.depth > depth; last = this.undo.at(-1)) {
      this.current?.set(last.prefix, last.previous)
      this.undo.pop()
    }
    this.depth = this.undo.at(-1)?.depth ?? -1
  }
}

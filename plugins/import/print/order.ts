// The order and the names of a module's declarations.
import { cached } from '../../../schemas/values/objects.js'
import { usesOf, type Declaration } from '../shapes.js'

const RESERVED = [
  ...'Type Static TSchema Date Uint8Array Record Omit Infinity NaN Object Symbol Promise'.split(' '),
  ...'Annotated AnyAttributes Bytes Choice DateTime DateTimeOffset DateTimeText Decimal Enumeration Extend Flags'.split(
    ' ',
  ),
  ...'ByteStream HexBytes Int64 Lazy Literals Nullable QName RawXml Variants'.split(' '),
  ...'BigInteger ContentModel Restricted Strict TUnsafe'.split(' '),
]

/** Gives out identifiers. They start with a capital, so none is a keyword. */
export class Identifiers {
  readonly #taken = new Set(RESERVED)

  /** The name, or it with `suffix`, or with a number. */
  take(wished: string, suffix = ''): string {
    const words = wished.replace(/[^A-Za-z\d_]+(.?)/gu, (_, next: string) =>
      /\w/.test(next) ? next.toUpperCase() : '',
    )
    const stem = words.replace(/^(?=\d|$)/, 'Type').replace(/^./, (first) => first.toUpperCase())
    let name = this.#taken.has(stem) ? stem + suffix : stem
    for (let count = 2; this.#taken.has(name); count++) name = stem + suffix + count
    this.#taken.add(name)
    return name
  }
}

/** Names the declarations: types first, then the types of elements, then what we add. */
export function nameAll(declarations: Declaration[], identifiers: Identifiers): void {
  for (const each of declarations.toSorted((a, b) => a.rank - b.rank))
    each.name = identifiers.take(each.wished, ['Type', 'Element', ''][each.rank])
}

/** The declarations, each after those that it uses as far as that can be, and those that are part of a cycle. */
export function ordered(declarations: Declaration[]): { order: Declaration[]; recursive: Set<Declaration> } {
  const known = new Map<Declaration, ReturnType<typeof usesOf>>()
  const uses = (each: Declaration): ReturnType<typeof usesOf> => cached(known, each, () => usesOf(each.shape))
  const [done, open] = [new Set<Declaration>(), new Set<Declaration>()]
  const mustWait = (each: Declaration): boolean =>
    !done.has(each) && (open.has(each) || uses(each).some(({ to, needed }) => needed && mustWait(to)))

  function visit(each: Declaration): void {
    if (done.has(each)) return
    open.add(each)
    for (const { to, needed } of uses(each)) if (needed) visit(to)
    for (const { to, needed } of uses(each)) if (!needed && !mustWait(to)) visit(to)
    open.delete(each)
    done.add(each)
  }
  declarations.forEach(visit)
  return { order: [...done], recursive: inCycles([...done], (each) => uses(each).map(({ to }) => to)) }
}

/** Tarjan's strongly connected components, of which only the nodes on a cycle are kept. */
function inCycles<Node>(nodes: Node[], next: (node: Node) => Node[]): Set<Node> {
  const [found, finished, stack] = [new Set<Node>(), new Set<Node>(), [] as Node[]]
  const indexes = new Map<Node, number>()
  function visit(node: Node): number {
    if (indexes.has(node)) return finished.has(node) ? Infinity : (indexes.get(node) as number)
    const [index, height] = [indexes.size, stack.length]
    indexes.set(node, index)
    stack.push(node)
    const lowest = next(node).reduce((least, each) => Math.min(least, visit(each)), Infinity)
    if (lowest < index) return lowest
    for (const member of stack.splice(height)) {
      finished.add(member)
      if (lowest === index) found.add(member)
    }
    return Infinity
  }
  nodes.forEach(visit)
  return found
}

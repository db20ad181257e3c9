// A form's keys as a tree. A level is split only when it is asked for, so what no contract names costs little.
import { tooDeep, tooMany, type Limits } from '../../schemas/limits.js'
import type { Pair } from './pairs.js'

/** A field, and how much of its key the levels above have used. */
interface Entry {
  key: string
  value: string | null
  at: number
}

const DOT = 0x2e
const HASH = 0x23
const OPEN = 0x5b
const NO_VALUES: (string | null)[] = []
const NO_CHILDREN = new Map<string, FormNode>()
const INDEX = /^#?\d+$/
/** The step of `a[]`. */
const APPEND = '[]'

const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39

/** Where the name that starts at `at` ends. A `#` or `[` that starts no index is part of the name. */
function nameEnd(key: string, at: number): number {
  let hasClose: boolean | undefined
  for (; at < key.length; at++) {
    const code = key.charCodeAt(at)
    if (code === DOT) break
    if (code === HASH && isDigit(key.charCodeAt(at + 1))) break
    if (code === OPEN && (hasClose ??= key.includes(']', at))) break
  }
  return at
}

/** Takes the next step from an entry's key: a name, `#2`, or what is in brackets. */
function nextStep(entry: Entry): string {
  const { key, at } = entry
  const code = key.charCodeAt(at)
  const close = code === OPEN ? key.indexOf(']', at) : -1
  if (close >= 0) {
    entry.at = close + 1
    return key.slice(at + 1, close) || APPEND
  }
  const start = code === DOT && at > 0 ? at + 1 : at
  entry.at = nameEnd(key, start + (start === at ? 1 : 0))
  return key.slice(start, entry.at)
}

export class FormNode {
  readonly limits: Limits
  private entries: Entry[]
  private own = NO_VALUES
  private named = NO_CHILDREN
  private ordered: FormNode[] | undefined = undefined
  private appended: FormNode[] | undefined = undefined

  constructor(entries: Entry[], limits: Limits) {
    this.entries = entries
    this.limits = limits
  }

  static of(pairs: Pair[], limits: Limits, skip: (key: string) => number): FormNode {
    return new FormNode(
      pairs.map(([key, value]) => ({ key, value, at: skip(key) })),
      limits,
    )
  }

  /** The values of the fields whose keys end here. */
  get values(): (string | null)[] {
    if (this.entries.length > 0) this.split()
    return this.own
  }

  get children(): Map<string, FormNode> {
    if (this.entries.length > 0) this.split()
    return this.named
  }

  /** Whether every key ends here. */
  get isLeaf(): boolean {
    return this.children.size === 0 && !this.hasAppended
  }

  get hasAppended(): boolean {
    if (this.entries.length > 0) this.split()
    return this.appended !== undefined
  }

  /** Whether the keys alone show a list: all children are indexes, or one is `#2` or `[]`. */
  get isList(): boolean {
    const steps = [...this.children.keys()]
    const isNumbered = (step: string): boolean => step.startsWith('#') && INDEX.test(step)
    return this.hasAppended || steps.every((step) => INDEX.test(step)) || steps.some(isNumbered)
  }

  /** The items in order, with gaps closed: what has no index, then what has one, then what `[]` appends. */
  items(): FormNode[] {
    return (this.ordered ??= this.order())
  }

  private order(): FormNode[] {
    const indexed: [index: number, node: FormNode][] = []
    const first = new FormNode([], this.limits)
    for (const [step, child] of this.children) {
      if (INDEX.test(step)) indexed.push([step.startsWith('#') ? Number(step.slice(1)) - 1 : Number(step), child])
      else first.adopt(step, child)
    }
    const { appended = [] } = this
    if (this.values.length + indexed.length + appended.length > this.limits.items) throw tooMany(this.limits)
    const items = this.values.map((value) => this.leaf(value))
    if (first.named.size > 0) items.push(first)
    for (const [, child] of indexed.sort(([a], [b]) => a - b)) items.push(child)
    return appended.length > 0 ? items.concat(appended) : items
  }

  /** Holds content that is not read to the limits. `depth` is that of the value that has it. */
  skip(depth: number): void {
    if (this.entries.length === 0 || this.entries.length > this.limits.items) {
      const items = this.values.length + [...this.children.keys()].filter((step) => INDEX.test(step)).length
      if (items > this.limits.items) throw tooMany(this.limits)
      if (!this.isLeaf && depth >= this.limits.depth) throw tooDeep(this.limits)
      for (const child of [...this.children.values(), ...(this.appended ?? [])]) child.skip(depth + 1)
    }
    for (const entry of this.entries) {
      const rest = { ...entry }
      for (let level = depth; rest.at < rest.key.length; level++) {
        if (level >= this.limits.depth) throw tooDeep(this.limits)
        nextStep(rest)
      }
    }
  }

  withoutChildren(): FormNode {
    const node = new FormNode([], this.limits)
    node.own = this.values
    return node
  }

  private leaf(value: string | null): FormNode {
    const node = new FormNode([], this.limits)
    node.own = [value]
    return node
  }

  private adopt(step: string, child: FormNode): void {
    if (this.named === NO_CHILDREN) this.named = new Map()
    this.named.set(step, child)
  }

  /** In `a[][x]=1&a[][y]=2&a[][x]=3`, a key that comes again starts the next item. `row` has the last item's keys. */
  private append(entry: Entry, row: Set<string> | undefined): Set<string> | undefined {
    const rest = entry.key.slice(entry.at)
    const last = (this.appended ??= []).at(-1)
    if (last && row && rest !== '' && (!row.has(rest) || rest.includes(APPEND))) {
      last.entries.push(entry)
      return row.add(rest)
    }
    if (this.appended.push(new FormNode([entry], this.limits)) > this.limits.items) throw tooMany(this.limits)
    return rest === '' ? undefined : new Set([rest])
  }

  private split(): void {
    let row: Set<string> | undefined
    for (const entry of this.entries) {
      if (entry.at >= entry.key.length) {
        if (this.own === NO_VALUES) this.own = [entry.value]
        else this.own.push(entry.value)
        continue
      }
      const step = nextStep(entry)
      if (step === APPEND) {
        row = this.append(entry, row)
        continue
      }
      const child = this.named.get(step)
      if (child) child.entries.push(entry)
      else this.adopt(step, new FormNode([entry], this.limits))
    }
    this.entries = []
  }
}

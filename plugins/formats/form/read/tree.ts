// A form's keys as a tree. A level is split only when it is asked for, so what no contract names costs little.
// Fields and children are linked lists: most nodes have one or two, and an array or a Map each would be most of the memory.
import { countStepsIfTrying } from '../../../../schemas/values/unions/backtracking.js'
import { tooDeep, tooMany, type Limits } from '../../../../schemas/values/limits.js'
import { FormField, NO_FILE } from './fields.js'
import { APPEND, INDEX, NUMBERED, nextStep } from './steps.js'

const FEW_CHILDREN = 12

/** What only some nodes need. */
interface Lookups {
  byStep?: Map<string, FormNode>
  unindexed?: FormNode
  appends?: boolean
  /** The keys of the item that `[]` added last. */
  row?: Set<string>
  /** The field that `[]` added last, and whether the fields under `[]` have more than one key. */
  previous?: FormField
  hasColumns?: boolean
}

function hasOtherKeys({ key, at, next }: FormField): boolean {
  const start = key.slice(0, at)
  for (let other = next; other; other = other.next) if (other.key !== key && other.key.startsWith(start)) return true
  return false
}

/** A hidden field that says false, and the checked box after it. */
const isPair = (hidden: FormField | undefined, box: FormField): boolean =>
  hidden?.key === box.key && /^(0|false)$/i.test(hidden.value ?? '') && /^(1|true|on)$/i.test(box.value ?? '')

/** All fields whose keys start with the same steps. */
export class FormNode {
  readonly limits: Limits
  readonly step: string
  sibling: FormNode | undefined = undefined
  /** Before the split, all fields under this node; after it, those whose keys end here. */
  private head: FormField | undefined = undefined
  private tail: FormField | undefined = undefined
  private fieldCount = 0
  private first: FormNode | undefined = undefined
  private last: FormNode | undefined = undefined
  /** -1 before the split. */
  private childCount = -1
  private lookups: Lookups | undefined = undefined

  constructor(step: string, limits: Limits) {
    this.step = step
    this.limits = limits
  }

  add(field: FormField): this {
    field.next = undefined
    if (this.tail) this.tail.next = field
    else this.head = field
    this.tail = field
    this.fieldCount++
    return this
  }

  /** How many keys end here. */
  get valueCount(): number {
    return this.split().fieldCount
  }

  /** The first of their values. */
  get value(): string | null | undefined {
    return this.split().head?.value
  }

  get values(): (string | null)[] {
    const values = []
    for (let field = this.split().head; field; field = field.next) values.push(field.value)
    return values
  }

  get size(): number {
    return this.split().childCount
  }

  /** Whether every field at and under this node is blank. */
  get hasOnlyBlanks(): boolean {
    for (let field = this.head; field; field = field.next) if (field.value && field.value !== NO_FILE) return false
    for (let child = this.first; child; child = child.sibling) if (!child.hasOnlyBlanks) return false
    return true
  }

  get hasAppended(): boolean {
    return this.split().lookups?.appends === true
  }

  get firstChild(): FormNode | undefined {
    return this.split().first
  }

  get children(): FormNode[] {
    const children = []
    for (let child = this.firstChild; child; child = child.sibling) children.push(child)
    return children
  }

  child(step: string): FormNode | undefined {
    const byStep = this.split().lookups?.byStep
    if (byStep) return byStep.get(step)
    let child = this.first
    while (child && child.step !== step) child = child.sibling
    return child
  }

  /** Whether the keys alone show a list: all children are indexes, or one is `#2` or `[]`. */
  get isList(): boolean {
    const { children } = this
    return (
      children.every(({ step }) => INDEX.test(step)) ||
      children.some(({ step }) => step === APPEND || NUMBERED.test(step))
    )
  }

  /**
   * The items in order, with gaps closed: what has no index, then what has one, then what `[]` appends. The children that
   * have no index are one item, if `isMember` takes any of them.
   */
  items(index = INDEX, isMember: (child: FormNode) => boolean = () => true): FormNode[] {
    const indexed: [index: number, node: FormNode][] = []
    const members: FormNode[] = []
    for (let child = this.firstChild; child; child = child.sibling) {
      const { step } = child
      if (step === APPEND) indexed.push([Number.MAX_VALUE, child])
      else if (index.test(step)) indexed.push([step.startsWith('#') ? Number(step.slice(1)) - 1 : Number(step), child])
      else members.push(child)
    }
    if (this.fieldCount + indexed.length + Math.sign(members.length) > this.limits.items) throw tooMany(this.limits)
    countStepsIfTrying(2 * (1 + this.fieldCount + this.childCount))
    const items = this.values.map((value) => this.leaf(value))
    if (members.some(isMember)) items.push(this.holding(members))
    for (const [, child] of indexed.sort((a, b) => a[0] - b[0])) items.push(child)
    return items
  }

  /** A node that has only this one as its child. */
  get wrapped(): FormNode {
    return new FormNode('', this.limits).holding([this])
  }

  /** A node with this one's values and none of its children, if it has any values. */
  get valuesOnly(): FormNode | undefined {
    return this.withValues(this.values)
  }

  /** What `[]` has added, if anything: as values of one node, or as a list. */
  appendedOnly(asValues: boolean): FormNode | undefined {
    const added = this.children.filter(({ step }) => step === APPEND)
    if (asValues || added.length === 0) return this.withValues(added.flatMap(({ values }) => values))
    return new FormNode('', this.limits).holding(added)
  }

  private withValues(values: (string | null)[]): FormNode | undefined {
    if (values.length === 0) return undefined
    return values.reduce((node, value) => node.add(new FormField('', value)), new FormNode('', this.limits))
  }

  /** A node for one of this one's values. */
  leaf(value: string | null): FormNode {
    return new FormNode('', this.limits).add(new FormField('', value))
  }

  /** Holds content that is not read to the limits. `depth` is that of the value that has it. Gives its number of fields. */
  skip(depth: number): number {
    const { limits } = this
    if (this.childCount < 0 && this.fieldCount <= limits.items) {
      for (let field = this.head; field; field = field.next) {
        countStepsIfTrying(1 + (field.key.length - field.at) / 8)
        const rest = { key: field.key, at: field.at }
        for (let level = depth; rest.at < rest.key.length; level++) {
          if (level >= limits.depth) throw tooDeep(limits)
          nextStep(rest)
        }
      }
      return this.fieldCount
    }
    const { children } = this
    countStepsIfTrying(1 + children.length)
    const items = children.filter(({ step }) => step === APPEND || INDEX.test(step))
    if (this.fieldCount + items.length > limits.items) throw tooMany(limits)
    if (children.length > 0 && depth >= limits.depth) throw tooDeep(limits)
    return children.reduce((count, child) => count + child.skip(depth + 1), this.fieldCount)
  }

  /** A node with only these children. It is kept, since unions know a node by its identity. */
  private holding(children: FormNode[]): FormNode {
    const kept = this.lookups?.unindexed
    if (kept?.size === children.length) return kept
    const node = new FormNode('', this.limits).split()
    for (const child of children) {
      node.link(Object.assign(new FormNode(child.step, this.limits), child.split(), { sibling: undefined }))
    }
    return ((this.lookups ??= {}).unindexed = node)
  }

  private link(child: FormNode): FormNode {
    if (this.last) this.last.sibling = child
    else this.first = child
    this.last = child
    if (++this.childCount === FEW_CHILDREN) {
      ;(this.lookups ??= {}).byStep = new Map(this.children.map((each) => [each.step, each]))
    } else this.lookups?.byStep?.set(child.step, child)
    return child
  }

  /** In `a[][x]=1&a[][y]=2&a[][x]=3`, a key that comes again starts the next item. */
  private appended(field: FormField): FormNode {
    const rest = field.key.slice(field.at)
    const { row, previous } = (this.lookups ??= {})
    this.lookups.appends = true
    this.lookups.previous = field
    this.lookups.hasColumns ??= hasOtherKeys(field)
    const goesOn =
      row &&
      rest !== '' &&
      (!row.has(rest) || rest.includes(APPEND) || (this.lookups.hasColumns && isPair(previous, field)))
    this.lookups.row = goesOn ? row.add(rest) : rest === '' ? undefined : new Set([rest])
    if (!goesOn) return this.link(new FormNode(APPEND, this.limits))
    return this.lookups.byStep?.get(APPEND) ?? (this.children.findLast(({ step }) => step === APPEND) as FormNode)
  }

  private split(): this {
    if (this.childCount >= 0) return this
    let field = this.head
    this.head = this.tail = undefined
    this.fieldCount = this.childCount = 0
    while (field) {
      const { next } = field
      if (field.at >= field.key.length) this.add(field)
      else this.childFor(nextStep(field), field).add(field)
      field = next
    }
    return this
  }

  private childFor(step: string, field: FormField): FormNode {
    if (step === APPEND) return this.appended(field)
    if (this.last?.step === step) return this.last
    return this.child(step) ?? this.link(new FormNode(step, this.limits))
  }
}

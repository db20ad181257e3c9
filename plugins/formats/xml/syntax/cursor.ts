// The pull reader. It judges well-formedness and namespaces for every XML body, skipped parts included.
import { Fault, excerpt, mismatch } from '../../../../schemas/values/fault.js'
import { tooDeep, tooMany, type Limits } from '../../../../schemas/values/limits.js'
import { trim } from '../../../../schemas/values/scalars/parse.js'
import { firstRepeat, isDeclaration, readAttributes, type Attribute } from './attributes.js'
import { Bindings, type Scope } from './bindings.js'
import { internedNamespace, type Tag } from './codes.js'
import { XSI, type Name } from './names.js'
import { COLON, GREATER, LESS, SLASH, Scanner } from './scanner.js'

/** A start tag to come back to. */
export interface Bookmark {
  start: number
  depth: number
}

/** A start tag that can be visited from anywhere in its document. */
export interface Landmark {
  start: number
  scope: Scope | undefined
}

/** Runs `read` on the element that has this id, and takes the cursor past the reference that it is on. */
export type FollowHref = (id: string, cursor: Cursor, read: () => unknown) => unknown

const NO_ATTRIBUTES: Attribute[] = []
const WORTH_REMEMBERING = 100
const MOST_GROWTH = 32

/**
 * After `root` or a true `nextChild`, the cursor is on a start tag, and its fields describe that tag.
 * `text`, `skip`, or `nextChild` until it is false, then take it past the element's end.
 */
export class Cursor extends Scanner {
  readonly limits: Limits
  start = 0
  namespace = ''
  /** Without namespace declarations, `xsi:nil` and `xsi:type`. */
  attributes = NO_ATTRIBUTES
  nil = false
  type: string | undefined = undefined
  depth = 0
  /** Outer elements that are no part of the value, and so do not count as depth. */
  envelopes = 0
  /** It is set if the document is a SOAP message. */
  followHref: FollowHref | undefined = undefined
  /** Counts what was skipped or read leniently, so that a union can take the option that fits best. */
  losses = 0
  /** Whether INF or NaN was read. */
  nonFinite = false
  /** Where large skipped elements end. A union sets it, since it comes back to them. */
  ends: Map<number, number> | undefined = undefined

  /** How many characters were passed without being scanned. */
  jumped = 0
  /** Where the text that `leafText` has read ends. */
  leafEnd = 0

  selfClosed = false
  private repeats = 0
  protected bindings = new Bindings()
  private localStart = 0
  private localEnd = 0
  /** Where the prefix that gave `namespace` stands in the source; -1 once a declaration may have changed it. */
  prefixStart = -1
  prefixLength = 0
  /** What followed the name in the last tag that had only `xsi` attributes. */
  protected lastTag: { start: number; length: number; selfClosed: boolean; nil: boolean; type?: string } | undefined =
    undefined
  /** For each open element, where its name starts and how long it is. Names are compared in place, never cut out. */
  private open: number[] = []

  constructor(source: string, limits: Limits) {
    super(source)
    this.limits = limits
  }

  root(skipsDoctype = false): void {
    this.declaration()
    this.skipMiscellany(skipsDoctype)
    if (this.codeAt(this.position) !== LESS || this.codeAt(this.position + 1) === SLASH) {
      throw this.malformed('expected the root element')
    }
    this.startTag()
  }

  finish(): void {
    this.skipMiscellany()
    if (this.atEnd()) return
    const isTag = this.codeAt(this.position) === LESS
    throw this.malformed(isTag ? 'there must be one root element' : 'there is text after the root element')
  }

  get isInEnvelope(): boolean {
    return this.followHref !== undefined
  }

  get local(): string {
    return this.source.slice(this.localStart, this.localEnd)
  }

  /** Whether the start tag has this local name. */
  isNamed(tag: Tag): boolean {
    const { codes, localStart } = this
    const name = tag.codes
    if (this.localEnd - localStart !== name.length) return false
    for (let at = 0; at < name.length; at++) if (codes[localStart + at] !== name[at]) return false
    return true
  }

  /**
   * For a document that is not text: the text of the next element, or null if it is nil. `leafEnd` is then after the
   * element. It is `undefined` unless the element has this name and no children.
   */
  leaf?(tag: Tag): string | null | undefined

  /** Moves to the next child, or past the end tag. */
  nextChild(): boolean {
    if (this.selfClosed) return this.close()
    if (this.codes[this.position] !== LESS || !this.atTag()) this.skipBlank()
    if (this.codes[this.position + 1] === SLASH) return this.endTag()
    this.startTag()
    return true
  }

  /** The text before the next child or the end tag. */
  textBetween(): string {
    return this.selfClosed ? '' : this.characters()
  }

  /** All of an element that must hold only text. */
  text(): string {
    const text = this.textBetween()
    if (this.selfClosed || this.codes[this.position + 1] !== SLASH ? this.nextChild() : this.endTag())
      throw new Fault('value', `must be text, found the element <${excerpt(this.local)}>`, this.start)
    return text
  }

  /** Passes the element. Gives its text, if it has no children. */
  skip(): string | undefined {
    this.losses++
    const { start, depth } = this
    const end = this.ends?.get(start)
    if (end !== undefined) return void this.jump(end)
    const text = this.textBetween()
    let count = 0
    for (; this.nextChild(); this.textBetween()) {
      if (++count > this.limits.items) return void this.skipLong({ start, depth })
      this.skip()
    }
    if (count > 0 && this.position - start > WORTH_REMEMBERING) this.ends?.set(start, this.position)
    return count === 0 ? text : undefined
  }

  /** Passes an element whose content is not lost, since it is kept in another way. */
  pass(): void {
    const { losses } = this
    this.skip()
    this.losses = losses
  }

  /** Children of one name are a list, so the children of an element that has very many are counted by name. */
  private skipLong(bookmark: Bookmark): void {
    const counts = new Map<string, number>()
    this.rewind(bookmark)
    // Or each long element within would be counted twice for each one around it.
    const ends = (this.ends ??= new Map())
    for (this.textBetween(); this.nextChild(); this.textBetween()) {
      const count = (counts.get(this.local) ?? 0) + 1
      if (count > this.limits.items) throw tooMany(this.limits)
      counts.set(this.local, count)
      this.skip()
    }
    ends.set(bookmark.start, this.position)
  }

  bookmark(): Bookmark {
    return { start: this.start, depth: this.depth }
  }

  rewind({ start, depth }: Bookmark): void {
    this.position = start
    this.depth = depth
    this.close()
    this.startTag()
  }

  landmark(): Landmark {
    let { scope } = this.bindings
    while (scope?.depth === this.depth) scope = scope.outer
    return { start: this.start, scope }
  }

  /**
   * Runs `read` on another element as if that stood here, or on the root. The cursor must be on a start tag, and is on the
   * same one afterwards.
   */
  visit<Result>(landmark: Landmark | undefined, read: () => Result): Result {
    const [bookmark, { bindings, open }] = [this.bookmark(), this]
    this.bindings = new Bindings(landmark?.scope)
    this.open = [...open]
    this.forgetPrefixes()
    this.selfClosed = false
    this.position = landmark?.start ?? 0
    this.depth = landmark ? this.depth - 1 : 0
    try {
      if (landmark) this.startTag()
      else this.root()
      return read()
    } finally {
      ;[this.bindings, this.open] = [bindings, open]
      this.forgetPrefixes()
      this.rewind(bookmark)
    }
  }

  /** Whether the element that the cursor is on has no content. */
  isEmpty(): boolean {
    return this.selfClosed || /^\s*<\//.test(this.sourceText().slice(this.position, this.position + 200))
  }

  /** Leaves the current element at an end that an earlier pass found. */
  jump(end: number): void {
    this.jumped += end - this.position
    this.position = end
    this.close()
  }

  /** The namespace that a prefix stands for here. */
  lookup(prefix: string): string | undefined {
    return this.bindings.lookup(prefix)
  }

  /** Counts text that the document has once and the value has again, so that a long namespace cannot fill the memory. */
  repeated(text: string): string {
    if ((this.repeats += text.length) <= this.source.length * MOST_GROWTH) return text
    throw new Fault('items', `would grow to over ${MOST_GROWTH} times its size with its namespaces written out`)
  }

  /** The document's text, for markup that is kept as it came. */
  sourceText(): string {
    return this.source
  }

  /** The name that `xsi:type` gives. */
  typeName(): Name | undefined {
    if (this.type === undefined) return undefined
    const colon = this.type.indexOf(':')
    const namespace = this.bindings.lookup(colon < 0 ? '' : this.type.slice(0, colon)) ?? ''
    return { local: this.type.slice(colon + 1), namespace }
  }

  private skipBlank(): void {
    this.skipSpace()
    if (this.codeAt(this.position) === LESS && this.atTag()) return
    const start = this.position
    const text = trim(this.characters())
    if (this.atEnd()) {
      throw this.malformed(`it ends before </${excerpt(this.openName())}>`)
    }
    if (text !== '') throw Object.assign(mismatch('elements', text), { offset: start })
  }

  isSame(a: number, b: number, length: number): boolean {
    const { codes } = this
    for (let at = 0; at < length; at++) if (codes[a + at] !== codes[b + at]) return false
    return true
  }

  /** The name of an open element, with its prefix. The default is the innermost one. */
  openName(depth = this.depth): string {
    const [start = 0, length = 0] = this.open.slice(depth * 2 - 2, depth * 2)
    return this.source.slice(start, start + length)
  }

  /** The local names of the open elements, from the root. */
  openNames(): string[] {
    return Array.from({ length: this.depth }, (_, at) => this.openName(at + 1).replace(/^.*:/, ''))
  }

  protected startTag(): void {
    const nameStart = (this.start = this.position) + 1
    let localStart = nameStart
    let end = this.nameEnd(nameStart)
    if (this.codes[end] === COLON) end = this.nameEnd((localStart = end + 1))
    this.localStart = localStart
    this.localEnd = end
    this.open[this.depth * 2] = nameStart
    this.open[this.depth * 2 + 1] = end - nameStart
    this.enter()
    this.position = end + 1
    if (this.codes[end] !== GREATER) this.restOfTag(end)

    // Most tags have the prefix of the tag before. The colon counts as part of it here.
    const length = localStart - nameStart
    if (this.prefixStart >= 0 && length === this.prefixLength && this.isSame(nameStart, this.prefixStart, length))
      return
    this.namespace = this.resolve(length === 0 ? '' : this.source.slice(nameStart, localStart - 1))
    this.prefixStart = nameStart
    this.prefixLength = length
  }

  protected enter(): void {
    // An element that holds only text is no level of its own.
    if (this.depth++ > this.limits.depth + this.envelopes)
      throw Object.assign(tooDeep(this.limits), { offset: this.start })

    this.attributes = NO_ATTRIBUTES
    this.nil = false
    this.type = undefined
  }

  protected resolve(prefix: string): string {
    const namespace = this.bindings.lookup(prefix)
    if (namespace === undefined) throw this.malformed(`the prefix "${excerpt(prefix)}" is not declared`, this.start)
    return namespace
  }

  /** Where a tag ends that is nil and empty after its name, and is spelled as the last such tag was. Else 0. */
  nilEnd(nameEnd: number): number {
    const { lastTag } = this
    const isNil = lastTag !== undefined && lastTag.nil && lastTag.selfClosed && lastTag.type === undefined
    return isNil && this.isSame(nameEnd, lastTag.start, lastTag.length) ? nameEnd + lastTag.length : 0
  }

  private restOfTag(nameEnd: number): void {
    const { lastTag } = this
    // A nil or a type is mostly spelled as it was the last time.
    if (lastTag !== undefined && this.isSame(nameEnd, lastTag.start, lastTag.length)) {
      this.position = nameEnd + lastTag.length
      this.selfClosed = lastTag.selfClosed
      this.nil = lastTag.nil
      this.type = lastTag.type
      return
    }
    this.position = nameEnd
    const written = readAttributes(this)
    this.selfClosed = this.codes[this.position] === SLASH
    this.position += this.selfClosed ? 2 : 1
    if (written.length === 0) return
    this.takeAttributes(written)
    if (this.attributes.length > 0 || this.bindings.depth === this.depth) return
    const { selfClosed, nil, type } = this
    this.lastTag = { start: nameEnd, length: this.position - nameEnd, selfClosed, nil, type }
  }

  /** Binds the prefixes that a start tag declares, and gives the other attributes their namespaces. */
  protected takeAttributes(written: Attribute[]): void {
    for (const { prefix, local, value } of written.filter(isDeclaration)) {
      const problem = this.bindings.declare(prefix && local, internedNamespace(value), this.depth)
      if (problem) throw this.malformed(problem, this.start)
      this.forgetPrefixes()
    }
    this.attributes = []
    for (const attribute of written) {
      const { prefix, local, value } = attribute
      if (isDeclaration(attribute)) continue
      if (prefix !== '') attribute.namespace = this.resolve(prefix)
      if (attribute.namespace === XSI && local === 'nil') this.nil = trim(value) === 'true' || trim(value) === '1'
      else if (attribute.namespace === XSI && local === 'type') this.type = trim(value)
      else this.attributes.push(attribute)
    }
    const repeat = written.length > 1 ? firstRepeat(written) : undefined
    if (repeat) throw this.malformed(`the attribute ${excerpt(repeat.local)} is repeated`, this.start)
  }

  private forgetPrefixes(): void {
    this.prefixStart = -1
    this.lastTag = undefined
  }

  private endTag(): false {
    const start = this.position
    const length = this.open[this.depth * 2 - 1] as number
    if (!this.isSame(this.open[this.depth * 2 - 2] as number, start + 2, length)) throw this.wrongEndTag(start)
    this.position = start + 2 + length
    if (this.codes[this.position] !== GREATER) this.skipSpace()
    if (this.codes[this.position++] !== GREATER) throw this.wrongEndTag(start)
    return this.close()
  }

  private wrongEndTag(start: number): Fault {
    const found = /^[^>\s]*>?/.exec(this.source.slice(start, start + 50))?.[0] ?? ''
    return this.malformed(`expected </${excerpt(this.openName())}>, found ${excerpt(found)}`, start)
  }

  protected close(): false {
    this.selfClosed = false
    if (--this.depth < this.bindings.depth) {
      this.bindings.leave(this.depth)
      this.forgetPrefixes()
    }
    return false
  }
}

// The pull reader. It judges well-formedness and namespaces for every XML body, skipped parts included.
import { Fault, excerpt, mismatch } from '../../schemas/fault.js'
import { tooDeep, tooMany, type Limits } from '../../schemas/limits.js'
import { trim } from '../../schemas/scalars.js'
import { Bindings } from './bindings.js'
import { XSI, type Name } from './names.js'
import { COLON, GREATER, LESS, SLASH, Scanner } from './scanner.js'

export interface Attribute extends Name {
  prefix: string
  value: string
}

/** A start tag to come back to. */
export interface Bookmark {
  start: number
  depth: number
}

const NO_ATTRIBUTES: Attribute[] = []
const EQUALS = 0x3d
const WORTH_REMEMBERING = 200

/**
 * After `root` or a true `nextChild`, the cursor is on a start tag, and its fields describe that tag.
 * `text`, `skip`, or `nextChild` until it is false, then take it past the element's end.
 */
export class Cursor extends Scanner {
  readonly limits: Limits
  start = 0
  prefix = ''
  local = ''
  namespace = ''
  /** Without namespace declarations, `xsi:nil` and `xsi:type`. */
  attributes = NO_ATTRIBUTES
  nil = false
  type: string | undefined = undefined
  depth = 0
  /** Outer elements that are no part of the value, and so do not count as depth. */
  envelopes = 0
  /** Counts what was skipped or read leniently, so that a union can take the option that fits best. */
  losses = 0
  /** Whether INF or NaN was read. */
  nonFinite = false
  /** Where large skipped elements end. A union sets it, since it comes back to them. */
  ends: Map<number, number> | undefined = undefined

  private selfClosed = false
  private readonly bindings = new Bindings()
  /** The namespace of `prefix`, while no declaration has changed it. */
  private resolved: string | undefined = ''
  /** The name as written of each open element. */
  private readonly open: string[] = []

  constructor(source: string, limits: Limits) {
    super(source)
    this.limits = limits
  }

  root(): void {
    this.declaration()
    this.skipMiscellany()
    if (this.codeAt(this.position) !== LESS || this.codeAt(this.position + 1) === SLASH) {
      throw this.malformed('expected the root element')
    }
    this.startTag(undefined)
  }

  finish(): void {
    this.skipMiscellany()
    if (this.position === this.source.length) return
    const isTag = this.codeAt(this.position) === LESS
    throw this.malformed(isTag ? 'there must be one root element' : 'there is text after the root element')
  }

  /** Moves to the next child, or past the end tag. `expected` is the likeliest local name, which saves scanning it. */
  nextChild(expected?: string): boolean {
    if (this.selfClosed) return this.close()
    if (this.codeAt(this.position) !== LESS || !this.atTag()) this.skipBlank()
    if (this.codeAt(this.position + 1) === SLASH) return this.endTag()
    this.startTag(expected)
    return true
  }

  /** The text before the next child or the end tag. */
  textBetween(): string {
    return this.selfClosed ? '' : this.characters()
  }

  /** All of an element that must hold only text. */
  text(): string {
    const text = this.textBetween()
    if (this.nextChild())
      throw new Fault('value', `must be text, found the element <${excerpt(this.local)}>`, this.start)
    return text
  }

  skip(): void {
    this.losses++
    const { start } = this
    const end = this.ends?.get(start)
    if (end !== undefined) return this.jump(end)
    // Children of one name are a list. The shortest element takes four characters.
    const mayBeLong = this.source.length - this.position > this.limits.items * 4
    let counts: Map<string, number> | undefined
    for (this.textBetween(); this.nextChild(this.local); this.textBetween()) {
      const count = mayBeLong ? ((counts ??= new Map<string, number>()).get(this.local) ?? 0) + 1 : 0
      if (count > this.limits.items) throw tooMany(this.limits)
      counts?.set(this.local, count)
      this.skip()
    }
    if (this.position - start > WORTH_REMEMBERING) this.ends?.set(start, this.position)
  }

  bookmark(): Bookmark {
    return { start: this.start, depth: this.depth }
  }

  rewind({ start, depth }: Bookmark): void {
    this.position = start
    this.depth = depth
    this.close()
    this.startTag(undefined)
  }

  /** Leaves the current element at an end that an earlier pass found. */
  jump(end: number): void {
    this.position = end
    this.close()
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
    if (this.position === this.source.length) {
      throw this.malformed(`it ends before </${excerpt(this.open[this.depth - 1] ?? '')}>`)
    }
    if (text !== '') throw Object.assign(mismatch('elements', text), { offset: start })
  }

  private matches(at: number, text: string): boolean {
    const { source } = this
    if (at + text.length >= source.length) return false
    for (let index = 0; index < text.length; index++) {
      if (source.charCodeAt(at + index) !== text.charCodeAt(index)) return false
    }
    return true
  }

  private startTag(expected: string | undefined): void {
    const start = (this.start = this.position)
    const { prefix } = this
    // Most tags are the expected name, under the prefix of the tag before.
    const at = prefix === '' ? start + 1 : start + prefix.length + 2
    const samePrefix = prefix === '' || (this.matches(start + 1, prefix) && this.codeAt(at - 1) === COLON)
    if (expected !== undefined && samePrefix && this.matches(at, expected) && this.endsName(at + expected.length)) {
      this.local = expected
      this.position = at + expected.length
    } else {
      this.position++
      ;[this.prefix, this.local] = this.qualifiedName()
      if (this.prefix !== prefix) this.resolved = undefined
    }
    this.open[this.depth++] = this.prefix === '' ? this.local : this.source.slice(start + 1, this.position)
    // An element that holds only text is no level of its own.
    if (this.depth > this.limits.depth + this.envelopes + 1)
      throw Object.assign(tooDeep(this.limits), { offset: start })

    this.attributes = NO_ATTRIBUTES
    this.nil = false
    this.type = undefined
    if (this.codeAt(this.position) === GREATER) this.position++
    else this.restOfTag()
    this.namespace = this.resolved ??= this.resolve(this.prefix)
  }

  private endsName(at: number): boolean {
    const code = this.source.charCodeAt(at)
    return code === GREATER || code === 0x20 || code === SLASH
  }

  private qualifiedName(): [prefix: string, local: string] {
    const name = this.name()
    if (this.codeAt(this.position) !== COLON) return ['', name]
    this.position++
    return [name, this.name()]
  }

  private resolve(prefix: string): string {
    const namespace = this.bindings.lookup(prefix)
    if (namespace === undefined) throw this.malformed(`the prefix "${excerpt(prefix)}" is not declared`, this.start)
    return namespace
  }

  private restOfTag(): void {
    const written: Attribute[] = []
    for (;;) {
      const spaced = this.skipSpace()
      const code = this.codeAt(this.position)
      this.selfClosed = code === SLASH && this.codeAt(this.position + 1) === GREATER
      if (this.selfClosed || code === GREATER) break
      if (!spaced) throw this.malformed(code < 0 ? 'it ends in a tag' : 'expected >, /> or a space in the tag')
      const [prefix, local] = this.qualifiedName()
      this.skipSpace()
      if (this.codeAt(this.position) !== EQUALS) throw this.malformed(`the attribute ${excerpt(local)} has no value`)
      this.position++
      this.skipSpace()
      written.push({ prefix, local, namespace: '', value: this.attributeValue() })
    }
    this.position += this.selfClosed ? 2 : 1
    if (written.length > 0) this.sortAttributes(written)
  }

  private sortAttributes(written: Attribute[]): void {
    const declares = ({ prefix, local }: Attribute): boolean => (prefix || local) === 'xmlns'
    for (const attribute of written) {
      if (!declares(attribute)) continue
      const problem = this.bindings.declare(attribute.prefix && attribute.local, attribute.value, this.depth)
      if (problem) throw this.malformed(problem, this.start)
      this.resolved = undefined
    }
    this.attributes = []
    for (const attribute of written) {
      const { prefix, local, value } = attribute
      if (declares(attribute)) continue
      if (prefix !== '') attribute.namespace = this.resolve(prefix)
      if (attribute.namespace !== XSI) this.attributes.push(attribute)
      else if (local === 'nil') this.nil = trim(value) === 'true' || trim(value) === '1'
      else if (local === 'type') this.type = trim(value)
    }
    if (written.length > 1) this.refuseRepeats(written)
  }

  private refuseRepeats(written: Attribute[]): void {
    // Grouped by namespace and not joined with it: one long namespace may serve very many attributes.
    const seen = new Map<string | undefined, Set<string>>()
    for (const { prefix, local, namespace } of written) {
      const group = prefix === 'xmlns' ? undefined : namespace
      const locals = seen.get(group) ?? new Set<string>()
      if (locals.has(local)) throw this.malformed(`the attribute ${excerpt(local)} is repeated`, this.start)
      seen.set(group, locals.add(local))
    }
  }

  private endTag(): false {
    const start = this.position
    const name = this.open[this.depth - 1] as string
    const matches = this.matches(start + 2, name)
    this.position = start + 2 + name.length
    if (matches && this.source.charCodeAt(this.position) !== GREATER) this.skipSpace()
    if (!matches || this.codeAt(this.position++) !== GREATER) {
      const found = /^[^>\s]*>?/.exec(this.source.slice(start, start + 50))?.[0] ?? ''
      throw this.malformed(`expected </${excerpt(name)}>, found ${excerpt(found)}`, start)
    }
    return this.close()
  }

  private close(): false {
    this.selfClosed = false
    if (--this.depth < this.bindings.depth) {
      this.bindings.leave(this.depth)
      this.resolved = undefined
    }
    return false
  }
}

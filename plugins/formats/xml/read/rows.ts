// A list's document row by row. Each piece of text is read as a document of its own, behind the root's start tag.
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { Fault, excerpt } from '../../../../schemas/values/fault.js'
import { DEFAULT_LIMITS, type Limits } from '../../../../schemas/values/limits.js'
import { requireValue } from '../../../../schemas/values/scalars/parse.js'
import type { ReadContext } from '../../format.js'
import type { ParseRows, RowBatch, RowReader } from '../../rows/reader.js'
import type { Element, ListContent } from '../layout/layout.js'
import type { XmlOptions } from '../options.js'
import { Cursor } from '../syntax/cursor.js'
import { placeAfter, placeOf, type Place } from '../syntax/scanner.js'
import { XML_CHARSET, readerContext, rootNameChecker } from './document.js'
import { listSteps, type ItemRule } from './list.js'
import { forgetReferences } from './references.js'

/** If the items do not have their usual name, it is guessed from this many characters. */
const FIRST_PART = 2 ** 16

/** Reads the items of a root that is a list. */
export function xmlRowReader(root: Element, content: ListContent, options: XmlOptions): RowReader {
  const steps = listSteps(content, readerContext(root, options))
  const checkName = rootNameChecker(root, options)
  const wrap = options.wrap && escapeXmlName(options.wrap)
  const notOne = (): Fault => new Fault('value', `must be one element inside <${wrap}>`)

  /** Moves to the list's start tag. Gives that tag, with the one around it. */
  function open(cursor: Cursor): string {
    const tag = (): string => cursor.source.slice(cursor.start, cursor.position)
    cursor.takesControls = options.spelling === 'dotnet'
    cursor.root(options.doctype !== false)
    const outer = cursor.local === wrap ? tag() : ''
    cursor.envelopes = Number(outer !== '')
    if (outer && !cursor.nextChild()) throw notOne()
    checkName(cursor)
    return outer + tag()
  }

  /** The document, closed after the children that the rule is guessed from. It is `undefined` if they are as usual. */
  function firstPartOf(cursor: Cursor, { rowSize = DEFAULT_LIMITS.rowSize }: Limits): string | undefined {
    const [bookmark, name] = [cursor.bookmark(), cursor.openName()]
    if (steps.startsAsUsual(cursor)) return undefined
    cursor.rewind(bookmark)
    for (cursor.textBetween(); cursor.nextChild(); cursor.textBetween()) {
      cursor.skip()
      if (cursor.position > Math.min(FIRST_PART, rowSize / 8))
        return `${cursor.source.slice(0, cursor.position)}</${name}>`
    }
    return cursor.source
  }

  function start(context: ReadContext, rows: RowBatch): ParseRows {
    const { limits } = context
    let [head, place]: [string, Place] = ['', [1, 1]]
    let rule: ItemRule | undefined
    let cursor: Cursor
    let tags = ''
    /** Where the last whole child ends. */
    let done = 0

    function opened(source: string): Cursor {
      tags = open((cursor = new Cursor(source, limits)))
      return cursor
    }

    function readChildren(rule: Exclude<ItemRule, 'one'>): void {
      while (cursor.nextChild()) {
        if (rule !== 'named' && steps.isItem(cursor))
          throw new Fault('value', `has <${excerpt(cursor.local)}> after rows of another name`, cursor.start)
        if (steps.takes(cursor, rule)) rows.add(steps.read(cursor, rows.count))
        else cursor.skip()
        done = cursor.position
        forgetReferences(cursor)
      }
    }

    function read(source: string, isLast: boolean): void {
      if (rule === undefined) {
        const part = firstPartOf(opened(source), limits)
        rule = part === undefined ? 'named' : steps.ruleOf(opened(part))
      }
      const { nil } = opened(source)
      if (rule !== 'one' && !nil) readChildren(rule)
      if (!isLast) return
      if (nil) requireValue(void cursor.skip(), root.contract)
      else if (rule === 'one') rows.add(steps.read(cursor, 0, false))
      if (cursor.envelopes > 0 && cursor.nextChild()) throw notOne()
      cursor.finish()
    }

    return (text, isLast) => {
      // So the text is never cut within a name or a reference.
      const end = isLast ? text.length : text.lastIndexOf('>') + 1
      if (end === 0 && !isLast) return text
      done = 0
      try {
        read(head + text.slice(0, end), isLast)
      } catch (error) {
        if (!(error instanceof Fault)) throw error
        if (isLast || !(cursor.hasRunOut || cursor.atEnd()))
          throw Object.assign(error, {
            place: placeOf(text, Math.max(0, (error.offset ?? cursor.start) - head.length), place),
          })
      }
      context.nonFinite ||= cursor.nonFinite
      if (done === 0) return text
      const taken = done - head.length
      ;[head, place] = [tags, placeAfter(text.slice(0, taken), place)]
      return text.slice(taken)
    }
  }

  return { charset: XML_CHARSET, start }
}

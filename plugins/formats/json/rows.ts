// JSON row by row: the items of an array, or the lines of NDJSON.
import { platform } from '#platform'
import type { Contract, ListContract } from '../../../schemas/contract/contract.js'
import { Fault, withPathStep } from '../../../schemas/values/fault.js'
import { isStackOverflow } from '../errors.js'
import type { ReadContext } from '../format.js'
import type { RowBatch, RowReader } from '../rows/reader.js'
import { jsonFastPathOf, readAll } from './fast-path.js'
import type { JsonOptions } from './options.js'
import { JSON_CHARSET, jsonTextReader } from './read.js'
import { JsonScanner } from './scanner.js'

const [QUOTE, BACKSLASH, COMMA, OPENING, CLOSING, NEWLINE] = [0x22, 0x5c, 0x2c, 0x5b, 0x5d, 0x0a]

/** Makes the general reader of one row. `context` is the document's. */
function rowReader(
  item: Contract,
  options: JsonOptions,
): (text: string, context: ReadContext, rows: RowBatch, line?: number) => unknown {
  const read = jsonTextReader(item, options)
  return (text, context, { count }, line) => {
    const inner = { ...context, limits: limitsOfRow(context) }
    try {
      const value = read(text, inner)
      context.nonFinite = inner.nonFinite
      return value
    } catch (error) {
      if (isStackOverflow(error)) throw error
      const fault = error instanceof Fault ? error : new Fault('syntax', 'is not one whole JSON value')
      if (line) fault.place = `line ${line}`
      throw withPathStep(fault, count)
    }
  }
}

/** The list itself is one level. */
const limitsOfRow = ({ limits }: ReadContext): ReadContext['limits'] => ({ ...limits, depth: limits.depth - 1 })

/** Reads one value from each line. */
export function lineReader(item: Contract, options: JsonOptions): RowReader {
  const [fast, read] = [jsonFastPathOf(item, options), rowReader(item, options)]
  return {
    charset: JSON_CHARSET,
    placeOf: (line) => `line ${line}`,
    start(context, rows) {
      let line = 0
      return (given, isLast) => {
        // A line feed may follow a carriage return.
        const held = !isLast && given.endsWith('\r') ? '\r' : ''
        const text = given.includes('\r') ? given.slice(0, given.length - held.length).replace(/\r\n?/g, '\n') : given
        const bytes = platform.toBytes(text, 'utf8')
        const source = new JsonScanner(bytes, limitsOfRow(context))
        for (let start = 0; start < bytes.length; start = source.end + 1) {
          const end = bytes.indexOf(NEWLINE, start)
          if (end < 0 && !isLast) return platform.toText(bytes, 'utf8', start) + held
          source.at = start
          source.end = end < 0 ? bytes.length : end
          line++
          const value = end > start || end < 0 ? readAll(fast, source) : undefined
          const own = value === undefined ? platform.toText(bytes, 'utf8', start, source.end) : ''
          if (value !== undefined) rows.add(value, line)
          else if (own.trim() !== '') rows.add(read(own, context, rows, line), line)
        }
        return held
      }
    },
  }
}

/** Where the value that starts here ends, by its brackets and quotes alone. It is -1 if more of it may come. */
function valueEnd(bytes: Uint8Array, start: number): number {
  for (let at = start, depth = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number
    // A brace is a square bracket with this bit set.
    const bracket = byte & ~0x20
    if (byte === QUOTE) {
      while (++at < bytes.length && bytes[at] !== QUOTE) if (bytes[at] === BACKSLASH) at++
      if (depth === 0 && at < bytes.length) return at + 1
    } else if (bracket === OPENING) depth++
    else if (depth === 0 && (bracket === CLOSING || byte === COMMA || byte <= 0x20)) return at
    else if (bracket === CLOSING && --depth === 0) return at + 1
  }
  return -1
}

/** What may come next in an array, in words. */
const EXPECTED = {
  list: 'a list',
  first: 'a row or ]',
  row: 'a row',
  separator: 'a comma or ]',
  end: 'nothing after the list',
}

/** Reads the items of an array. */
export function arrayReader(list: ListContract, options: JsonOptions): RowReader {
  const [fast, read] = [jsonFastPathOf(list.item, options), rowReader(list.item, options)]
  const readWhole = jsonTextReader(list, options)
  return {
    charset: JSON_CHARSET,
    start(context, rows) {
      let next: keyof typeof EXPECTED = 'list'
      const malformed = (reason = `expected ${EXPECTED[next]}`): Fault =>
        new Fault('syntax', `is not valid JSON after ${rows.count} rows: ${reason}`)

      /** Gives false if more of the row may come. */
      function readRow(source: JsonScanner, first: number): boolean {
        const { bytes, at: start } = source
        // Only what follows a number tells that the number is complete.
        let value = (first & ~0x20) === OPENING || first === QUOTE ? fast?.(source) : undefined
        if (value === undefined) {
          const end = valueEnd(bytes, (source.at = start))
          if (end < 0) return false
          if (end === start) throw malformed()
          value = read(platform.toText(bytes, 'utf8', start, (source.at = end)), context, rows)
        }
        rows.add(value)
        return true
      }

      return (text, isLast) => {
        const source = new JsonScanner(platform.toBytes(text, 'utf8'), limitsOfRow(context))
        for (let byte = source.peek(); source.at < source.end; byte = source.peek()) {
          if (next === 'list' && byte !== OPENING) {
            // It is one row that stands for a list, or it is refused as a whole body is.
            if (isLast) for (const row of readWhole(text, context) as unknown[]) rows.add(row)
            return text
          }
          if (next === 'row' || (next === 'first' && byte !== CLOSING)) {
            if (!readRow(source, byte)) break
            next = 'separator'
          } else if (next === 'list' || (next !== 'end' && (byte === CLOSING || byte === COMMA))) {
            next = next === 'list' ? 'first' : byte === COMMA ? 'row' : 'end'
            source.at++
          } else throw malformed()
        }
        if (isLast && next !== 'end') throw malformed('it ends before the list is closed')
        return platform.toText(source.bytes, 'utf8', source.at)
      }
    },
  }
}

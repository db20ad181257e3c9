// From text to the cells of one record, by RFC 4180. A cell with no quotes around it may have one within, as in 5" nail.

/** Null where it is empty. A pair of quotes with nothing in them is the empty string. */
export type Cell = string | null

const [QUOTE, NEWLINE, RETURN, SPACE, TAB] = [0x22, 0x0a, 0x0d, 0x20, 0x09]

/** Reads records one after another. Its fields describe the last one. */
export class RecordScanner {
  /** Where the next record starts. */
  at = 0
  /** What is wrong with the record. Its cells are those before the fault. */
  problem?: string
  /** Whether any record so far had a quote in a cell without quotes, and a line end in a cell with quotes. */
  hasBareQuote = false
  hasLineEnd = false
  /** The value of `""`. Where every cell has quotes, they tell nothing. */
  empty: Cell = ''
  readonly #delimiter: number
  readonly #trims: boolean

  /** An empty delimiter makes each record one cell. With `trims`, spaces around a cell are no part of it. */
  constructor(delimiter: string, trims = false) {
    this.#delimiter = delimiter === '' ? NEWLINE : delimiter.charCodeAt(0)
    this.#trims = trims
  }

  /** The record at `at`. It is `undefined` if more of the record may come. */
  read(text: string, isLast: boolean): Cell[] | undefined {
    const [delimiter, { length }] = [this.#delimiter, text]
    const cells: Cell[] = []
    for (let at = this.at, code = 0; ; at++) {
      if (this.#trims) at = this.#afterSpaces(text, at)
      const start = at
      if (at < length && text.charCodeAt(at) === QUOTE) {
        let end = text.indexOf('"', at + 1)
        while (end >= 0 && text.charCodeAt(end + 1) === QUOTE) end = text.indexOf('"', end + 2)
        if (end < 0) return isLast ? this.#refuse(cells, 'a quote that is not closed') : undefined
        at = this.#afterSpaces(text, end + 1)
        code = text.charCodeAt(at)
        if (at < length && code !== delimiter && code !== NEWLINE && code !== RETURN)
          return this.#refuse(cells, 'text after a closing quote')
        cells.push(this.#unquoted(text.slice(start + 1, end)))
      } else {
        for (; at < length && (code = text.charCodeAt(at)) !== delimiter; at++) {
          if (code > QUOTE) continue
          if (code === NEWLINE || code === RETURN) break
          if (code === QUOTE) this.hasBareQuote = true
        }
        cells.push(at === start ? null : this.#trims ? text.slice(start, at).trimEnd() || null : text.slice(start, at))
      }
      if (at < length && code !== NEWLINE && code !== RETURN) continue
      // A line feed may follow a carriage return.
      if (!isLast && at >= length - Number(code === RETURN)) return undefined
      this.at = code === RETURN && text.charCodeAt(at + 1) === NEWLINE ? at + 2 : at + 1
      return cells
    }
  }

  #afterSpaces(text: string, start: number): number {
    let at = start
    for (let code; ((code = text.charCodeAt(at)) === SPACE || code === TAB) && code !== this.#delimiter;) at++
    return at
  }

  #unquoted(inner: string): Cell {
    this.hasLineEnd ||= inner.includes('\n') || inner.includes('\r')
    return inner === '' ? this.empty : inner.includes('"') ? inner.replaceAll('""', '"') : inner
  }

  #refuse(cells: Cell[], problem: string): Cell[] {
    this.problem = problem
    return cells
  }
}

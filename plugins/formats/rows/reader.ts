// What a format offers so that a list can be read row by row.
import { tooMany, type Limits } from '../../../schemas/values/limits.js'
import { decodeText, type CharsetRules } from '../charset.js'
import type { ReadContext, Reader } from '../format.js'

/** The plain rows that have been read and not yet taken. */
export class RowBatch {
  values: unknown[] = []
  /** For each row, its line in the document, if the format counts them. */
  lines: number[] = []
  /** The number of rows before these. */
  first = 0
  /** It is set if the batch is to hold the whole list. */
  readonly limits?: Limits

  constructor(limits?: Limits) {
    this.limits = limits
  }

  /** The index of the next row. */
  get count(): number {
    return this.first + this.values.length
  }

  add(value: unknown, line = 0): void {
    this.lines.push(line)
    if (this.values.push(value) > (this.limits?.items ?? Infinity)) throw tooMany(this.limits as Limits)
  }

  clear(): void {
    ;[this.first, this.values, this.lines] = [this.count, [], []]
  }
}

/**
 * Adds the rows that are complete in the text, and gives back the rest. The next text starts with that rest. It may throw
 * only for what no later text can mend, so that the outcome does not depend on where the text was cut.
 */
export type ParseRows = (text: string, isLast: boolean) => string

/** Reads the lists of one contract. */
export interface RowReader {
  charset: CharsetRules
  /** Starts one document. */
  start(context: ReadContext, rows: RowBatch): ParseRows
  /** The place in the document of a path within a row. */
  placeOf?: (line: number, path: string[]) => string
}

const rowReaders = new WeakMap<Reader, () => RowReader>()

/** Notes that the documents of a format's reader can also be read row by row. Gives the reader. */
export function withRowReader(read: Reader, rows: () => RowReader): Reader {
  rowReaders.set(read, rows)
  return read
}

/** The row reader that belongs to a format's reader. */
export const rowReaderOf = (read: Reader): (() => RowReader) | undefined => rowReaders.get(read)

/** Makes `ReadContext.locate` for the rows of a batch. */
export function locator({ placeOf }: RowReader, rows: Pick<RowBatch, 'lines' | 'first'>): ReadContext['locate'] {
  return ([index, ...path]) => {
    const line = rows.lines[Number(index) - rows.first]
    return line === undefined ? undefined : placeOf?.(line, path)
  }
}

/** The reader of whole documents, for a format that has only a row reader. */
export function wholeReader(reader: () => RowReader): Reader {
  const read: Reader = (body, context) => {
    const rows = new RowBatch(context.limits)
    reader().start(context, rows)(decodeText(body, context.charset, reader().charset), true)
    context.locate = locator(reader(), rows)
    return rows.values
  }
  return withRowReader(read, reader)
}

// A file from its first line to its last: the header, the first part that guesses rest on, and the rows.
import { Fault, withPathStep } from '../../../schemas/values/fault.js'
import { isTolerant, refuse } from '../../../schemas/values/mistakes.js'
import { tooMany } from '../../../schemas/values/limits.js'
import type { ReadContext } from '../format.js'
import type { ParseRows, RowBatch, RowReader } from '../rows/reader.js'
import type { Sheet } from './cells.js'
import { codePageOf, refuseOtherFile } from './code-pages.js'
import type { Layout } from './columns.js'
import { Evidence } from './evidence.js'
import { headerFinder, placeAt } from './header.js'
import { TSV_TYPE, type CsvOptions } from './options.js'
import { rowReader } from './read.js'
import { Table, type Row } from './table.js'

/** In a stream, guesses rest on this many characters. A whole body is all first part. */
const FIRST_PART = 2 ** 19

/** Reads CSV files with this layout. */
export function csvReader(layout: Layout, given: CsvOptions): RowReader {
  const { columns } = layout
  const [findHeader, readRow] = [headerFinder(columns), rowReader(layout, given)]

  /** Reads what is below the header. */
  function bodyParser(sheet: Sheet, rows: RowBatch): ParseRows {
    const { table, evidence } = sheet
    const { scanner } = table
    let passed = 0
    const waiting: Row[] = []

    function add(row: Row): void {
      let value: unknown
      try {
        value = readRow(row, sheet)
      } catch (error) {
        if (!isTolerant()) throw withPathStep(error, rows.count)
        value = refuse(error, () => row.cells)
      }
      rows.add(value, row.number)
    }

    const release = (): void => waiting.splice(0).forEach(add)

    return (text, isLast) => {
      scanner.at = 0
      try {
        for (let row; (row = table.next(text, isLast));) {
          if (!evidence.isFinal && !rows.limits && passed + scanner.at > FIRST_PART)
            evidence.isFinal = (release(), true)
          evidence.note(row)
          if (evidence.isFinal || !evidence.hasDoubt) add(row)
          else if (waiting.push(row) > (rows.limits?.items ?? Infinity)) throw tooMany(sheet.context.limits)
        }
      } catch (error) {
        // An earlier row's fault comes first.
        if (error instanceof Fault && error.kind === 'syntax' && !rows.limits) release()
        throw error
      }
      if (isLast) release()
      passed += scanner.at
      return text.slice(scanner.at)
    }
  }

  function start(context: ReadContext, rows: RowBatch): ParseRows {
    const options: CsvOptions = context.mediaType === TSV_TYPE ? { ...given, delimiter: '\t' } : given
    let head = ''
    let parseBody: ParseRows | undefined
    return (text, isLast) => {
      if (parseBody) return parseBody(text, isLast)
      refuseOtherFile(head || text)
      // The header is looked for in whole lines. A line feed may follow a carriage return.
      const end = isLast ? text.length : Math.max(text.lastIndexOf('\n'), text.slice(0, -1).lastIndexOf('\r')) + 1
      head += text.slice(0, end)
      if (isLast && head.trim() === '') return ''
      const header = (end > 0 || isLast) && findHeader(head, isLast)
      if (!header) return text.slice(end)
      const table = new Table(header, head, columns, options)
      parseBody = bodyParser({ table, context, strays: [], evidence: new Evidence(table, options) }, rows)
      return parseBody(head.slice(header.end) + text.slice(end), isLast)
    }
  }

  return {
    charset: { prefersUtf8: true, guess: (bytes) => given.charset ?? codePageOf(bytes) },
    start,
    placeOf: (line, steps) =>
      placeAt(line, columns.find(({ path }) => path.every((step, depth) => step === steps[depth]))?.name),
  }
}

import { isKnownCharset } from '../charset.js'
import type { CommonOptions } from '../format.js'
import type { ListOption } from '../list-member.js'
import { BOOLEAN, among, optionChecker, NAMES, NAME } from '../options.js'

/** What may stand between cells. */
export const DELIMITERS = [',', ';', '\t', '|'] as const

/** A media type that is read, and never written. */
export const TSV_TYPE = 'text/tab-separated-values'

/** The options of CSV. A file that is read shows most of them by itself. */
export interface CsvOptions extends CommonOptions, ListOption {
  /** What is written between cells. The default is a comma. All four are read. */
  delimiter?: (typeof DELIMITERS)[number]
  /** The decimal mark that is written, a point by default. Once set, it decides how `1.234` and `1,234` are read. */
  decimal?: '.' | ','
  /** How `01/02/2024` is read: with the day first, or the month. */
  dateOrder?: 'dmy' | 'mdy'
  /** The charset of a file that names none and is not UTF-8, such as `'windows-1250'`. Western text needs no setting. */
  charset?: string
  /** Read `INF`, `-INF` and `NaN` as numbers. They are written in any case. */
  nonFinite?: boolean
  /** `'spreadsheet'` writes an instant as `2024-02-29 12:00:00`, in UTC, to the second. A spreadsheet takes ISO 8601 for text. */
  dates?: 'iso' | 'spreadsheet'
  /** Columns in which text such as `+47 22 00` or `@name` gets no apostrophe. Text that could call anything still does. */
  unescaped?: readonly string[]
  /** False leaves out the byte-order mark, by which Excel knows UTF-8. */
  bom?: boolean
}

declare module '../format.js' {
  interface FormatOptions {
    csv: CsvOptions
  }
}

/** Throws for CSV options that cannot work. */
export const checkCsvOptions = optionChecker('csv', {
  delimiter: among(...DELIMITERS),
  decimal: among('.', ','),
  dateOrder: among('dmy', 'mdy'),
  charset: ['a known charset', isKnownCharset],
  nonFinite: BOOLEAN,
  bom: BOOLEAN,
  dates: among('iso', 'spreadsheet'),
  unescaped: NAMES,
  list: NAME,
})

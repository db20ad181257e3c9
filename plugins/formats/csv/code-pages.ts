// What a file is that names no charset and is not UTF-8. A spreadsheet saves in the code page of its region.
import { platform } from '#platform'
import { Fault, quote } from '../../../schemas/values/fault.js'

/** The first bytes of files that people take for CSV. */
const OTHER_FILES: [start: string, name: string][] = [
  ['PK\x03\x04', 'a workbook (.xlsx or .ods) or a zip archive'],
  ['\xD0\xCF\x11\xE0', 'an Excel workbook (.xls)'],
  ['\x1F\x8B', 'a gzip archive'],
  ['%PDF-', 'a PDF document'],
]

/** Throws if a file starts as one of another kind does. Each character of `start` may stand for a byte. */
export function refuseOtherFile(start: string): void {
  const [, name] = OTHER_FILES.find(([bytes]) => start.startsWith(bytes)) ?? []
  if (name) throw new Fault('syntax', `is ${name}, and no CSV file; save it as CSV`)
}

/**
 * What Western text hardly has, when it is read as Windows-1252 and put in lower case. In the other code pages, these
 * bytes are common letters, such as č, ř, ł, ş and all of the Cyrillic ones.
 */
const UNLIKELY = new RegExp(
  [
    // A character that is no letter or sign of Western text.
    /[^\0-\x7Fàáâãäåæçèéêëìíîïñòóôõöøùúûüßœ€£¥¢§°±²³µ½¼¾×©®™«»‘’‚“”„–—…•·´¿¡ºª\xA0\xAD]/u,
    // A sign within a word.
    /\p{L}[€£¥¢§±³½¼¾©®‚“”„•¿¡«»]+\p{L}|(?<!m)(?<=\p{L})[³¼½¾¥£¿¡]|[£³¥](?=\p{L})|(?<![\d.]|\bn)[ºª]/u,
    // A word of another script.
    /[\xC0-\xD6\xD8-\xFF]{3}(?<!çõe|çã.|[äö]{2}.|.[äö]{2}|[üöä]ß.|éé.|.éé)|(?<![\p{L}'’])[\xC0-\xFF]{2}(?!\p{L})/u,
    // A letter at a place where no Western language has it.
    /è[aeiouyáéí]|[aeé]è|(?<!\p{L})è\p{L}(?!ve|re|ne)|[ìù]\p{L}|(?<![iu])ò\p{L}[aeiouy]?k|(?<=[aeu])ò/u,
    /ø(?!er)[aeiouáéí]|[aeiouáí]ø(?!y|er)|[aeiouœ]æ|æ(?!\p{L})|œ(?![uidl])|iê(?![tmn])|ê(?![tmnlvpsqc]|\P{L}|$)|ñ(?![aeiouáéíóúi])|(?<![aeiouáéíóú])(?<=\p{L})ñ/u,
    /õ(?!e)|(?<![çhmr])ã(?![oe])|ã(?![oes])\p{L}|ç(?![aouãõôáâóúe]|\P{L}|$)|û(?![trlc]|\P{L}|$)|(?<![aoeu])ï|î(?![tlnmc])/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'u',
)
/** A capital with an accent after a small letter, as Macintosh's and DOS's code pages give. */
const ODD_CAPITAL = /\p{Ll}[À-ÖØ-Þ]/u

/** Windows-1252, if the bytes read as Western text in it. It throws for other bytes. */
export function codePageOf(bytes: Uint8Array): string {
  refuseOtherFile(platform.toText(bytes.subarray(0, 8), 'latin1'))
  const text = platform.charset('windows-1252', 'windows1252')?.decode(bytes) ?? ''
  const { index } = UNLIKELY.exec(text.toLowerCase()) ?? ODD_CAPITAL.exec(text) ?? {}
  if (index === undefined) return 'windows-1252'
  const word = quote(text.slice(Math.max(0, index - 10), index + 10))
  throw new Fault(
    'bytes',
    `is not UTF-8, and ${word} does not look like Windows-1252; save it as UTF-8, name its charset in the Content-Type, or set csv.charset`,
  )
}

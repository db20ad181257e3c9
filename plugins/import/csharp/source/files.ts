// Reads C# files as editors save them.
import { isUtf8 } from 'node:buffer'
import { readFileSync } from 'node:fs'
import type { Parser } from 'web-tree-sitter'
import { byteOrderMark, decodeText, isKnownCharset, wideCharset } from '../../../formats/charset.js'
import { messageOf } from '../../../formats/errors.js'
import { ImportError } from '../../load/document.js'
import { readDeclarations } from './declarations.js'
import { OF_CONTRACTS, preprocess } from './preprocess.js'
import { shownPath, type FoundFile } from './projects.js'
import type { SourceFile } from './syntax.js'

/** What the command's options say of the source. */
export interface ReadOptions {
  /** More symbols for `#if`. */
  define?: string[]
  /** The charset of the files that are neither UTF-8 nor UTF-16. */
  charset?: string
}

/** The text of a file, with line feeds. `remarks` is told if the charset is a guess that matters. */
export function textOf(
  { path, project }: FoundFile,
  { charset }: ReadOptions,
  remarks: SourceFile['remarks'] = [],
): string {
  let bytes: Buffer
  try {
    bytes = readFileSync(path)
  } catch (error) {
    throw new ImportError(`cannot read ${shownPath(path)}: ${messageOf(error)}`)
  }
  const isUnicode = (byteOrderMark(bytes) ?? wideCharset(bytes)) !== undefined || isUtf8(bytes)
  const named = [charset, `cp${project.codePage}`].find(isKnownCharset)
  let text: string
  try {
    text = decodeText(bytes, isUnicode ? undefined : (named ?? 'windows-1252'))
    if (isUnicode || named) return text.replace(/\r\n?/g, '\n')
  } catch {
    text = bytes.toString('latin1', byteOrderMark(bytes)?.length)
  }
  const lines = text.split(/\r\n?|\n/)
  // An ordinary comment is not imported.
  const doubtful = lines.findIndex((line) => /[^\0-\x7f]/.test(line.replace(/(?<![/:])\/\/(?!\/).*/, '')))
  if (doubtful >= 0)
    remarks.push([doubtful + 1, 'this text is read as Western European; --charset names another code page'])
  return lines.join('\n')
}

/** A file that declares nothing yet. */
export function emptyFile(path: string, project = '', isEntry = false): SourceFile {
  return { path, project, isEntry, types: [], attributes: [], globalUsings: [], routes: [], remarks: [] }
}

/** Reads and parses a file. */
export function sourceFileOf(found: FoundFile, parser: Parser, options: ReadOptions): SourceFile {
  const file = emptyFile(shownPath(found.path), found.project.folder, found.isEntry)
  const symbols = [...found.project.symbols, ...(options.define ?? [])]
  const text = textOf(found, options, file.remarks)
  file.mayHaveContracts = OF_CONTRACTS.test(text)
  readDeclarations(parser, preprocess(text, symbols, file.remarks), file)
  return file
}

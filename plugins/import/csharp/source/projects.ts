// Finds the files that the command's arguments stand for: single files, folders and projects.
import { existsSync, readFileSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import { escapePattern } from '../../../../schemas/contract/names.js'
import { cached } from '../../../../schemas/values/objects.js'
import { ImportError, attributeOf, descendantsOf, parseDocument, type Node } from '../../load/document.js'

/** What a `.csproj` says of its files. */
export interface Project {
  folder: string
  /** The symbols for `#if`. */
  symbols: string[]
  codePage?: string
}

/** A file to read. */
export interface FoundFile {
  path: string
  project: Project
  isEntry: boolean
}

const SKIPPED = /^(\..*|bin|obj|node_modules)$/i
const HOSTING = /^((web|app)\.config|.*\.(svc|asmx))$/i
const NO_PROJECT: Project = { folder: '', symbols: [] }

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true

/** Whether an argument of the command is C#, and not a WSDL or an XML Schema. */
export const isCsharp = (entry: string): boolean => /\.(cs|csproj)$/i.test(entry) || isFolder(entry)

/** A path as messages show it. */
export const shownPath = (path: string): string => (relative('', path).startsWith('..') ? path : relative('', path))

/** The files under a folder, in an order that is the same on every machine. A link to a folder is not followed. */
function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((each) => {
      const path = join(folder, each.name)
      if (each.isDirectory()) return SKIPPED.test(each.name) ? [] : filesUnder(path)
      return each.isFile() || statSync(path, { throwIfNoEntry: false })?.isFile() ? [path] : []
    })
}

/** The file for a path that was written on Windows, where letter case does not count. */
export function locate(folder: string, written: string): string | undefined {
  let path = folder
  for (const part of written.split(/[\\/]+/)) {
    const isIt = (name: string): boolean => name.toLowerCase() === part.toLowerCase()
    const name = existsSync(join(path, part)) ? part : isFolder(path) ? readdirSync(path).find(isIt) : undefined
    if (name === undefined) return undefined
    path = join(path, name)
  }
  return path
}

/** The files that an item's list of paths and wildcards names. */
function matching(folder: string, patterns: string, onMissing?: (written: string) => void): string[] {
  return patterns.split(';').flatMap((given) => {
    const written = given.trim().replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    const [, fixed = '', rest] = /^(.*?)([^\\/]*\*.*)?$/.exec(written) ?? []
    const base = written && locate(folder, fixed)
    if (written && !base) onMissing?.(written)
    if (!base || rest === undefined || !isFolder(base)) return base || []
    const source = escapePattern(rest.replaceAll('\\', '/')).replace(/\\\*\\\*(\\\/)?|\\\*/g, (stars) =>
      stars.length > 2 ? '.*' : '[^/]*',
    )
    const pattern = new RegExp(`^${source}$`, 'i')
    return filesUnder(base).filter((path) => pattern.test(relative(base, path).split(sep).join('/')))
  })
}

function projectOf(root: Node, folder: string): Project {
  // A service runs in its release build.
  const counts = (node: Node): boolean =>
    [node, node.parent].every((each) => !/==\s*'(?!'|Release)/.test(attributeOf(each, 'Condition') ?? ''))
  const values = (name: string): string[] =>
    descendantsOf(root, name)
      .filter(counts)
      .flatMap(({ text }) => text.trim().split(/[;,\s]+/))
  const [target = 'net4'] = [...values('TargetFramework'), ...values('TargetFrameworks')]
  const family = /^net[1-4]\d*$/.test(target)
    ? ['NETFRAMEWORK']
    : target.includes('standard')
      ? ['NETSTANDARD']
      : ['NET', 'NETCOREAPP']
  const symbols = [...values('DefineConstants'), ...family, target.toUpperCase().replace('.', '_')]
  return { folder, symbols, codePage: values('CodePage')[0] }
}

/** Collects the files of one import. */
export class FileFinder {
  readonly sources = new Map<string, FoundFile>()
  /** The files that say where a service is: web.config, app.config, `.svc` and `.asmx`. */
  readonly hosting = new Map<string, FoundFile>()
  readonly warnings: string[] = []
  readonly #projects = new Map<string, Project>()
  readonly #added = new Set<string>()

  /** Entries must be added before the other files. */
  add(given: string, isEntry: boolean): void {
    if (!existsSync(given)) throw new ImportError(`cannot read ${given}: there is no such file or folder`)
    const path = resolve(given)
    if (/\.csproj$/i.test(path)) return this.#addProject(path, isEntry)
    if (!isCsharp(path)) throw new ImportError(`${given} is no .cs file, .csproj or folder`)
    if (isFolder(path)) return filesUnder(path).forEach((each) => this.#addFile(each, isEntry))
    this.#addFile(path, isEntry)
    this.#addHosting(this.#projectAt(dirname(path)).folder || dirname(path), isEntry)
  }

  #addFile(path: string, isEntry: boolean, project?: Project): void {
    const files = /\.cs$/i.test(path) ? this.sources : HOSTING.test(basename(path)) ? this.hosting : undefined
    if (files)
      cached(files, realpathSync(path), () => ({ path, isEntry, project: project ?? this.#projectAt(dirname(path)) }))
  }

  #addHosting(folder: string, isEntry: boolean): void {
    const isProject = this.#projectAt(folder).folder === folder
    const paths = isProject
      ? filesUnder(folder)
      : readdirSync(folder)
          .sort()
          .map((name) => join(folder, name))
    for (const path of paths) if (HOSTING.test(basename(path)) && !isFolder(path)) this.#addFile(path, isEntry)
  }

  /** The nearest project at or above a folder. */
  #projectAt(folder: string): Project {
    return cached(this.#projects, folder, () => {
      try {
        const name = readdirSync(folder)
          .sort()
          .find((each) => /\.csproj$/i.test(each))
        if (name) return projectOf(parseDocument(readFileSync(join(folder, name)), name), folder)
      } catch {
        // Nobody has asked for this project, so its files are read without its settings.
        return NO_PROJECT
      }
      const outer = dirname(folder) === folder ? NO_PROJECT : this.#projectAt(dirname(folder))
      // ASP.NET's web sites have no project file.
      return outer === NO_PROJECT && locate(folder, 'web.config') ? { folder, symbols: [] } : outer
    })
  }

  #addProject(path: string, isEntry: boolean): void {
    if (this.#added.has(path)) return
    this.#added.add(path)
    const [folder, root] = [dirname(path), parseDocument(readFileSync(path), shownPath(path))]
    const project = projectOf(root, folder)
    const named = (item: Node, attribute: string): string[] =>
      matching(folder, attributeOf(item, attribute) ?? '', (written) => {
        if (attribute === 'Include') this.warnings.push(`${item.file}:${item.line}: ${written} is not found`)
      })
    const isSdk = root.attributes.has('Sdk') || descendantsOf(root, 'Sdk').length > 0
    const hasDefaults = isSdk && !/false/i.test(descendantsOf(root, 'EnableDefaultCompileItems')[0]?.text ?? '')
    const files = new Set(hasDefaults ? matching(folder, '**/*.cs') : [])
    for (const item of descendantsOf(root, 'Compile')) {
      for (const each of named(item, 'Include')) files.add(each)
      for (const each of named(item, 'Remove')) files.delete(each)
    }
    for (const each of files) this.#addFile(each, isEntry, project)
    this.#addHosting(folder, isEntry)
    for (const item of descendantsOf(root, 'ProjectReference'))
      for (const other of named(item, 'Include')) if (/\.csproj$/i.test(other)) this.#addProject(other, false)
  }
}

// The command line of `fastify-formats import`.
import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, rename, rm, writeFile } from 'node:fs/promises'
import { basename, dirname, relative, resolve, sep } from 'node:path'
import { parseArgs } from 'node:util'
import { isKnownCharset } from '../formats/charset.js'
import { messageOf } from '../formats/errors.js'
import { memberText } from './print/code.js'
import { isCsharp } from './csharp/source/projects.js'
import { translateCsharp } from './csharp/translate.js'
import { ImportError } from './load/document.js'
import { addressOf } from './load/fetching.js'
import { keyedServices, moduleText, stubsText } from './print/module.js'
import { loadSources } from './load/sources.js'
import { translate } from './translate.js'
import type { Translation } from './translation.js'

const HELP = `Turns a WSDL 1.1, an XML Schema or C# source into a module of contracts.

Usage: fastify-formats import <file or URL> --exact --out <file.ts or file.js> [options]
       fastify-formats import <.cs files, a .csproj or a folder> --out <file.ts or file.js> [options]

  --out <file>             The module to write. Its extension chooses TypeScript or JavaScript
  --operations <A,B>       Only these operations, and the types that they need
  --handlers <file>        Also write a stub for each handler. The file must not exist yet
  --typebox <0.34 or 1>    Write for @sinclair/typebox 0.34, which is the default, or for typebox 1.x
  --exact                  Add nothing to a document and lose nothing. Use it for every new module
  --dates                  Make a date and time a Date. By default it keeps its text, and so its zone and its digits
  --allow-origin <origin>  Fetch imports from this origin too. It may be repeated
  --source <path>          C#: a folder, a project or a file with more types. It may be repeated
  --define <symbol>        C#: a symbol for #if. It may be repeated
  --charset <name>         C#: the code page of the files that are not Unicode, such as windows-1251
  --help                   Show this`

const USE_EXACT = 'For a new module, add --exact: it then adds nothing to a document and loses nothing.'

const OPTIONS = {
  out: { type: 'string' },
  operations: { type: 'string' },
  handlers: { type: 'string' },
  typebox: { type: 'string' },
  exact: { type: 'boolean' },
  dates: { type: 'boolean' },
  'allow-origin': { type: 'string', multiple: true },
  source: { type: 'string', multiple: true },
  define: { type: 'string', multiple: true },
  charset: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const

/** Where the command writes its text. */
export type Terminal = Pick<Console, 'log' | 'error'>

// A schema's names must not act on the terminal.
const printable = (text: string): string => text.replace(/[^\P{Cc}\n]|\p{Cf}/gu, '?')
const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

function isTypeScript(file: string): boolean {
  if (!/\.m?[jt]s$/.test(file)) throw new ImportError(`${file} must end in .ts or .js`)
  return file.endsWith('ts')
}

/** A file that is there stays whole if this fails. */
async function replaceFile(file: string, text: string): Promise<void> {
  const draft = `${file}.${randomUUID()}.tmp`
  try {
    await mkdir(dirname(file), { recursive: true })
    await writeFile(draft, text)
    await rename(draft, file)
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {})
    throw new ImportError(`cannot write ${file}: ${messageOf(error)}`)
  }
}

function summaryOf(translation: Translation, out: string, advice: string[]): string {
  const { declarations, elements, services, endpoints, settings, warnings } = translation
  const operations = services.reduce((sum, { operations }) => sum + operations.length, 0)
  const counts = [
    counted(declarations.length, 'type'),
    ...(elements ? [counted(elements.length, 'element')] : []),
    `${counted(services.length, 'service')} with ${counted(operations, 'operation')}`,
  ]
  const [service] = keyedServices(translation).map(([key]) => `services${memberText(key)}`)
  const [options = "{ baseUrl, soap: '/path' }"] = endpoints.map(([name]) => `endpoints${memberText(name)}`)
  const { callbacks = [], hasSessions } = services[0] ?? {}
  const transport = callbacks.length > 0 ? 'tcp: { port: 808 }' : "soap: '/soap'"
  const hosted = [
    'To serve it: app.register(formats, settings)',
    `             app.register(service, { ...${service?.replace('services', 'hosts')}, handlers })`,
  ]
  const next =
    settings && service
      ? hosted
      : service
        ? [
            `To call it:  createClient(${service}, ${options})`,
            `To serve it: app.register(service, { contract: ${service}, handlers, ${transport}${hasSessions ? ', session: {}' : ''} })`,
          ]
        : (elements ?? [])
            .slice(0, 1)
            .map(({ key }) => `To read a document: codec(xmlFormat, elements${memberText(key)}).decode(text)`)
  return [`Wrote ${out}: ${counts.join(', ')}; ${counted(warnings.length, 'warning')}.`, ...next, ...advice].join('\n')
}

function argumentsOf(
  given: string[],
): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> {
  try {
    return parseArgs({ args: given, options: OPTIONS, allowPositionals: true })
  } catch (error) {
    throw new ImportError(`${messageOf(error).split('. ')[0]}; see --help`)
  }
}

async function run(given: string[], terminal: Terminal): Promise<void> {
  const { values, positionals } = argumentsOf(given)
  if (values.help) return terminal.log(HELP)
  const [command, ...entries] = positionals
  const [entry, stray] = entries
  const {
    out,
    handlers,
    typebox = '0.34',
    'allow-origin': origins = [],
    dates,
    exact,
    source: sources,
    define,
    charset,
  } = values
  if (command !== 'import' || entry === undefined || (stray !== undefined && !isCsharp(entry)) || out === undefined)
    throw new ImportError(`expected import, one file or URL, and --out\n\n${HELP}`)
  if (!/^(0(\.34)?|1(\.x)?)$/.test(typebox)) throw new ImportError('--typebox must be 0.34 or 1')
  const wrong = origins.find((origin) => !/^https?:\/\//.test(origin) || !URL.canParse(origin))
  if (wrong !== undefined) throw new ImportError(`--allow-origin must be like https://example.org, found ${wrong}`)
  if (charset !== undefined && !isKnownCharset(charset)) throw new ImportError(`--charset does not know ${charset}`)
  if ((sources ?? define ?? charset) !== undefined && !isCsharp(entry))
    throw new ImportError('--source, --define and --charset are only for C#')
  const [isTyped, areStubsTyped] = [isTypeScript(out), handlers !== undefined && isTypeScript(handlers)]
  if (handlers !== undefined && (existsSync(handlers) || resolve(handlers) === resolve(out)))
    throw new ImportError(`${handlers} is there already, and may have your code in it`)

  const operations = values.operations?.split(',').map((name) => name.trim())
  const translation = isCsharp(entry)
    ? await translateCsharp(entries, { operations, dates, sources, define, charset })
    : translate(await loadSources(entry, origins), { operations, dates, exact })
  // Neither a folder of this machine nor a key in a URL belongs in the module.
  const source = basename(addressOf(entry).pathname)
  await replaceFile(out, moduleText(translation, { source, isTyped, typebox: typebox.startsWith('1') ? 1 : 0 }))
  if (handlers !== undefined) {
    const path = relative(dirname(handlers), out).split(sep).join('/').replace(/ts$/, 'js')
    await replaceFile(handlers, stubsText(translation, path.startsWith('../') ? path : `./${path}`, areStubsTyped))
  }
  for (const warning of translation.warnings) terminal.error(printable(`warning: ${warning}`))
  terminal.log(printable(summaryOf(translation, out, exact || isCsharp(entry) ? [] : [USE_EXACT])))
}

/** Runs the command with these arguments, and gives its exit status. */
export async function main(given: string[], terminal: Terminal): Promise<number> {
  try {
    await run(given, terminal)
    return 0
  } catch (error) {
    const isTooDeep = error instanceof RangeError && error.message.includes('call stack')
    if (!isTooDeep && !(error instanceof ImportError)) throw error
    const cause = isTooDeep ? 'the definitions refer to each other in too long a chain' : messageOf(error)
    terminal.error(printable(`error: ${cause}`))
    return 1
  }
}

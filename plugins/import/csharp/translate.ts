// From C# source to all that a module has.
import { ImportError } from '../load/document.js'
import type { TranslateOptions } from '../translate.js'
import type { Translation } from '../translation.js'
import { PRELUDE } from './model/library.js'
import { Program, type ClrType } from './model/program.js'
import { Reflection } from './model/reflection.js'
import { Contracts, isInEntry } from './services/contracts.js'
import { Hosts } from './services/hosting.js'
import { formatSettingsOf, isOnWeb, serviceOf, type HostedContract, type ServiceContext } from './services/services.js'
import { readDeclarations } from './source/declarations.js'
import { emptyFile, sourceFileOf, type ReadOptions } from './source/files.js'
import { csharpParser } from './source/grammar.js'
import { FileFinder } from './source/projects.js'
import { DataContracts } from './types/data-contracts.js'
import { XmlSerializerTypes } from './types/xml-serializer.js'

/** What is imported, and how the files are read. */
export interface CsharpOptions extends TranslateOptions, ReadOptions {
  /** More files, projects or folders that define types. */
  sources?: string[]
}

/** Declares the entries' types that are marked as contracts. With `isAll`, it declares every public type. */
function declareTypes({ reflection, data, xml }: ServiceContext, isAll: boolean): void {
  const { program } = reflection
  const has = (type: ClrType, ...names: string[]): boolean =>
    names.some((name) => reflection.attributesOf(type, name).length > 0)
  for (const definition of program.definitions) {
    const [type, { parts }] = [program.open(definition), definition]
    if (type.args.length > 0 || parts[0].kind === 'interface' || !isInEntry(type)) continue
    const modifiers = parts.flatMap((part) => part.modifiers)
    if (has(type, 'DataContract', 'CollectionDataContract')) data.declared(type)
    else if (!isAll || !modifiers.includes('public') || modifiers.includes('static') || reflection.collectionOf(type))
      continue
    else if (has(type, 'XmlRoot', 'XmlType')) xml.declared(type, '')
    else data.declared(type)
  }
}

function selected(all: HostedContract[], operations: string[] | undefined): HostedContract[] {
  if (!operations) return all
  const known = new Set(all.flatMap(({ methods }) => methods.map(({ name }) => name)))
  const unknown = operations.find((name) => !known.has(name))
  if (unknown !== undefined)
    throw new ImportError(`there is no operation ${unknown}; there are ${[...known].join(', ') || 'none'}`)
  return all
    .map((each) => ({
      ...each,
      // The operations that are left out may be the ones that show it.
      hosting: { ...each.hosting, web: { ...each.hosting.web, isDeclared: isOnWeb(each) } },
      methods: each.methods.filter(({ name }) => operations.includes(name)),
    }))
    .filter(({ methods }) => methods.length > 0)
}

/** Translates the services and the data contracts of the entries: `.cs` files, projects or folders. */
export async function translateCsharp(entries: string[], options: CsharpOptions): Promise<Translation> {
  const { operations, dates = false, sources = [] } = options
  const finder = new FileFinder()
  for (const entry of entries) finder.add(entry, true)
  if (finder.sources.size === 0) throw new ImportError(`${entries.join(', ')} has no .cs file`)
  for (const source of sources) finder.add(source, false)

  const [parser, prelude] = [await csharpParser(), emptyFile('.NET')]
  readDeclarations(parser, PRELUDE, prelude)
  const files = [...finder.sources.values()].map((found) => sourceFileOf(found, parser, options))
  const reflection = new Reflection(new Program(files, prelude))
  for (const file of files.filter(({ isEntry, mayHaveContracts }) => isEntry && mayHaveContracts)) reflection.use(file)

  const [contracts, hosts] = [new Contracts(reflection), new Hosts([...finder.hosting.values()], options, reflection)]
  const found = contracts.ofEntries().map((contract) => ({
    contract,
    methods: contracts.methodsOf(contract),
    callbacks: contracts.callbacksOf(contract),
    hosting: hosts.of(contract),
  }))
  const hosted = selected(
    found.filter(({ methods }) => methods.length > 0),
    operations,
  ).sort((a, b) => Number(isOnWeb(b)) - Number(isOnWeb(a)))
  const context: ServiceContext = {
    reflection,
    data: new DataContracts(reflection, dates),
    xml: new XmlSerializerTypes(reflection, dates),
    script: new XmlSerializerTypes(reflection, dates, true),
    settings: formatSettingsOf(hosted[0]?.hosting.web ?? { path: '', automatic: false }),
  }
  if (!operations) declareTypes(context, hosted.length === 0)
  const services = hosted.map((each) => serviceOf(each, context))
  const declarations = reflection.finish()
  if (declarations.length + services.length === 0)
    throw new ImportError(
      [`${entries.join(', ')} has no service and no public type`, ...reflection.warnings].join('\n'),
    )
  return {
    declarations,
    services,
    endpoints: [],
    settings: context.settings,
    warnings: [...finder.warnings, ...reflection.warnings],
  }
}

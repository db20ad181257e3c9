// The text of the module, and of its handlers' stubs.
import { Code, block, comment, entry, keyText, literal, memberText, quoted } from './code.js'
import { Identifiers, nameAll, ordered } from './order.js'
import { SchemaPrinter } from './schemas.js'
import { typeDeclaration } from './types.js'
import type { Property } from '../shapes.js'
import type { ImportedOperation, ImportedService, Translation } from '../translation.js'
import { largeDeclarations, namedSchemaText } from './large.js'

const TYPES = ['Static', 'TSchema', 'TUnsafe']

/** How a module is written. */
export interface PrintOptions {
  /** The entry, as the first line names it. */
  source: string
  isTyped: boolean
  /** The major version of TypeBox. */
  typebox: 0 | 1
}

/** The services by their keys in `services`. Port types of two namespaces may share a name. */
export function keyedServices({ services }: Translation): [key: string, service: ImportedService][] {
  const taken = new Set<string>()
  return services.map((service) => {
    const { name, key: wished = name } = service
    let key = wished
    for (let count = 2; taken.has(key); count++) key = wished + count
    taken.add(key)
    return [key, service]
  })
}

function operationText(
  { name, doc, web, input, output, faults, soap, headers, replyHeaders }: ImportedOperation,
  printer: SchemaPrinter,
): string {
  const named = (properties: Property[]): Code | undefined =>
    properties.length > 0 ? new Code(printer.properties(properties)) : undefined
  const definition = {
    ...web,
    input: input && new Code(printer.schema(input)),
    output: output && new Code(printer.schema(output.shape, output.optional)),
    faults: Object.fromEntries(
      faults.map(({ name, detail, ...rest }) => [name, { detail: new Code(printer.schema(detail)), ...rest }]),
    ),
    soap: { ...soap, headers: named(headers), replyHeaders: named(replyHeaders) },
  }
  return comment(doc) + entry(name, literal(printer.withConstants(definition)))
}

function importsOf(used: Set<string>, { isTyped, typebox }: PrintOptions, needsWcf: boolean): string[] {
  const [ofTypeBox, ours] = typebox === 1 ? ['typebox', 'typebox'] : ['@sinclair/typebox', 'schemas']
  const types = TYPES.filter((name) => isTyped && used.has(name)).map((name) => `type ${name}`)
  const from = (names: string[], path: string): string[] =>
    names.length > 0 ? [`import ${block('{', names, '}')} from '${path}'`] : []
  const vocabulary = [...used].filter((name) => name !== 'Type' && !TYPES.includes(name)).sort()
  return [
    ...from([...(used.has('Type') ? ['Type'] : []), ...types], ofTypeBox),
    // This path loads no Fastify, so a browser can import the module too.
    ...from(needsWcf ? ['wcf'] : [], 'fastify-formats/client'),
    ...from(vocabulary, `fastify-formats/${ours}`),
  ]
}

/** The module. */
export function moduleText(translation: Translation, options: PrintOptions): string {
  const identifiers = new Identifiers()
  nameAll(translation.declarations, identifiers)
  const { order, recursive } = ordered(translation.declarations)
  const large = largeDeclarations(order, translation)
  const printer = new SchemaPrinter(identifiers, options.isTyped)

  const declarations = order.map((declaration) => {
    const { name, doc, shape } = declaration
    const [value, isLarge] = [printer.schema(shape), options.isTyped && large.has(declaration)]
    printer.defined.add(declaration)
    if (isLarge && shape.kind === 'variants') {
      printer.used.add('TUnsafe')
      return `${comment(doc)}export const ${name}: TUnsafe<${name}> = ${value} as never\n${typeDeclaration(declaration)}`
    }
    const schema = isLarge
      ? namedSchemaText(declaration, value, identifiers)
      : `${comment(doc)}export const ${name} = ${value}`
    if (!options.isTyped) return schema
    if (recursive.has(declaration)) return `${schema}\n${typeDeclaration(declaration)}`
    printer.used.add('Static')
    return `${schema}\nexport type ${name} = Static<typeof ${name}>`
  })

  const operationsText = (operations: ImportedOperation[]): Code =>
    new Code(
      block(
        '{',
        operations.map((operation) => operationText(operation, printer)),
        '}',
      ),
    )
  const services = keyedServices(translation).map(([key, { name, namespace, doc, operations, callbacks }]) => {
    const definition = {
      name,
      namespace,
      operations: operationsText(operations),
      callbacks: callbacks?.length ? operationsText(callbacks) : undefined,
    }
    return comment(doc) + entry(key, printer.call('defineService', [], definition))
  })
  const { elements, settings } = translation
  const endpoints = new Map(translation.endpoints.map(([name, each]) => [name, entry(name, literal(each))]))
  const hosts = keyedServices(translation).flatMap(([key, { options: own, hasSessions }]) => {
    const [contract, session] = [new Code(`services${memberText(key)}`), hasSessions ? new Code('{}') : undefined]
    return (own ?? session) ? entry(key, literal({ contract, ...own, session })) : []
  })
  const table = (name: string, doc: string, text: string): string => `${comment(doc)}export const ${name} = ${text}`
  const constant = (items: string[]): string => block('{', items, '}') + (options.isTyped ? ' as const' : '')
  const given = Object.entries(settings ?? {}).map(([key, value]) => entry(key, literal(value)))
  const tables = [
    elements &&
      table(
        'elements',
        'The global elements, by local name. Each is the schema of a whole document.',
        printer.properties(elements),
      ),
    table('services', 'A contract for each service, to serve or to call.', block('{', services, '}')),
    endpoints.size > 0 &&
      table('endpoints', "Each port's options for `createClient`.", constant([...endpoints.values()])),
    settings && table('settings', 'The settings to register the suite with.', constant(['...wcf()', ...given])),
    hosts.length > 0 &&
      table('hosts', 'The options to register each service with, beside its handlers.', constant(hosts)),
  ]
  const head = [
    `// Imported from ${quoted(options.source)} by fastify-formats. It is yours to edit.`,
    ...importsOf(printer.used, options, settings !== undefined),
  ]
  const constants = [...printer.namespaces].map(([uri, name]) => `const ${name} = ${quoted(uri)}`)
  return `${[head.join('\n'), constants.join('\n'), ...declarations, ...tables].filter(Boolean).join('\n\n')}\n`
}

/** A handler for each operation, which says that it is not written yet. `path` is the module's, as an import has it. */
export function stubsText(translation: Translation, path: string, isTyped: boolean): string {
  const identifiers = new Identifiers()
  const tables = keyedServices(translation).map(([key, { operations }]) => {
    const stubs = operations.map(({ name, doc, input }) => {
      const body = `  throw new Error(${quoted(`${name} is not written yet`)})`
      return `${comment(doc)}async ${keyText(name)}(${input ? '_input' : ''}) {\n${body}\n}`
    })
    const name = identifiers.take(`${key}Handlers`).replace(/^./, (first) => first.toLowerCase())
    return `export const ${name}${isTyped ? `: Handlers<(typeof services)[${quoted(key)}]>` : ''} = ${block('{', stubs, '}')}`
  })
  const imports = [
    "import type { Handlers } from 'fastify-formats/service'",
    `import type { services } from ${quoted(path)}`,
  ]
  return `${[...(isTyped ? [imports.join('\n')] : []), ...tables].join('\n\n')}\n`
}

// What web.config, app.config, `.svc` and `.asmx` files and routes say of a service.
import { readFileSync } from 'node:fs'
import { basename, dirname, relative, sep } from 'node:path'
import { ImportError, attributeOf, childrenOf, descendantsOf, parseDocument, type Node } from '../../load/document.js'
import type { Reflection } from '../model/reflection.js'
import { textOf, type ReadOptions } from '../source/files.js'
import { locate, shownPath, type FoundFile } from '../source/projects.js'
import { fullNameOf, type ServiceContract } from './contracts.js'

/** The settings of a web endpoint. */
export interface WebEndpoint {
  path: string
  automatic: boolean
  format?: string
  bodyStyle?: string
  jsonp?: boolean
  script?: 'wcf' | 'asmx'
}

/** Where a service is. A path is `''` if nothing tells it. */
export interface Hosting {
  /** The path of the `.svc` file, or of the base address. */
  base: string
  /** The settings that a web endpoint has. `isDeclared` is false if only the operations can tell that it has one. */
  web: WebEndpoint & { isDeclared: boolean }
  soap?: string
}

/** A class that is served at a path. */
interface Activation {
  service: string
  path: string
  factory: string
  /** Its project's folder. */
  folder: string
}

interface Configuration {
  folder: string
  model: Node
}

const isOn = (node: Node | undefined, name: string): boolean => attributeOf(node, name)?.toLowerCase() === 'true'
const named = (nodes: Node[], name = ''): Node | undefined =>
  nodes.find((each) => (attributeOf(each, 'name') ?? '') === name)
/** A type's name in a file has `+` for nesting, and may have its assembly. */
const typeIn = (text = ''): string => (text.split(',')[0] as string).trim().replaceAll('+', '.')

/** The path of an address that is absolute, or relative to `base`. */
function pathOf(address: string, base = ''): string {
  const [, absolute] = /^[\w.]+:\/\/[^/]*(.*)/.exec(address) ?? []
  return `/${absolute ?? `${base}/${address.replace(/^~/, '')}`}`.replace(/\/+/g, '/').replace(/\/$/, '')
}

/** Reads the files that host services. */
export class Hosts {
  readonly #reflection: Reflection
  readonly #configurations: Configuration[] = []
  readonly #activations: Activation[] = []

  constructor(files: FoundFile[], options: ReadOptions, reflection: Reflection) {
    this.#reflection = reflection
    for (const file of files.filter(({ path }) => /\.config$/i.test(path))) this.#readConfiguration(file)
    for (const file of files.filter(({ path }) => !/\.config$/i.test(path))) {
      const directive = /<%@\s*(?:ServiceHost|WebService)\b([^]*?)%>/i.exec(textOf(file, options))?.[1] ?? ''
      const value = (name: string): string =>
        new RegExp(`\\b(?:${name})\\s*=\\s*["']([^"']*)`, 'i').exec(directive)?.[1] ?? ''
      const folder = file.project.folder || dirname(file.path)
      const path = pathOf(relative(folder, file.path).split(sep).join('/'))
      this.#activations.push({ service: typeIn(value('Service|Class')), path, factory: value('Factory'), folder })
    }
    for (const { routes, types, project } of reflection.program.files)
      for (const { path, factory, service } of routes) {
        const type = types[0] && reflection.program.resolve(service, { scope: types[0].scope })
        if (type) this.#activations.push({ service: fullNameOf(type), path: pathOf(path), factory, folder: project })
      }
  }

  #readConfiguration({ path, isEntry }: FoundFile): void {
    const read = (file: string): Node => parseDocument(readFileSync(file), shownPath(file))
    const folder = dirname(path)
    // A section may be in a file of its own.
    const included = (node: Node): Node => {
      const source = attributeOf(node, 'configSource')
      const file = source && locate(folder, source)
      if (source && !file)
        this.#reflection.warn({ file: { path: node.file }, line: node.line }, `${source} is not found`)
      return file ? read(file) : node
    }
    try {
      for (const model of descendantsOf(read(path), 'system.serviceModel')) {
        model.children = model.children.map(included)
        this.#configurations.push({ folder, model })
        for (const add of childrenOf(descendantsOf(model, 'serviceActivations')[0], 'add')) {
          const [service, address = '', factory = ''] = ['service', 'relativeAddress', 'factory'].map((name) =>
            attributeOf(add, name),
          )
          this.#activations.push({ service: typeIn(service), path: pathOf(address), factory, folder })
        }
      }
    } catch (error) {
      if (!(error instanceof ImportError)) throw error
      if (isEntry) this.#reflection.warnings.add(`${error.message}, so its settings are not imported`)
    }
  }

  of(contract: ServiceContract): Hosting {
    const reflection = this.#reflection
    const stated = (type: ServiceContract['type'], name: string): string =>
      reflection.attributesOf(type, name)[0]?.text('ConfigurationName') ?? fullNameOf(type)
    const contractName = stated(contract.type, 'ServiceContract')
    const classes = contract.classes.map((type) => stated(type, 'ServiceBehavior'))
    const endpointsOf = (service: Node | undefined): Node[] =>
      childrenOf(service, 'endpoint').filter((each) => typeIn(attributeOf(each, 'contract')) === contractName)
    const services = this.#configurations.flatMap((each) =>
      descendantsOf(each.model, 'service').map((node) => ({ ...each, node })),
    )
    const service =
      services.find(({ node }) => endpointsOf(node).length > 0) ??
      services.find(({ node }) => classes.includes(typeIn(attributeOf(node, 'name'))))
    const names = [typeIn(attributeOf(service?.node, 'name')), ...contract.classes.map(fullNameOf)].filter(Boolean)
    const activation = this.#activations.find((each) => names.includes(each.service))
    if (contract.isAsmx) return this.#ofAsmx(contract, activation)

    const { file } = reflection.syntaxOf(contract.classes[0] ?? contract.type).scope
    const folder = activation?.folder ?? file.project
    const model = (service ?? this.#configurations.find((each) => folder === '' || each.folder === folder))?.model
    const addresses = descendantsOf(service?.node, 'add').map((each) => attributeOf(each, 'baseAddress') ?? '')
    const base = activation?.path ?? pathOf(addresses.find((each) => /^http/i.test(each)) ?? '')
    const endpoints = endpointsOf(service?.node)
    const bindingOf = (node: Node): string =>
      `${attributeOf(node, 'binding') ?? ''} ${attributeOf(node, 'kind') ?? ''}`.trim()
    const isWeb = (node: Node): boolean =>
      /\bweb(Http|Script)/.test(bindingOf(node)) || this.#behaviorOf(model, node) !== undefined
    const webs = endpoints.filter((node) => isWeb(node) && !/^(basic|ws|net)/.test(bindingOf(node)))
    const soaps = endpoints.filter((node) => !webs.includes(node) && /Http|^custom/.test(bindingOf(node)))
    for (const node of endpoints) {
      const address = attributeOf(node, 'address') ?? ''
      const first = [webs, soaps].find((all) => all.includes(node))?.[0]
      const warn = (message: string): void => reflection.warn({ file: { path: node.file }, line: node.line }, message)
      if (!first)
        warn(
          `the ${bindingOf(node)} endpoint is not imported${/netTcp/.test(bindingOf(node)) ? '; add the option tcp' : ''}`,
        )
      else if (pathOf(address, base) !== pathOf(attributeOf(first, 'address') ?? '', base))
        warn(`the second address "${address}" is not imported`)
      const binding = this.#bindingOf(model, node)
      const credentials = [...descendantsOf(binding, 'transport'), ...descendantsOf(binding, 'message')]
      if (credentials.some((each) => (attributeOf(each, 'clientCredentialType') ?? 'None') !== 'None'))
        warn("the binding's credentials are not imported, so the service is open until you guard it")
    }
    const mapping = descendantsOf(descendantsOf(model, 'protocolMapping')[0], 'add').find((each) =>
      /^http/.test(attributeOf(each, 'scheme') ?? ''),
    )
    const isDefaultWeb =
      endpoints.length === 0 &&
      (/Web(Script)?ServiceHost/.test(activation?.factory ?? '') ||
        (mapping !== undefined && bindingOf(mapping) === 'webHttpBinding'))
    const web = this.#webOf(model, webs[0], /WebScript/.test(activation?.factory ?? ''))
    return {
      base,
      web: {
        ...web,
        path: pathOf(attributeOf(webs[0], 'address') ?? '', base),
        isDeclared: webs.length > 0 || isDefaultWeb,
      },
      soap: soaps[0] && pathOf(attributeOf(soaps[0], 'address') ?? '', base),
    }
  }

  #ofAsmx({ type }: ServiceContract, activation: Activation | undefined): Hosting {
    const reflection = this.#reflection
    const own = basename(reflection.syntaxOf(type).file.path).replace(/\.cs$/i, '')
    const isPage = /\.aspx$/i.test(own)
    const path = activation?.path ?? (/\.as[mp]x$/i.test(own) ? `/${own}` : `/${type.name}.asmx`)
    const isDeclared = isPage || reflection.attributesOf(type, 'ScriptService').length > 0
    return { base: path, soap: isPage ? undefined : path, web: { path, isDeclared, automatic: false, script: 'asmx' } }
  }

  /** The `webHttp` or `enableWebScript` of an endpoint's behavior. A behavior with no name is the default. */
  #behaviorOf(model: Node | undefined, endpoint: Node | undefined): Node | undefined {
    const behaviors = childrenOf(descendantsOf(model, 'endpointBehaviors')[0], 'behavior')
    return childrenOf(named(behaviors, attributeOf(endpoint, 'behaviorConfiguration')), 'webHttp', 'enableWebScript')[0]
  }

  #bindingOf(model: Node | undefined, endpoint: Node | undefined): Node | undefined {
    const [kind] = childrenOf(childrenOf(model, 'bindings')[0], attributeOf(endpoint, 'binding') ?? 'webHttpBinding')
    return named(childrenOf(kind, 'binding'), attributeOf(endpoint, 'bindingConfiguration'))
  }

  #webOf(model: Node | undefined, endpoint: Node | undefined, hasScriptFactory: boolean): Omit<WebEndpoint, 'path'> {
    const kind = endpoint ? attributeOf(endpoint, 'kind') : hasScriptFactory ? 'webScriptEndpoint' : 'webHttpEndpoint'
    const [section] = childrenOf(childrenOf(model, 'standardEndpoints')[0], kind ?? '')
    const behavior = this.#behaviorOf(model, endpoint)
    const nodes = [
      behavior,
      named(childrenOf(section, 'standardEndpoint'), attributeOf(endpoint, 'endpointConfiguration')),
      this.#bindingOf(model, endpoint),
    ]
    const value = (name: string): string | undefined => nodes.map((node) => attributeOf(node, name)).find(Boolean)
    return {
      automatic: nodes.some((node) => isOn(node, 'automaticFormatSelectionEnabled')),
      format: value('defaultOutgoingResponseFormat'),
      bodyStyle: value('defaultBodyStyle'),
      jsonp: nodes.some((node) => isOn(node, 'crossDomainScriptAccessEnabled')) || undefined,
      script: behavior?.local === 'enableWebScript' || kind === 'webScriptEndpoint' ? 'wcf' : undefined,
    }
  }
}

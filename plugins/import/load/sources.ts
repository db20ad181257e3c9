// Finds all the schemas and WSDLs that an entry brings in.
import { open } from 'node:fs/promises'
import { SOAP_ENCODING, XML_NAMESPACE, XSD } from '../../formats/xml/syntax/names.js'
import { ImportError, attributeOf, childrenOf, errorAt, parseDocument, type Node } from './document.js'
import { Fetcher, addressOf } from './fetching.js'
import { isWellKnown } from './well-known.js'

/** The namespace of WSDL 1.1. */
export const WSDL = 'http://schemas.xmlsoap.org/wsdl/'

/** Schemas import these without needing a document for them. */
const KNOWN = new Set([XML_NAMESPACE, XSD, WSDL, SOAP_ENCODING])
const SNIFFED = 2 ** 16

/** The roots of an import's documents, the entry's first. */
export interface Sources {
  schemas: Node[]
  definitions: Node[]
}

/** An import or an include, and the address of its document. */
interface Link {
  node: Node
  from: URL
}

/** The namespace that the document of a node defines things in. */
export function targetOf(node: Node): string {
  const isRoot = node.local === 'schema' || !node.parent
  return isRoot ? (attributeOf(node, 'targetNamespace') ?? '') : targetOf(node.parent as Node)
}

const locationOf = (node: Node): string | undefined =>
  attributeOf(node, 'schemaLocation') || attributeOf(node, 'location')
const wantedBy = (node: Node): string =>
  node.local === 'import' ? (attributeOf(node, 'namespace') ?? '') : targetOf(node)

async function startOf(url: URL): Promise<string> {
  const file = await open(url)
  const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(SNIFFED) }).finally(() => file.close())
  // Dropping zeros makes UTF-16 searchable too.
  return buffer.toString('utf8', 0, bytesRead).replaceAll('\0', '')
}

class Loader {
  readonly sources: Sources = { schemas: [], definitions: [] }
  readonly #fetcher: Fetcher
  readonly #loaded = new Set<string>()
  readonly #links: Link[] = []

  constructor(fetcher: Fetcher) {
    this.#fetcher = fetcher
  }

  async loadAll(entry: URL): Promise<void> {
    if (!(await this.#load(entry))) throw new ImportError(`there is no file ${this.#fetcher.nameOf(entry)}`)
    // A search comes last, since what it looks for may yet arrive by its address.
    const unfound: Link[] = []
    while (this.#links.length + unfound.length > 0) {
      const link = this.#links.shift()
      if (!link) await this.#search(unfound.shift() as Link)
      else if (!(await this.#follow(link))) unfound.push(link)
    }
  }

  async #follow({ node, from }: Link): Promise<boolean> {
    // Mono imports XML Schema's own namespace, from an address that gives its help page.
    if (node.local === 'import' && wantedBy(node) === XSD) return true
    const location = locationOf(node)?.replaceAll('\\', '/')
    const url = location !== undefined && URL.canParse(location, from.href) ? new URL(location, from) : undefined
    return url !== undefined && this.#fetcher.allows(url, from) && this.#load(url, node)
  }

  async #load(address: URL, link?: Node, accepts?: (root: Node) => boolean): Promise<boolean> {
    const includedIn = link && link.local !== 'import' ? targetOf(link) : ''
    const keyOf = (url: URL, namespace: string): string =>
      `${url.protocol === 'file:' ? url.pathname : url.href} ${namespace}`
    if (this.#loaded.has(keyOf(address, link ? wantedBy(link) : ''))) return true
    const fetched = await this.#fetcher.fetch(address)
    if (!fetched) return false
    const { url, bytes, charset } = fetched
    const root = parseDocument(bytes, this.#fetcher.nameOf(url), { includedIn, charset })
    if (accepts?.(root) === false) return false
    const isNew = !this.#loaded.has(keyOf(address, targetOf(root)))
    for (const namespace of [targetOf(root), ...(link ? [wantedBy(link)] : [])])
      this.#loaded.add(keyOf(address, namespace))
    if (isNew) this.#add(root, url)
    return true
  }

  #add(root: Node, from: URL): void {
    if (root.local === 'schema' && root.namespace === XSD) this.sources.schemas.push(root)
    else if (root.local === 'definitions' && root.namespace === WSDL) {
      this.sources.definitions.push(root)
      const schemas = childrenOf(root, 'types').flatMap(({ children }) =>
        children.filter(({ local }) => local === 'schema'),
      )
      for (const schema of schemas) this.#add(schema, from)
    } else throw errorAt(root, `expected a WSDL 1.1 or an XML Schema, found <${root.local}> in "${root.namespace}"`)
    for (const node of childrenOf(root, 'import', 'include', 'redefine', 'override')) this.#links.push({ node, from })
  }

  /** Among the files beside the entry: the one that has the location's last name, or else those of the namespace. */
  async #search({ node, from }: Link): Promise<void> {
    const [namespace, location] = [wantedBy(node), locationOf(node)]
    const { schemas, definitions } = this.sources
    const isImport = node.local === 'import'
    const others =
      node.namespace === WSDL ? [...definitions, ...schemas].filter((root) => root.file !== node.file) : schemas
    if (isImport && (KNOWN.has(namespace) || others.some((root) => targetOf(root) === namespace))) return
    const siblings = from.protocol === 'file:' ? await this.#fetcher.siblings() : []
    const fits = (root: Node): boolean =>
      targetOf(root) === namespace &&
      (root.local === 'schema' || (node.namespace === WSDL && root.local === 'definitions'))
    const last = location?.split(/[/\\]/).at(-1)
    const namesake = siblings.find((url) => decodeURIComponent(url.pathname).split('/').at(-1) === last)
    if (namesake && (await this.#load(namesake, node, fits))) return
    let isFound = false
    for (const url of siblings) {
      if (url.href === from.href || (await this.#fetcher.sizeOf(url)) === undefined) continue
      const start = await startOf(url)
      const stated = /^\s*[^\s<]{0,3}</.test(start)
        ? /\stargetNamespace\s*=\s*["']([^"']*)/.exec(start)?.[1]
        : undefined
      if (stated === namespace && (await this.#load(url, node, fits))) isFound = true
    }
    // An import with no location needs a document only if something in it is used.
    if (isFound || location === undefined || (isImport && isWellKnown(namespace))) return
    const advice = /^https?:/i.test(location) ? '; save it beside the entry, or see --allow-origin' : ''
    throw errorAt(node, `cannot find "${location}", the ${node.local} of the namespace "${namespace}"${advice}`)
  }
}

/** Loads a file or a URL, and all that it imports. The network is used only for the entry's origin and for `origins`. */
export async function loadSources(entry: string, origins: string[]): Promise<Sources> {
  const address = addressOf(entry)
  const loader = new Loader(new Fetcher(address, origins))
  await loader.loadAll(address)
  return loader.sources
}

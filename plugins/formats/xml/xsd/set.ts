// A set of XML Schema documents, one for each namespace, as it is being written.
import { cached } from '../../../../schemas/values/objects.js'
import { escapeAttribute } from '../syntax/escape.js'
import { XML_NAMESPACE, XSD, type Name } from '../syntax/names.js'

/** Each kind of global definition has names of its own. */
export type Kind = 'type' | 'element' | 'attribute' | 'group'

interface Document {
  definitions: Map<string, string>
  imports: Set<string>
  abstract: Set<string>
}

function named(attribute: string, value: string | undefined): string {
  return value ? ` ${attribute}="${escapeAttribute(value)}"` : ''
}

/** The schemas of several namespaces, which import each other. */
export class XsdSet {
  readonly #documents = new Map<string, Document>()
  readonly #prefixes = new Map([
    [XSD, 'xs'],
    [XML_NAMESPACE, 'xml'],
  ])

  /** The first is the one that was used first. */
  get namespaces(): string[] {
    return [...this.#documents.keys()]
  }

  /** A name as the document for the namespace `from` writes it. */
  refer({ local, namespace }: Name, from: string): string {
    if (namespace !== XSD && namespace !== from) this.#document(from).imports.add(namespace)
    return namespace === '' ? local : `${this.prefixOf(namespace)}:${local}`
  }

  /** Makes one document bring in all the others. A variant's type is named only in instances, so nothing else would. */
  importAll(from: string): void {
    for (const namespace of this.namespaces) if (namespace !== from) this.#document(from).imports.add(namespace)
  }

  prefixOf(namespace: string): string {
    return cached(this.#prefixes, namespace, () => `s${this.#prefixes.size - 1}`)
  }

  /** The attributes that bind these namespaces' prefixes. */
  declarations(namespaces: string[]): string {
    const declared = namespaces.filter((each) => each !== '' && each !== XML_NAMESPACE)
    return declared.map((each) => named(`xmlns:${this.prefixOf(each)}`, each)).join('')
  }

  get(kind: Kind, { local, namespace }: Name): string | undefined {
    return this.#document(namespace).definitions.get(`${kind} ${local}`)
  }

  set(kind: Kind, { local, namespace }: Name, definition: string): void {
    this.#document(namespace).definitions.set(`${kind} ${local}`, definition)
  }

  /** Makes a complex type one that no element can have itself. It may not have been defined yet. */
  markAbstract({ local, namespace }: Name): void {
    this.#document(namespace).abstract.add(`type ${local}`)
  }

  /** Takes the name, or the name with a number if it is in use. */
  reserve(kind: Kind, wished: Name): Name {
    let name = wished
    for (let count = 2; this.get(kind, name) !== undefined; count++) name = { ...wished, local: wished.local + count }
    this.set(kind, name, '')
    return name
  }

  /** `locate` gives the address of another namespace's document; a WSDL, which holds them all, gives none. */
  write(namespace: string, locate?: (namespace: string) => string): string {
    const { definitions, imports, abstract } = this.#document(namespace)
    const prefixes = this.declarations([namespace, ...imports])
    return [
      `<xs:schema xmlns:xs="${XSD}"${prefixes}${named('targetNamespace', namespace)} elementFormDefault="qualified">`,
      ...[...imports].map(
        (each) => `  <xs:import${named('namespace', each)}${named('schemaLocation', locate?.(each))}/>`,
      ),
      ...[...definitions].map(
        ([key, text]) => `  ${abstract.has(key) ? text.replace(' ', ' abstract="true" ') : text}`,
      ),
      '</xs:schema>',
    ].join('\n')
  }

  #document(namespace: string): Document {
    return cached(this.#documents, namespace, () => ({
      definitions: new Map<string, string>(),
      imports: new Set<string>(),
      abstract: new Set<string>(),
    }))
  }
}

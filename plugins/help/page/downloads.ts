// The schema files that the help page links to.
import type { Contract } from '../../../schemas/contract/contract.js'
import type { Members } from '../../../schemas/values/objects.js'
import type { JsonOptions } from '../../formats/json/options.js'
import { rootOf } from '../../formats/xml/layout/arrange.js'
import type { XmlOptions } from '../../formats/xml/options.js'
import { declaredName } from '../../formats/xml/layout/type-names.js'
import { DECLARATION } from '../../formats/xml/write/document.js'
import { XsdWriter } from '../../formats/xml/xsd/writer.js'
import { Definitions } from '../schemas/definitions.js'
import { jsonSchemaFor } from '../schemas/json-schema.js'

/** One schema file. */
export interface Download {
  mediaType: string
  text: string
}

/** The schema files of one help page, by name. */
export class Downloads {
  readonly files = new Map<string, Download>()

  /** Gives the file's name. */
  addJsonSchema(contract: Contract, options: JsonOptions): string[] {
    const $defs: Members = {}
    const definitions = new Definitions($defs, '#/$defs/')
    const schema = jsonSchemaFor(contract, options, { definitions, version: '3.1', inPlace: true })
    const whole = {
      $schema: 'https://json-schema.org/draft/2020-12/schema',
      ...schema,
      ...(Object.keys($defs).length > 0 && { $defs }),
    }
    const item = contract.kind === 'list' ? declaredName(contract.item).local : undefined
    return this.#add(
      declaredName(contract).local ?? (item ? `ArrayOf${item}` : 'schema'),
      'application/schema+json',
      (stem) => [[`${stem}.json`, JSON.stringify(whole, null, 2)]],
    )
  }

  /** Gives the files' names: the one to validate with, then those that it imports, one for each other namespace. */
  addXmlSchema(contract: Contract, options: XmlOptions): string[] {
    const root = rootOf(contract, options)
    const writer = new XsdWriter(options)
    writer.addRoots(root.options ?? [root])
    if (options.wrap) writer.addWrapper(options.wrap, root)
    const main = options.wrap ? '' : root.namespace
    writer.set.importAll(main)
    const namespaces = [...new Set([main, ...writer.set.namespaces])]
    return this.#add(root.local, 'application/xml', (stem) => {
      const locate = (namespace: string): string =>
        namespace === namespaces[0] ? `${stem}.xsd` : `${stem}.${namespaces.indexOf(namespace)}.xsd`
      return namespaces.map((namespace) => [
        locate(namespace),
        `${DECLARATION}\n${writer.set.write(namespace, locate)}\n`,
      ])
    })
  }

  /** Routes that share a contract share its files; another contract of the same name gets a number. */
  #add(name: string, mediaType: string, filesOf: (stem: string) => [name: string, text: string][]): string[] {
    for (let count = 1; ; count++) {
      const files = filesOf(name.replace(/\W/g, '_').slice(0, 60) + (count > 1 ? `-${count}` : ''))
      if (files.some(([file, text]) => (this.files.get(file)?.text ?? text) !== text)) continue
      for (const [file, text] of files) this.files.set(file, { mediaType, text })
      return files.map(([file]) => file)
    }
  }
}

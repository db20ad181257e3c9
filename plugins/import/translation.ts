// A module before it is code. Every kind of source gives one, and one printer writes it.
import { cached } from '../../schemas/values/objects.js'
import { rawXml, type Declaration, type Property, type Shape } from './shapes.js'

/** A fault, as `defineService` is to have it. */
export interface ImportedFault {
  name: string
  detail: Shape
  status?: number
  element?: object
  action?: string
}

/** An operation, as `defineService` is to have it. Its `soap` has only what differs from the defaults. */
export interface ImportedOperation {
  name: string
  doc?: string
  /** Its web form. */
  web?: { method: string; uriTemplate: string; bodyStyle?: string; formats?: object }
  input?: Shape
  output?: { shape: Shape; optional?: boolean }
  faults: ImportedFault[]
  soap: Record<string, unknown>
  headers: Property[]
  replyHeaders: Property[]
}

/** A service. */
export interface ImportedService {
  name: string
  namespace: string
  doc?: string
  /** Its key in `services`, if that is not its name. */
  key?: string
  operations: ImportedOperation[]
  /** The operations that the server calls on its client. */
  callbacks?: ImportedOperation[]
  /** It needs the option `session`. */
  hasSessions?: boolean
  /** The options that the service plugin needs beside the contract and the handlers. */
  options?: object
}

/** All that a module has. */
export interface Translation {
  declarations: Declaration[]
  /** Only XML Schema has these. */
  elements?: Property[]
  services: ImportedService[]
  endpoints: [name: string, options: object][]
  /** Set if the module needs `wcf()`: the settings that are given beside it. */
  settings?: object
  warnings: string[]
}

/** The named schemas of a module that is being made. */
export class Declarations {
  readonly #all = new Map<unknown, Declaration>()
  readonly #unbuilt: (() => void)[] = []

  /** The named schema for `key`. Its shape is built later, so that types can refer to each other. */
  declare(key: unknown, about: Pick<Declaration, 'wished' | 'rank' | 'doc'>, build: () => Shape): Declaration {
    return cached(this.#all, key, () => {
      const declaration = { ...about, name: about.wished, shape: rawXml() }
      this.#unbuilt.push(() => (declaration.shape = build()))
      return declaration
    })
  }

  /** Builds the shapes of all that has been declared. */
  finish(): Declaration[] {
    for (const build of this.#unbuilt) build()
    return [...this.#all.values()]
  }
}

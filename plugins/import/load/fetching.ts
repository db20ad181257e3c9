// Reads the documents of one import, from files or from the origins that are allowed, within bounds.
import { readFile, readdir, stat } from 'node:fs/promises'
import { dirname, relative, sep } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { collect } from '../../formats/collect.js'
import { messageOf } from '../../formats/errors.js'
import { charsetOf } from '../../formats/media-type.js'
import { ImportError } from './document.js'

const MOST = { bytes: 64 * 2 ** 20, documents: 2000, seconds: 60, redirects: 5 }

/** A document's bytes, and where they really came from. */
export interface Fetched {
  url: URL
  bytes: Uint8Array
  charset?: string
}

/** The address of a file or a URL as a user gives it. */
export const addressOf = (given: string): URL =>
  /^https?:\/\//i.test(given) && URL.canParse(given) ? new URL(given) : pathToFileURL(given)

/** All the reading of one import. */
export class Fetcher {
  readonly #entry: URL
  readonly #origins: Set<string>
  readonly #deadline = AbortSignal.timeout(MOST.seconds * 1000)
  #bytes = 0
  #documents = 0

  /** `origins` may be asked, beside the entry's own. */
  constructor(entry: URL, origins: string[]) {
    this.#entry = entry
    this.#origins = new Set([entry, ...origins.map((origin) => new URL(origin))].map(({ origin }) => origin))
  }

  /** How messages name a document. A URL loses its password. */
  nameOf(url: URL): string {
    if (url.protocol !== 'file:') return url.origin + url.pathname + url.search
    return relative(dirname(fileURLToPath(this.#entry)), fileURLToPath(url))
      .split(sep)
      .join('/')
  }

  /** Whether a document at `from` may name this address. A remote one never names a local file. */
  allows(url: URL, from: URL): boolean {
    if (url.protocol === 'file:') return from.protocol === 'file:' && url.host === ''
    return /^https?:$/.test(url.protocol) && this.#origins.has(url.origin)
  }

  /** The files beside a local entry, by name. */
  async siblings(): Promise<URL[]> {
    if (this.#entry.protocol !== 'file:') return []
    const folder = new URL('.', this.#entry)
    return (await readdir(folder)).sort().map((name) => new URL(`./${encodeURIComponent(name)}`, folder))
  }

  /** The size of a regular file, or `undefined` if there is none. */
  async sizeOf(url: URL): Promise<number | undefined> {
    const found = await stat(url).catch(() => undefined)
    return found?.isFile() ? found.size : undefined
  }

  /** The document, or `undefined` if it is a file that is not there. */
  async fetch(url: URL): Promise<Fetched | undefined> {
    if (++this.#documents > MOST.documents) throw new ImportError(`there are more than ${MOST.documents} documents`)
    if (url.protocol !== 'file:') return this.#download(url)
    const size = await this.sizeOf(url)
    if (size === undefined) return undefined
    this.#count(size)
    return { url, bytes: await readFile(url) }
  }

  #count(bytes: number): void {
    if ((this.#bytes += bytes) > MOST.bytes)
      throw new ImportError(`the documents are larger than ${MOST.bytes / 2 ** 20} MiB`)
  }

  async #download(first: URL): Promise<Fetched> {
    let url = first
    try {
      for (let hop = 0; hop <= MOST.redirects; hop++) {
        // `fetch` refuses these too, but it quotes them.
        if (url.username || url.password) throw new Error('a URL cannot have a password; save the documents as files')
        const { status, headers, body } = await fetch(url, { redirect: 'manual', signal: this.#deadline })
        const location = status >= 300 && status < 400 ? headers.get('location') : null
        if (status === 200) {
          let counted = 0
          const bytes = await collect(body ?? [], (size) => this.#count(-counted + (counted = size)))
          return { url, bytes, charset: charsetOf(headers.get('content-type') ?? '') }
        }
        await body?.cancel()
        if (location === null) throw new Error(`the status is ${status}`)
        const next = new URL(location, url)
        if (!this.allows(next, url))
          throw new Error(`it redirects to ${next.protocol}//${next.host}, which is not allowed; see --allow-origin`)
        url = next
      }
      throw new Error('it redirects too often')
    } catch (error) {
      const cause = error instanceof Error && error.cause ? error.cause : error
      throw new ImportError(`cannot fetch ${this.nameOf(url)}: ${messageOf(cause)}`)
    }
  }
}

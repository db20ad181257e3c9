// Under `rewriteUrl`, `app.routing` sets a request's `originalUrl`, calls the app's function, and then sets `url`.
import { Readable } from 'node:stream'

/** Stands for Node's request when a request is routed a second time. `rewriteUrl` has no effect on it. */
export class RoutedRequest extends Readable {
  readonly #firstUrl: string
  #isRewriting = false
  #isRouted = false
  #url: string
  #originalUrl: string

  /** The app's `rewriteUrl` is shown `firstUrl` again, and its result is dropped. */
  constructor(url: string, firstUrl: string) {
    super()
    this.#url = this.#originalUrl = url
    this.#firstUrl = firstUrl
  }

  get url(): string {
    return this.#isRewriting ? this.#firstUrl : this.#url
  }

  set url(url: string) {
    if (this.#isRewriting) this.#isRewriting = false
    else this.#url = url
  }

  get originalUrl(): string {
    return this.#originalUrl
  }

  set originalUrl(url: string) {
    if (this.#isRouted) this.#originalUrl = url
    else this.#isRewriting = true
  }

  /** Says that Fastify has found the route. From now on the URL can be changed as any request's can. */
  protected markRouted(): void {
    this.#isRouted = true
  }
}

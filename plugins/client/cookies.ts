// The cookies of one client. It talks to one server, so a cookie's domain does not matter.

interface Cookie {
  pair: string
  path: string
  isSecure: boolean
  /** In milliseconds since 1970. */
  expires: number
}

const MOST_COOKIES = 100
/** Stands for the origin where `baseUrl` is only a path. It is never fetched. */
const HERE = 'https://here.invalid'

const isWithin = (path: string, scope: string): boolean =>
  path === scope || path.startsWith(scope.endsWith('/') ? scope : `${scope}/`)

/** Keeps cookies by RFC 6265's rules for paths, expiry and `Secure`. */
export class CookieJar {
  readonly #cookies = new Map<string, Cookie>()

  /** The value of the Cookie header, or `''`. */
  headerFor(url: string): string {
    const { pathname, protocol } = new URL(url, HERE)
    return [...this.#cookies.values()]
      .filter(
        ({ path, isSecure, expires }) =>
          expires > Date.now() && isWithin(pathname, path) && (!isSecure || protocol === 'https:'),
      )
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ pair }) => pair)
      .join('; ')
  }

  /** Takes a reply's Set-Cookie headers, unless a redirect has led to another host. */
  keep(headers: string[], asked: string, answered?: string): void {
    const { hostname, pathname } = new URL(answered || asked, HERE)
    if (answered && URL.canParse(asked) && hostname !== new URL(asked).hostname) return
    for (const header of headers) {
      const [pair = '', ...attributes] = header.split(';').map((part) => part.trim())
      const valueOf = (name: string): string | undefined =>
        attributes.findLast((each) => each.toLowerCase().startsWith(`${name}=`))?.slice(name.length + 1)
      const [stated, age] = [valueOf('path'), Number(valueOf('max-age') || NaN)]
      const path = stated?.startsWith('/') ? stated : pathname.slice(0, pathname.lastIndexOf('/')) || '/'
      const end = Number.isNaN(age) ? Date.parse(valueOf('expires') ?? '') : Date.now() + age * 1000
      const key = `${pair.split('=', 1)[0]};${path}`
      this.#cookies.delete(key)
      if (!pair.includes('=') || end <= Date.now()) continue
      const isSecure = attributes.some((each) => each.toLowerCase() === 'secure')
      this.#cookies.set(key, { pair, path, isSecure, expires: Number.isNaN(end) ? Infinity : end })
      const [oldest = ''] = this.#cookies.keys()
      if (this.#cookies.size > MOST_COOKIES) this.#cookies.delete(oldest)
    }
  }
}

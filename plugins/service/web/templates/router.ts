// Routes a URL by its template. Each operation is a Fastify route at a fixed URL, which the router is given in place of
// the request's own. Hooks then see the URL in the template's spelling, so a guard holds for every other spelling.
import type { IncomingMessage } from 'node:http'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { METHOD_OVERRIDE, type Operation } from '../../../../schemas/contract/service/operation.js'
import {
  escapeSegment,
  expandPath,
  expandQuery,
  parseUriTemplate,
  unescapeField,
  unescapeUri,
  type Segment,
  type UriTemplate,
} from '../../../../schemas/contract/service/uri-template.js'
import type { WebOperation } from '../../../../schemas/contract/service/web-operation.js'
import { cached, lazy, put, type Members } from '../../../../schemas/values/objects.js'
import { rewriteUrls } from '../../../core/undocumented/url-rewriting.js'
import {
  TemplateTable,
  variablesIn,
  type Address,
  type Entry,
} from '../../../../schemas/contract/service/template-table.js'

/** A route. Its `uri` starts with the prefix of its scope. */
interface Target extends Entry {
  prefix: Segment[]
  /** Its Fastify URL, after the prefix. */
  url: string
  operation?: Operation
}

/** What the router has found for a request. */
export interface Match {
  operation?: Operation
  /** The URL that Fastify's router is given, and the one that hooks see. Neither has the query. */
  routePath: string
  path: string
  search: string
  /** The values of the operation's path variables. */
  values: (string | null)[]
  query: Address['query']
  /** The media type that the client has asked for, if it has asked for one. */
  mediaType?: string
  /** The handler has given a result or a declared fault. */
  isAnswered?: boolean
  /** How a request for no operation is answered. */
  refusal?: { status: number; headers?: Record<string, string> }
}

/** The key of the match on Node's request. */
export const kMatch = Symbol('fastify-formats.match')

type Matched = IncomingMessage & { [kMatch]?: Match; originalUrl?: string }

/** The request's match. Its route must be one of a template. */
export const matchOf = ({ raw }: FastifyRequest): Match => (raw as Matched)[kMatch] as Match

const UNUSUAL = /[%\\]|\/\./

/** As .NET's Uri does, it takes a backslash for a slash, and resolves dots. */
function segmentsOf(path: string): string[] {
  if (!UNUSUAL.test(path)) return path.slice(1).split('/')
  const [given, segments] = [path.slice(1).split(/[/\\]/).map(unescapeUri), [] as string[]]
  for (const [at, segment] of given.entries()) {
    if (segment === '..') segments.pop()
    if (segment !== '.' && segment !== '..') segments.push(segment)
    else if (at === given.length - 1) segments.push('')
  }
  return segments
}

const before = (text: string, mark: string): string => (text.includes(mark) ? text.slice(0, text.indexOf(mark)) : text)
const keyOf = (field: string): string => unescapeField(before(field, '=')).toUpperCase()

/** The values of a key that repeats are joined by commas, as in .NET. */
function queryOf(search: string): Map<string, string> {
  const query = new Map<string, string>()
  for (const field of search === '' ? [] : search.split('&')) {
    const [key, equals] = [keyOf(field), field.indexOf('=')]
    const [earlier, value] = [query.get(key), equals < 0 ? '' : unescapeField(field.slice(equals + 1))]
    query.set(key, earlier === undefined ? value : `${earlier},${value}`)
  }
  return query
}

function valuesOf({ segments, wildcard }: UriTemplate, given: string[]): (string | null)[] {
  const values: (string | null)[] = []
  for (let at = 0; at < segments.length; at++) {
    const [segment, text] = [segments[at] as Segment, given[at]]
    if (segment.variables.length > 0)
      values.push(...(text ? (variablesIn(segment.literals, text) as string[]) : [segment.default ?? null]))
  }
  if (wildcard !== undefined) values.push(given.slice(segments.length).join('/'))
  return values
}

/** The query with the template's own keys first, in the template's spelling. */
function searchOf(uri: UriTemplate, search: string, query: Address['query']): string {
  if (uri.query.length === 0 || search === '') return search
  const own = expandQuery(uri, ({ key }) => query().get(key.toUpperCase()))
  const isOther = (field: string): boolean => !uri.query.some(({ key }) => key.toUpperCase() === keyOf(field))
  return (own.length === query().size ? own : [...own, ...search.split('&').filter(isOther)]).join('&')
}

function matchFor({ uri, prefix, url, operation }: Target, { segments, query }: Address, search: string): Match {
  const values = valuesOf(uri, segments)
  let [base, count] = ['', 0]
  for (const { literals, variables } of prefix)
    base += `/${escapeSegment((variables.length > 0 ? values[count++] : literals[0]) as string)}`
  return {
    operation,
    query,
    routePath: base + url,
    path: expandPath(uri, values),
    search: searchOf(uri, search, query),
    values: count > 0 ? values.slice(count) : values,
    mediaType: undefined,
    isAnswered: false,
  }
}

/** The templates of a whole app. */
export class TemplateRouter {
  readonly #instance: FastifyInstance
  readonly #tables = new Map<string, TemplateTable<Target>>()
  /** The route of each prefix that answers what matches no operation. */
  readonly #bases = new TemplateTable<Target>()
  /** The SOAP endpoints that are found in any letter case. */
  readonly #endpoints = new TemplateTable<Target>()
  #hasEndpoints = false
  readonly #urls = new Set<string>()

  constructor(instance: FastifyInstance) {
    this.#instance = instance
    rewriteUrls(instance, (request) => this.#rewrite(request))
  }

  #target({ prefix: given }: FastifyInstance, uri: UriTemplate, name: string, url: string): Target {
    const prefix = parseUriTemplate(`${given.replace(/\/$/, '').replace(/(?<=\/):(\w+)[^/]*/g, '{$1}')}/`).segments
    return { name, prefix, url, uri: { ...uri, segments: [...prefix, ...uri.segments] } }
  }

  #isNew({ prefix }: FastifyInstance, url: string): boolean {
    // The app's router may ignore letter case and a final slash.
    const [key, { size }] = [`${prefix.replace(/\/$/, '')} ${url}`.toUpperCase().replace(/\/+$/, ''), this.#urls]
    return this.#urls.add(key).size > size
  }

  /** Adds an operation, and gives the URL of its route. That is its template, as far as Fastify takes it for plain text. */
  add(instance: FastifyInstance, service: string, operation: Operation): string {
    const { uri } = operation.template as WebOperation
    const method = operation.definition.method?.toUpperCase() as string
    const plain = `/${uri.text.replace(/^\/|[?#].*/gs, '').replace(/[^\w{}./$@,=-]/g, '_')}`.replace(/\/\/+/g, '/')
    let url = plain
    for (let count = 2; url === '/' || !this.#isNew(instance, url); count++) url = `${plain}~${count}`
    const target = this.#target(instance, uri, `${service}.${operation.name}`, url)
    cached(this.#tables, method, () => new TemplateTable<Target>()).add({ ...target, operation })
    return url
  }

  /** Gives the URL of the route that refuses requests under the instance's prefix, unless that route exists. */
  addBase(instance: FastifyInstance): string | undefined {
    const url = '/~refused'
    if (!this.#isNew(instance, url)) return undefined
    const target = this.#target(instance, parseUriTemplate('*'), instance.prefix, url)
    this.#bases.add(target)
    return url
  }

  /** Has every spelling of a SOAP endpoint's path lead to its routes. */
  addEndpoint(instance: FastifyInstance, path: string): void {
    const literals = path.split('/').filter(Boolean).map(escapeSegment).join('/')
    const target = this.#target(instance, parseUriTemplate(literals), instance.prefix + path, path)
    const address = { segments: segmentsOf(target.name.replace(/\/$/, '')), query: () => new Map<string, string>() }
    // Of two endpoints that differ only in case, the first gets the other spellings.
    if (!this.#endpoints.find(address)) this.#endpoints.add(target)
    this.#hasEndpoints = true
  }

  /** The URL of the SOAP endpoint that a request names in another spelling. */
  #endpointUrl(method: string, url: string): string | undefined {
    if (method !== 'POST' && !(method === 'GET' && /[?&](single)?wsdl/i.test(url))) return undefined
    const path = before(url, '?')
    const address = { segments: segmentsOf(path.replace(/\/$/, '')), query: lazy(() => queryOf('')) }
    const found = this.#endpoints.find(address)
    const own = found && matchFor(found, address, '').routePath
    if (own === undefined || own === path) return undefined
    const route = this.#instance.findRoute({ method, url: path }) as { params: Members } | null
    return route && Object.keys(route.params).length === 0 ? undefined : own + url.slice(path.length)
  }

  /** The match of a request. It is `undefined` outside every service's prefix. */
  match(method: string, url: string): Match | undefined {
    const start = url.indexOf('?')
    const [path, search] = start < 0 ? [url, ''] : [url.slice(0, start), url.slice(start + 1)]
    const address = { segments: segmentsOf(path), query: lazy(() => queryOf(search)) }
    const found = this.#tables.get(method)?.find(address) ?? this.#tables.get('*')?.find(address)
    if (found) return matchFor(found, address, search)

    const slashed = address.segments.at(-1) === '' ? address : { ...address, segments: [...address.segments, ''] }
    const base = this.#bases.find(slashed)
    if (!base) return undefined
    const methodsAt = (at: Address): string[] =>
      [...this.#tables].flatMap(([name, table]) => (table.find(at) ? name : []))
    const match = matchFor(base, address, search)
    if (slashed !== address && methodsAt(slashed).length > 0) {
      const location = `/${slashed.segments.map(escapeSegment).join('/')}${search && `?${search}`}`
      return { ...match, refusal: { status: 307, headers: { location: location.replace(/^\/+/, '/') } } }
    }
    const allow = methodsAt(address).join(', ')
    if (allow) return { ...match, refusal: { status: 405, headers: { allow } } }
    // With no prefix, the service has no part of the app for itself.
    return base.prefix.length > 0 ? { ...match, refusal: { status: 404 } } : undefined
  }

  /** An app's own route comes first, unless the template is the more exact of the two. */
  #isApps(method: string, path: string, { operation }: Match): boolean {
    if (path.includes('%') && unescapeUri(path).includes('%')) return false
    const found = this.#instance.findRoute({ method, url: path }) as { params: Members } | null
    if (!found || !operation) return found !== null
    const names = Object.keys(found.params)
    return names.length === 0 || (operation.template?.uri.wildcard !== undefined && !names.includes('*'))
  }

  #rewrite(request: Matched): string | undefined {
    let match = request[kMatch]
    if (!match) {
      const { method = '', url: given = '', headers } = request
      const url = given.startsWith('/') ? given : given.replace(/^https?:\/\/[^/?]*\/?/i, '/')
      const endpoint = this.#hasEndpoints && url.startsWith('/') ? this.#endpointUrl(method, url) : undefined
      if (endpoint !== undefined) return ((request.originalUrl ??= given), endpoint)
      if (this.#urls.size === 0) return undefined
      const named = method === 'POST' ? headers[METHOD_OVERRIDE]?.toString().toUpperCase() : undefined
      const overridden = named === undefined ? undefined : this.match(named, url)
      match = overridden?.operation?.web?.override
        ? overridden
        : url.startsWith('/')
          ? this.match(method, url)
          : undefined
      if (!match || this.#isApps(method, before(url, '?'), match)) return undefined
      request[kMatch] = match
      request.originalUrl ??= given
    }
    return match.search === '' ? match.routePath : `${match.routePath}?${match.search}`
  }
}

const routers = new WeakMap<object, TemplateRouter>()

/** The router of the instance's app. */
export const routerOf = (instance: FastifyInstance): TemplateRouter =>
  cached(routers, instance.server, () => new TemplateRouter(instance))

/** Gives a new request its URL and its path's parameters, before any hook sees it. */
export function attachMatch(request: FastifyRequest): void {
  const match = (request.raw as Matched)[kMatch]
  if (!match) return
  request.raw.url = match.search === '' ? match.path : `${match.path}?${match.search}`
  match.operation?.path.forEach(({ wireName }, at) => put(request.params as Members, wireName, match.values[at]))
}

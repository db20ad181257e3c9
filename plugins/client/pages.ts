// Fetches the pages of a queryable operation, with or without OData's envelope.
import type { Contract } from '../../schemas/contract/contract.js'
import { envelopeOf } from '../../schemas/contract/envelope.js'
import { SchemaError } from '../../schemas/values/fault.js'
import type { Members } from '../../schemas/values/objects.js'
import type { Operation } from '../../schemas/contract/service/operation.js'
import { selected } from '../../schemas/contract/selection.js'
import { nonNull } from '../../schemas/contract/traits.js'
import type { ActiveFormat } from '../formats/active.js'
import { BadSetup } from '../formats/errors.js'
import { badReply } from './errors.js'
import { readReply } from './reply.js'
import type { Rereading } from './rereading.js'
import type { CallOptions, ClientOptions } from './options.js'
import type { RowPage, RowSource } from './query.js'
import { startOf, type Incoming, type Outgoing } from './transport.js'
import { replyReader, type Wire } from './web.js'

const NEXT_LINK = /<([^>]*)>[^,<]*;\s*rel="?next"?(?:[;,\s]|$)/i
const LOOKS_ENVELOPED = /^\s*\{\s*"(@odata\.\w+"|value"\s*:\s*\[)/

function pageReader(
  list: Contract,
  declaresEnvelope: boolean,
  formats: ActiveFormat[],
  options: ClientOptions,
): (incoming: Incoming, again?: Rereading) => Promise<RowPage> {
  const [readList, readEnvelope] = [
    replyReader(list, formats, options),
    replyReader(envelopeOf(list), formats, options),
  ]
  return async (incoming, again) => {
    const { headers } = incoming
    const start = /json/i.test(headers.get('content-type') ?? '') ? startOf(incoming, 200) : ''
    const isEnveloped = declaresEnvelope ? /^\s*\{/.test(start) : LOOKS_ENVELOPED.test(start)
    const found = isEnveloped
      ? ((await readEnvelope(incoming, again)) as Members)
      : { value: await readList(incoming, again) }
    const total = found['@odata.count'] ?? headers.get('x-total-count') ?? undefined
    const next = (found['@odata.nextLink'] as string | undefined) ?? NEXT_LINK.exec(headers.get('link') ?? '')?.[1]
    return { rows: (found.value ?? []) as unknown[], total: total === undefined ? undefined : Number(total), next }
  }
}

// Stands for the page's own origin, where `baseUrl` is only a path. It is never fetched.
const HERE = 'https://here.invalid'

function nextUrl(link: string, from: string): string {
  const here = (globalThis as { location?: { href: string } }).location?.href ?? HERE
  const current = new URL(from, URL.canParse(from) ? undefined : here)
  const next = new URL(link, current)
  // The call's headers may hold credentials.
  if (next.origin !== current.origin) throw new Error('its next link leads to another origin')
  if (next.href === current.href) throw new Error('its next link leads to itself')
  return next.origin === HERE ? next.pathname.replace(/^\/+/, '/') + next.search : next.href
}

/** A call's request, and the way to send one. */
export interface PageCall {
  options: CallOptions
  request(): Promise<Outgoing>
  send(outgoing: Outgoing): Promise<Incoming>
}

/** Makes the function that gives the source of rows for one call of a queryable operation. */
export function rowSources(
  { name, output, definition }: Operation,
  wire: Wire,
  formats: ActiveFormat[],
  options: ClientOptions,
): (call: PageCall) => RowSource {
  const list = output && nonNull(output)
  if (!output || list?.kind !== 'list') throw new SchemaError(`${name} is queryable, so its output must be a list`)
  const declaresEnvelope = typeof definition.queryable === 'object' && definition.queryable.envelope === true
  const readWhole = pageReader(output, declaresEnvelope, formats, options)

  return (call) => ({
    row: list.item,
    async page(query, select, next) {
      const outgoing = await call.request()
      if (options.soap !== undefined) {
        if (query.length > 0) throw new BadSetup(`${name}: SOAP cannot carry a query`)
        return { rows: ((await wire.reply(await call.send(outgoing), call.options)) ?? []) as unknown[] }
      }
      const search = query.map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join('&')
      const url = next ?? outgoing.url + (search && (outgoing.url.includes('?') ? '&' : '?')) + search
      const incoming = await call.send({ ...outgoing, url })
      if (incoming.status >= 300) await wire.reply(incoming)
      const paths = select?.map((member) => [member])
      const read = paths ? pageReader(selected(output, paths), declaresEnvelope, formats, options) : readWhole
      const page = await readReply(
        incoming,
        (again) => read(incoming, again),
        call.options.onMismatch ?? options.onMismatch,
      )
      try {
        return { ...page, next: page.next === undefined ? undefined : nextUrl(page.next, url) }
      } catch (error) {
        throw badReply(incoming, error)
      }
    },
  })
}

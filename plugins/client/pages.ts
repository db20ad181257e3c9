// Fetches the pages of a queryable operation, with or without OData's envelope.
import type { Contract } from '../../schemas/contract/contract.js'
import { SchemaError } from '../../schemas/values/fault.js'
import type { Members } from '../../schemas/values/objects.js'
import type { Operation } from '../../schemas/contract/operation.js'
import { envelopeOf, selected } from '../../schemas/contract/selection.js'
import { bare } from '../../schemas/contract/traits.js'
import type { ActiveFormat } from '../formats/active.js'
import { BadSetup } from '../formats/errors.js'
import { badReply } from './errors.js'
import type { ClientOptions } from './options.js'
import type { RowPage, RowSource } from './query.js'
import type { Incoming, Outgoing } from './transport.js'
import { replyReader, type Wire } from './web.js'

const NEXT_LINK = /<([^>]*)>[^,<]*;\s*rel="?next"?(?:[;,\s]|$)/i
const LOOKS_ENVELOPED = /^\s*\{\s*"(@odata\.\w+"|value"\s*:\s*\[)/

function pageReader(
  list: Contract,
  declaresEnvelope: boolean,
  formats: ActiveFormat[],
  options: ClientOptions,
): (incoming: Incoming) => Promise<RowPage> {
  const [readList, readEnvelope] = [
    replyReader(list, formats, options),
    replyReader(envelopeOf(list), formats, options),
  ]
  return async (incoming) => {
    const { headers, body } = incoming
    const start = /json/i.test(headers.get('content-type') ?? '') ? body.toString('utf8', 0, 200) : ''
    const isEnveloped = declaresEnvelope ? /^\s*\{/.test(start) : LOOKS_ENVELOPED.test(start)
    const found = isEnveloped ? ((await readEnvelope(incoming)) as Members) : { value: await readList(incoming) }
    const total = found['@odata.count'] ?? headers.get('x-total-count') ?? undefined
    const next = (found['@odata.nextLink'] as string | undefined) ?? NEXT_LINK.exec(headers.get('link') ?? '')?.[1]
    return { rows: (found.value ?? []) as unknown[], total: total === undefined ? undefined : Number(total), next }
  }
}

/** A call's request, and the way to send one. */
export interface Call {
  request(): Promise<Outgoing>
  send(outgoing: Outgoing): Promise<Incoming>
}

export function rowSources(
  { name, output, definition }: Operation,
  wire: Wire,
  formats: ActiveFormat[],
  options: ClientOptions,
): (call: Call) => RowSource {
  const list = output && bare(output)
  if (!output || list?.kind !== 'list') throw new SchemaError(`${name} is queryable, so its output must be a list`)
  const declaresEnvelope = typeof definition.queryable === 'object' && definition.queryable.envelope === true
  const readWhole = pageReader(output, declaresEnvelope, formats, options)

  return (call) => ({
    row: list.item,
    async page(query, select, next) {
      const outgoing = await call.request()
      if (options.soap !== undefined) {
        if (query.length > 0) throw new BadSetup(`${name}: SOAP cannot carry a query`)
        return { rows: ((await wire.reply(await call.send(outgoing))) ?? []) as unknown[] }
      }
      const search = query.map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join('&')
      const url = next ?? outgoing.url + (search && (outgoing.url.includes('?') ? '&' : '?')) + search
      const incoming = await call.send({ ...outgoing, url })
      if (incoming.status >= 300) await wire.reply(incoming)
      try {
        const read = select
          ? pageReader(
              selected(
                output,
                select.map((member) => [member]),
              ),
              declaresEnvelope,
              formats,
              options,
            )
          : readWhole
        const page = await read(incoming)
        const link = page.next === undefined ? undefined : new URL(page.next, url)
        // The call's headers may hold credentials.
        if (link && link.origin !== new URL(url).origin) throw new Error('its next link leads to another origin')
        if (link?.href === new URL(url).href) throw new Error('its next link leads to itself')
        return { ...page, next: link?.href }
      } catch (error) {
        throw badReply(incoming.status, error)
      }
    },
  })
}

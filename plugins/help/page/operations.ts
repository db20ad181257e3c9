// What the help page says about each route, taken from the route's plan.
import { platform } from '#platform'
import { Readable } from 'node:stream'
import type { Contract } from '../../../schemas/contract/contract.js'
import { possibleMembers } from '../../../schemas/contract/members.js'
import { sampleOf } from '../../../schemas/values/walk/sample.js'
import { nonNull, isUndeclared, mayBeAbsent } from '../../../schemas/contract/traits.js'
import { bindWriter } from '../../formats/bind.js'
import type { Format } from '../../formats/format.js'
import { jsonFormat } from '../../formats/json/format.js'
import type { ReplyPlan } from '../../core/reply/reply-plan.js'
import type { Plan } from '../../core/plan.js'
import type { Route, SoapEndpoint } from '../../core/routes.js'
import { xmlFormat } from '../../formats/xml/format.js'
import { MULTIPART, bodiesOf, type RequestBody } from '../bodies.js'
import type { Downloads } from './downloads.js'

/** A value in the path, the query string or a header. */
export interface Parameter {
  name: string
  place: string
  type: string
  required: boolean
  description?: string
}

/** A body in one format. */
export interface Representation {
  format: string
  mediaTypes: string[]
  sample?: string
  files: string[]
}

/** A request or a reply, in each of its formats. */
export interface Message {
  /** Absent for the request. */
  status?: string
  description?: string
  representations: Representation[]
}

/** One route, as the page shows it. */
export interface Operation {
  method: string
  url: string
  summary?: string
  description?: string
  parameters: Parameter[]
  messages: Message[]
  soap?: SoapEndpoint
}

/** A contract in one media type, with the format that serves it. */
export interface MediaEntry {
  mediaType: string
  format: Format
  options: object
  contract: Contract
}

const SHOWN_BYTES = 96
const PLACES = { params: 'path', query: 'query', headers: 'header' }

function typeName(contract: Contract, depth = 0): string {
  const inner = nonNull(contract)
  if (inner.kind === 'enum') return inner.values.join(' | ')
  return inner.kind === 'list' && depth < 3
    ? `list of ${typeName(inner.item, depth + 1)}`
    : (inner.facets.format ?? inner.kind)
}

/** The query parameters that are ours and not the schema's. */
export function extraParameters({ plan, parameters }: Route): Route['parameters'] {
  if (!plan || !plan.settings.formatParam) return parameters
  const names = new Set(plan.successReplies.flatMap(({ negotiator }) => negotiator.offers.map((offer) => offer.name)))
  return [
    ...parameters,
    { name: plan.settings.formatParam, type: 'string', description: `The reply's format: ${[...names].join(', ')}` },
  ]
}

/** A reply's offers, with the contracts of what is really sent. */
export function offersOf({ aroundJson }: Route, status: string, { negotiator }: ReplyPlan): MediaEntry[] {
  const around = status.startsWith('2') ? aroundJson : undefined
  return negotiator.offers.map((offer) =>
    around && offer.format === jsonFormat ? { ...offer, contract: around(offer.contract) } : offer,
  )
}

function parametersOf(route: Route): Parameter[] {
  const { plan, options } = route
  const declared = Object.entries(PLACES).flatMap(([part, place]) => {
    const contract = plan ? plan.request.declared[part as keyof typeof PLACES] : undefined
    return (contract ? possibleMembers(contract) : []).map((member): Parameter => ({
      name: member.wireName,
      place,
      type: typeName(member.contract),
      required: !mayBeAbsent(member),
      description: member.description,
    }))
  })
  const inPath = [...(options.url ?? '').matchAll(/(?<!:):(\w+)/g)].map(([, name = '']) => ({
    name,
    place: 'path',
    type: 'string',
    required: true,
  }))
  const extra = extraParameters(route).map((parameter) => ({ ...parameter, place: 'query', required: false }))
  const isNew = ({ name, place }: Parameter): boolean =>
    !declared.some((other) => other.name === name && other.place === place)
  return [...inPath.filter(isNew), ...declared, ...extra.filter(isNew)]
}

/** Made by the route's own writer, and indented. A mapping or a transform may refuse made-up values; there is then none. */
async function sampleIn({ format, contract, options, mediaType }: MediaEntry): Promise<string | undefined> {
  const stringify = (value: unknown): string => JSON.stringify(value, null, 2)
  const readable =
    format === xmlFormat ? { indent: 2, ...options } : format === jsonFormat ? { stringify, ...options } : options
  try {
    const payload = await bindWriter(format, contract, readable, 'plain')?.(sampleOf(contract), { mediaType })
    if (payload === undefined || typeof payload === 'string') return payload
    if (payload instanceof Readable) return void payload.destroy()
    const hex = platform.toBuffer(payload).toString('hex', 0, SHOWN_BYTES).replace(/../g, '$& ')
    return `${hex}${payload.length > SHOWN_BYTES ? '… ' : ''}(${payload.length} bytes)`
  } catch {
    return undefined
  }
}

async function representationsOf(entries: MediaEntry[], downloads: Downloads): Promise<Representation[]> {
  const representations: Representation[] = []
  const alike = (entry: MediaEntry) => (other: MediaEntry) =>
    other.format === entry.format && other.contract === entry.contract
  for (const entry of entries.filter((each) => entries.find(alike(each)) === each)) {
    const { format, contract, options } = entry
    const base = {
      format: format.name,
      mediaTypes: entries.filter(alike(entry)).map(({ mediaType }) => mediaType),
      files: [],
    }
    if (isUndeclared(contract)) representations.push(base)
    else {
      const files =
        format === xmlFormat
          ? downloads.addXmlSchema(contract, options)
          : format === jsonFormat
            ? downloads.addJsonSchema(contract, options)
            : []
      representations.push({ ...base, files, sample: await sampleIn(entry) })
    }
  }
  return representations
}

/** A body that the app's own parser reads. A multipart one is shown by its fields. */
function foreignRepresentation({ mediaType, contract }: RequestBody): Representation {
  const fields = (mediaType === MULTIPART ? possibleMembers(contract) : []).map((member) => {
    const type = typeName(member.contract).replace(/\bbytes$/, 'file')
    return `${member.wireName}: ${type}${mayBeAbsent(member) ? ' (optional)' : ''}`
  })
  return { format: mediaType, mediaTypes: [], files: [], sample: fields.join('\n') || undefined }
}

async function messagesOf(route: Route, plan: Plan, downloads: Downloads): Promise<Message[]> {
  const messages: Message[] = []
  const bodies = bodiesOf(route, plan)
  if (bodies.length > 0) {
    const read = bodies.flatMap(({ mediaType, contract, active }) =>
      active ? [{ ...active, mediaType, contract }] : [],
    )
    const others = bodies.filter(({ active }) => !active).map(foreignRepresentation)
    messages.push({
      description: bodies[0]?.contract.description,
      representations: [...others, ...(await representationsOf(read, downloads))],
    })
  }
  for (const [status, output] of plan.described) {
    const others = [output.plain?.mediaType ?? [], output.passThrough]
      .flat()
      .map((type) => ({ format: type, mediaTypes: [], files: [] }))
    const written = status === '204' ? [] : await representationsOf(offersOf(route, status, output), downloads)
    messages.push({
      status,
      description: output.declared[0]?.contract.description,
      representations: [...written, ...others],
    })
  }
  return messages
}

/** What the page shows of a route. Its schema files are added to `downloads`. */
export async function describeRoute(route: Route, downloads: Downloads): Promise<Operation> {
  const { plan, options } = route
  const { summary, description } = options.schema ?? {}
  return {
    method: route.template && Array.isArray(options.method) ? '*' : [options.method].flat().join(', '),
    url: route.template?.text ?? options.url ?? '',
    summary,
    description,
    parameters: parametersOf(route),
    messages: plan ? await messagesOf(route, plan, downloads) : [],
    soap: route.soap,
  }
}

// What a route offers for one status: each format that can write its contract, under each media type.
import { NO_CONTRACT, type Contract } from '../../../schemas/contract/contract.js'
import { lazy } from '../../../schemas/values/objects.js'
import type { Purpose } from '../../../schemas/values/unions/purpose.js'
import { nonNull, isUndeclared, hasOwnRule, isConverted, isTextual } from '../../../schemas/contract/traits.js'
import { formatFor, type ActiveFormat } from '../../formats/active.js'
import { bindWriter } from '../../formats/bind.js'
import type { CommonOptions, Format, ListFrame, Writer } from '../../formats/format.js'
import { essenceOf, withUtf8 } from '../../formats/media-type.js'
import { jsonFormat } from '../../formats/json/format.js'
import { fastifyCanWrite } from '../../formats/json/write.js'
import { Negotiator, type Offer } from '../negotiation/negotiator.js'
import type { SerializerKey } from './serializers.js'
import { listed, type Setup } from '../scope.js'

/** An offer, with the writer that makes its body. */
export interface Renderer extends Offer {
  format: Format
  options: CommonOptions
  contract: Contract
  /** The contract before a query selected from it. */
  whole: Contract
  write: Writer
  /** The Content-Type for text. */
  textType: string
  /** Fastify's own serializer gives the right answer. */
  native: boolean
  /** Where Fastify keeps the serializer of a `content` map's entry. */
  entry?: [status: string, mediaType: string]
  key?: SerializerKey
  frame: () => ListFrame | undefined
}

/** A response's contract for one media type, or for all if it has none. */
export interface DeclaredReply {
  mediaType?: string
  contract: Contract
  /** Before a query selected from it. A view, such as a feed, needs all of it. */
  whole?: Contract
}

/** The contract of an error's body that has no response schema. */
export const ERROR: Contract = { ...NO_CONTRACT, name: 'Error' }
/** The media type that Fastify gives a string. */
export const PLAIN_TEXT = 'text/plain'
/** The media type that Fastify gives bytes. */
export const PLAIN_BYTES = 'application/octet-stream'

/** The type under which plain Fastify sends this contract's values as they are. */
function plainTypeOf(contract: Contract): string | undefined {
  const inner = nonNull(contract)
  if (isConverted(inner) || hasOwnRule(inner)) return undefined
  if (inner.kind === 'union') return inner.options.map(plainTypeOf).find((type) => type !== undefined)
  const isText =
    inner.kind === 'string' || (inner.kind === 'enum' && inner.values.some((value) => typeof value === 'string'))
  return isText ? PLAIN_TEXT : inner.kind === 'bytes' ? PLAIN_BYTES : undefined
}

const isGeneral = ({ mediaType }: DeclaredReply): boolean => mediaType === undefined || mediaType === '*/*'

/** Where a reply's contracts stand in the route. */
export interface ReplyPlanOptions {
  /** The key in the route's `response`, if Fastify has compiled a serializer for these contracts. */
  status?: string
  isError?: boolean
}

/** The offers of a route for one status. */
export class ReplyPlan {
  readonly negotiator: Negotiator<Renderer>
  /** The same with `text/plain` or `application/octet-stream` as the default, for a string or bytes at the root. */
  readonly plain?: { mediaType: string; negotiator: Negotiator<Renderer | Offer> }
  /** The media types of a `content` map that no format writes; the handler sends those itself. */
  readonly passThrough: string[] = []
  readonly declared: DeclaredReply[]
  readonly options: ReplyPlanOptions
  /** Whether the other formats must refuse what Fastify's serializer refuses. */
  readonly purpose: Purpose

  readonly #setup: Setup
  #unlisted?: ReplyPlan

  constructor(declared: DeclaredReply[], setup: Setup, options: ReplyPlanOptions) {
    const { active, settings } = setup
    const { status, isError } = options
    this.declared = declared
    this.#setup = setup
    this.options = options
    const formats = listed(active, settings.response).filter(
      ({ format }) => format.writer && !(isError && format.errors === false),
    )
    const renderers = new Map<string, Renderer>()
    const [json, general] = [formats.find(({ format }) => format === jsonFormat), declared.find(isGeneral)]
    const fastifyWritesJson =
      json && general && status && fastifyCanWrite(general.whole ?? general.contract, json.options)
    const purpose = (this.purpose = fastifyWritesJson ? 'fastify' : 'reply')

    function add({ format, options: given }: ActiveFormat, response: DeclaredReply, types: string[]): void {
      const key = response.mediaType
      const contract = (format.typed ? response.whole : undefined) ?? response.contract
      const errors = contract === ERROR && format.errors ? format.errors : {}
      const options = (errors.options?.(given) as CommonOptions | undefined) ?? given
      const write = bindWriter(format, contract, options, 'handler', purpose)
      if (!write) return
      // Fastify finds a `content` map's serializer by the media type, and knows nothing of a selection.
      const isFound = response.whole === undefined && (isGeneral(response) || types[0] === key)
      const isCompiled = status !== undefined ? isFound : isUndeclared(contract)
      const native = format === jsonFormat && isCompiled && fastifyCanWrite(contract, options)
      const shared = {
        name: format.name,
        suffix: format.suffix,
        mirror: format.mirror,
        format,
        options,
        contract,
        whole: response.whole ?? contract,
        write,
        native,
        key: status === undefined ? undefined : ([status, key] as SerializerKey),
      }
      const entry: Renderer['entry'] = status !== undefined && key !== undefined ? [status, key] : undefined
      const frame = lazy(() => format.listFrame?.(contract, options))
      for (const mediaType of settings.problemDetails && errors.problemType ? [...types, errors.problemType] : types) {
        if (key !== '*/*' || !renderers.has(mediaType)) {
          renderers.set(mediaType, { ...shared, mediaType, textType: withUtf8(mediaType), entry, frame })
        }
      }
    }

    for (const entry of declared.filter((each) => !isGeneral(each))) {
      const { mediaType = '' } = entry
      const format = formatFor(formats, essenceOf(mediaType))
      if (format) add(format, entry, [mediaType])
      else if (!formatFor(active, essenceOf(mediaType))) this.passThrough.push(mediaType)
    }
    for (const entry of declared.filter(isGeneral)) {
      for (const format of formats) add(format, entry, format.mediaTypes)
    }
    // An error must reach the client even where no offered format can write it.
    if (isError && renderers.size === 0 && declared[0])
      add({ format: jsonFormat, options: {}, mediaTypes: [] }, declared[0], ['application/json'])
    const offers = [...renderers.values()]
    // With no preference Fastify sends application/json, wherever a map lists it.
    const usual = offers.findIndex(({ entry, mediaType }) => entry && essenceOf(mediaType) === 'application/json')
    const firstJson = offers.findIndex(({ format }) => format === jsonFormat)
    if (usual > firstJson && firstJson >= 0 && !declared.every(isGeneral))
      offers.splice(firstJson, 0, ...offers.splice(usual, 1))
    this.negotiator = new Negotiator(offers, settings)

    const mediaType = settings.plainText ? declared.map(({ contract }) => plainTypeOf(contract))[0] : undefined
    if (mediaType === undefined) return
    // A JSON client that names no type has always had the bare string, and keeps it.
    const others = this.negotiator.offers.map((renderer) =>
      renderer.format === jsonFormat ? { ...renderer, mirror: false } : renderer,
    )
    this.plain = {
      mediaType,
      negotiator: new Negotiator([{ name: mediaType, mediaType, plain: true }, ...others], settings),
    }
  }

  /** Whether no offered format can write its contract, nor can the handler send its text or bytes as they are. */
  get isUnwritable(): boolean {
    const isSent = ({ contract }: DeclaredReply): boolean => isTextual(contract) || nonNull(contract).kind === 'unknown'
    return this.negotiator.offers.length + this.passThrough.length === 0 && !this.declared.some(isSent)
  }

  /** The plan for a Content-Type that the handler has set. One that a `content` map lacks gets no other entry's schema. */
  under(type: string): ReplyPlan {
    const essence = essenceOf(type)
    const isListed = ({ mediaType = '' }: DeclaredReply): boolean => essenceOf(mediaType) === essence
    if (this.declared.every(isGeneral) || this.declared.some(isListed)) return this
    const active = formatFor(this.#setup.active, essence)
    // `text/xml` is another name for the entry `application/xml`, and a format that is not offered is not chosen.
    const isVendors = !!active && !active.mediaTypes.includes(essence) && !!this.negotiator.typed(type)
    if (active?.format !== jsonFormat && !isVendors) return this
    const others = this.declared.find(isGeneral) ?? { mediaType: '*/*', contract: NO_CONTRACT }
    return (this.#unlisted ??= new ReplyPlan([others], this.#setup, this.options))
  }

  /** Where Fastify looks for the serializer of a Content-Type, if the response is a `content` map. */
  entryFor(type: string): Renderer['entry'] {
    const { status } = this.options
    const keys = this.declared.map(({ mediaType }) => mediaType)
    if (status === undefined || keys.includes(undefined)) return undefined
    return [status, keys.includes(essenceOf(type)) ? essenceOf(type) : '*/*']
  }
}

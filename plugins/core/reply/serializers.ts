// The serializers of a route's replies. Where the app has its own, that one decides what every format shows.
import type { FastifyInstance, FastifyReply } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import { isOrdinary } from '../../../schemas/contract/read/ordinary.js'
import { encoder } from '../../../schemas/values/walk/encode.js'
import { lazy } from '../../../schemas/values/objects.js'
import { parseShown, shownBy } from '../../../schemas/values/walk/shown.js'
import { bindWriter } from '../../formats/bind.js'
import { Unwritable, writeError } from '../../formats/errors.js'
import type { Writer } from '../../formats/format.js'
import { jsonFormat } from '../../formats/json/format.js'
import { fastifyCanWrite } from '../../formats/json/write.js'
import { contractFor, projectionFor, isForeign } from '../route-schemas.js'
import { fastifyMethods } from '../undocumented/reply-methods.js'
import { hasReplySerializer } from '../undocumented/reply-serializer.js'

type Serialize = (value: unknown) => unknown

const AS_JSON = { mediaType: 'application/json' }
/** For each serializer that was compiled through us, whether it is the app's own. */
const compiled = new WeakMap<object, boolean>()
/** The serializer that is running has been given a plain value, and not a handler's. */
let isGivenPlain = false

/** What a route's serializer is compiled from. */
export interface SerializerSource {
  instance: FastifyInstance
  schema: unknown
  compile: (schema: unknown) => unknown
  /** The compiler is the app's, or has the app's options, so it may show other members than the schema declares. */
  isApps: boolean
  /** Whether TypeBox's transforms are applied. It is known only when the app is ready. */
  transforms: () => boolean
}

/** A serializer that takes a handler's value, where Fastify's own could not write it. */
function richSerializer({ instance, schema, compile, isApps, transforms }: SerializerSource): Serialize {
  const contract = lazy(() => contractFor(instance, schema, transforms()))
  const writers = {
    handler: lazy(() => bindWriter(jsonFormat, contract(), {}) as Writer),
    plain: lazy(() => bindWriter(jsonFormat, contract(), {}, 'plain') as Writer),
  }
  if (!isApps) return (value) => writers[isGivenPlain ? 'plain' : 'handler']()(value, AS_JSON)

  let own: unknown
  try {
    own = compile(projectionFor(instance, schema, { portable: true, forReplies: true })?.schema ?? schema)
  } catch {
    // A compiler that looks a serializer up, by the schema or its id, has none for a projection.
  }
  const serialize = (typeof own === 'function' ? own : compile(schema)) as Serialize
  return (value) => {
    if (isGivenPlain) return serialize(value)
    const text = serialize(encoder(contract())(value))
    const shown = shownBy(contract(), parseShown(text))
    return shown?.contract === contract() ? writers.plain()(shown.plain, AS_JSON) : text
  }
}

/** The serializer that Fastify is given for a response's schema. It serves `reply.serialize` and errors too. */
export function compileSerializer(source: SerializerSource): unknown {
  const { instance, schema, compile, isApps } = source
  const isNative = (transforms: boolean): boolean => fastifyCanWrite(contractFor(instance, schema, transforms), {})
  const serialize = isOrdinary(schema) || isNative(true) || isNative(false) ? compile(schema) : richSerializer(source)
  if (typeof serialize === 'function') compiled.set(serialize, isApps)
  return serialize
}

/** Where Fastify keeps a response's serializer: under its status, and in a `content` map under its media type. */
export type SerializerKey = [status: string, mediaType?: string]

/** `reply.serialize`, past a serializer that is set on this one reply. */
function routeSerialize(reply: FastifyReply, value: unknown): unknown {
  const standIn = Object.create(reply) as FastifyReply
  return fastifyMethods(reply).serialize.call(fastifyMethods(reply).serializer.call(standIn, null), value)
}

function appSerializerOf(
  reply: FastifyReply,
  contract: Contract,
  key: SerializerKey | undefined,
  isThrown: boolean,
): Serialize | undefined {
  // Fastify does not pass a thrown error to that one.
  if (!isThrown && hasReplySerializer(reply)) return (value) => routeSerialize(reply, value)
  const serialize = key && (reply.getSerializationFunction(...key) as Serialize | undefined)
  if (typeof serialize !== 'function') return undefined
  // A route that was declared before the suite had loaded may have a compiler of its own.
  return isForeign(contract) || (compiled.get(serialize) ?? fastifyCanWrite(contract, {})) ? serialize : undefined
}

/**
 * Makes the step from a handler's value to the parsed JSON that the app's own serializer makes of it.
 * It is `undefined` where the app has no serializer of its own.
 */
export function appSerializer(
  reply: FastifyReply,
  contract: Contract,
  key: SerializerKey | undefined,
  isThrown = false,
): ((value: unknown) => unknown) | undefined {
  const serialize = appSerializerOf(reply, contract, key, isThrown)
  if (!serialize) return undefined
  return (given) => {
    let value = given
    try {
      // No serializer of the app's knows our types, so it gets what JSON would have.
      if (!fastifyCanWrite(contract, {})) value = encoder(contract)(given)
    } catch (error) {
      throw writeError(error, 'json')
    }
    isGivenPlain = true
    try {
      const shown = parseShown(serialize(value))
      if (shown !== undefined) return shown
    } finally {
      isGivenPlain = false
    }
    throw new Unwritable("the app's serializer gives no JSON, so no other format can show what it shows")
  }
}

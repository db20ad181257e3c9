// The reply's methods: `format`, and three of Fastify's own, which keep their meaning and only tell us what happens.
// No hook runs between `send` and Fastify's choice of JSON, and none can see whether the app has set a serializer.
import type { FastifyInstance, FastifyReply } from 'fastify'
import { BadSetup } from '../../formats/errors.js'
import { jsonFormat } from '../../formats/json/format.js'
import { exchangeOf } from '../exchange.js'
import { choose, replyPlanOf } from '../negotiation/choose.js'
import { fastifyMethods, ownSends, type Methods } from '../undocumented/reply-methods.js'
import { beforeSend, ownType, removeOurSerializer } from './send.js'
import { FASTIFY_JSON } from './write.js'

function format(this: FastifyReply, name?: string): string | FastifyReply {
  const exchange = exchangeOf(this.request)
  if (name === undefined) {
    if (!exchange) return jsonFormat.name
    const { plan } = exchange
    const offered = this.statusCode === 200 && plan.responses.size > 0 ? plan.successReplies[0] : undefined
    const { negotiator } = offered ?? replyPlanOf(this, exchange)
    return choose(this, exchange, negotiator, ownType(this, exchange))?.name ?? jsonFormat.name
  }
  if (exchange && !exchange.plan.setup.known.has(name)) throw new BadSetup(`reply.format: unknown format "${name}"`)
  if (exchange) exchange.named = name
  return this
}

/** Decorates the replies of a scope and its children. */
export function addReplyMethods(instance: FastifyInstance): void {
  let inherited: Methods | undefined
  const fastify = (reply: FastifyReply): Methods => (inherited ??= fastifyMethods(reply))

  const methods: Methods = {
    send(payload) {
      const exchange = exchangeOf(this.request)
      if (exchange && exchange.extension !== 'plugin' && !this.sent)
        beforeSend(this, exchange, payload, fastify(this).serializer)
      return fastify(this).send.call(this, payload)
    },
    serializer(serializer) {
      const exchange = exchangeOf(this.request)
      if (exchange && typeof exchange.serializer === 'object') {
        // Set by a `preSerialization` hook, so the reply has the type that Fastify would have given it.
        removeOurSerializer(this, exchange)
        if (!this.hasHeader('content-type')) this.type(FASTIFY_JSON)
      }
      if (exchange) exchange.serializer = serializer ? 'app' : undefined
      return fastify(this).serializer.call(this, serializer)
    },
    serialize(payload) {
      const { serializer, serialize } = fastify(this)
      const choice = exchangeOf(this.request)?.serializer
      if (typeof choice !== 'object') return serialize.call(this, payload)
      try {
        return serialize.call(serializer.call(this, null), payload)
      } finally {
        serializer.call(this, choice.serialize)
      }
    },
  }
  ownSends.add(methods.send)
  for (const [name, method] of Object.entries({ ...methods, format })) instance.decorateReply(name, method as never)
}

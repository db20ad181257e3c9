// Warns of what is allowed but is hardly ever meant: a key that is nearly one of ours, or an option that is never chosen.
import type { FastifyInstance } from 'fastify'
import type { Contract } from '../../schemas/contract/contract.js'
import { hiddenOptionsIn } from '../../schemas/contract/hidden-options.js'
import { jsonSchemaOf, subschemas, type RawSchema } from '../../schemas/contract/read/json-schema.js'
import { isOrdinary } from '../../schemas/contract/read/ordinary.js'
import { excerpt } from '../../schemas/values/fault.js'
import { isObject } from '../../schemas/values/objects.js'
import type { RouteFacts } from './plan.js'
import { contentOf, schemasOf } from './route-schemas.js'
import { routeName } from './routes.js'

const KEYWORDS: [meant: string, near: RegExp][] = [
  ['wireName', /^(x-)?wired?[-_]?names?$/i],
  ['xml', /^(xml|xml[-_]?(name|namespace|attribute))$/i],
  ['order', /^order$/i],
]
const CONFIG_KEYS: typeof KEYWORDS = [
  ['formats', /^(fastify[-_]?)?formats?$/i],
  ['queryable', /^quer[yi]?[ai]ble$/i],
]

const checked = new WeakSet<object>()

/** Logs the warning, and emits it too, since Fastify's logger is off by default. */
export function warn(instance: FastifyInstance, code: string, message: string): void {
  instance.log.warn({ code }, message)
  process.emitWarning(message, { type: 'FastifyFormatsWarning', code })
}

function checkKeys(instance: FastifyInstance, place: string, holder: object, known: typeof KEYWORDS, lead = ''): void {
  for (const key of Object.keys(holder)) {
    const [meant] = known.find(([name, near]) => key !== name && near.test(key)) ?? []
    if (meant === undefined || meant in holder) continue
    warn(
      instance,
      'FST_FMT_NEAR_MISS',
      `${place}: "${lead}${excerpt(key)}" has no effect; did you mean "${lead}${meant}"?`,
    )
  }
}

/** Warns of near misses in a schema and those within it. Each schema is looked at once. */
export function checkSchema(instance: FastifyInstance, place: string, given: unknown): void {
  if (isOrdinary(given)) return
  for (const [, inner] of contentOf(given) ?? []) checkSchema(instance, place, inner)
  const root = jsonSchemaOf(given)
  const waiting: RawSchema[] = isObject(root) ? [root] : []
  for (const schema of waiting) {
    if (checked.has(schema)) continue
    checked.add(schema)
    checkKeys(instance, place, schema, KEYWORDS)
    waiting.push(...subschemas(schema))
  }
}

/** Warns of near misses in a route's `config` and schemas. */
export function checkRoute(instance: FastifyInstance, route: RouteFacts): void {
  const place = routeName(route)
  checkKeys(instance, place, route.config ?? {}, CONFIG_KEYS, 'config.')
  for (const schema of schemasOf(route.schema)) checkSchema(instance, place, schema)
}

/** Warns of each union in a reply's contract whose earlier option hides the members of a later one. */
export function checkOptionOrder(instance: FastifyInstance, place: string, contract: Contract): void {
  for (const { earlier, later, member } of hiddenOptionsIn(contract, checked)) {
    warn(
      instance,
      'FST_FMT_HIDDEN_OPTION',
      `${place}: option ${earlier + 1} of a union fits every value of option ${later + 1}, so a reply never shows ` +
        `"${excerpt(member)}". Put the option with more members first`,
    )
  }
}

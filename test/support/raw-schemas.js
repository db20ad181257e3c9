// Generated raw JSON Schemas, as production apps have them, and values with members that no schema declares.
import { DateTime } from 'fastify-formats/schemas'

const NAMES = ['a', 'b', 'c', 'd']
const KINDS = ['x', 'y', 'z']
const DATE = { type: 'string', format: 'date-time' }

/** The choices of one case. The same seed gives the same choices. */
export class Dice {
  #state
  #count = 1000

  constructor(seed) {
    this.#state = (Math.abs(seed) % 2147483646) + 1
    this.below(2)
  }

  below(end) {
    this.#state = (this.#state * 48271) % 2147483647
    return Math.floor((this.#state / 2147483647) * end)
  }

  /** True once in so many times. */
  oneIn = (times) => this.below(times) === 0
  pick = (list) => list[this.below(list.length)]
  some = (list) => list.filter(() => this.oneIn(2))
  /** A number that no other value of the case has. */
  unique = () => ++this.#count
}

/** Makes a schema. A name has one type at a depth, so that the sides of `allOf` do not contradict each other. */
export function schemaOf(dice) {
  const definitions = {}
  const types = new Map()
  const typeAt = (name, depth) => {
    const all = depth > 1 ? ['string', 'integer'] : ['string', 'string', 'integer', 'object', 'array', 'tuple']
    if (!types.has(name + depth)) types.set(name + depth, dice.pick(all))
    return types.get(name + depth)
  }

  function member(name, depth) {
    const type = typeAt(name, depth)
    if (type === 'object') return composite(depth + 1)
    if (type === 'array') return { type, items: composite(depth + 1) }
    if (type === 'tuple')
      return { type: 'array', items: [{ type: 'string' }, object(depth + 1)], additionalItems: dice.oneIn(2) }
    const bound = dice.oneIn(6) && (type === 'string' ? { pattern: '[02468]_$' } : { multipleOf: 2 })
    return { type, ...bound, ...(dice.oneIn(8) && { nullable: true }) }
  }

  function object(depth, mayClose = false) {
    const properties = Object.fromEntries(dice.some(NAMES).map((name) => [name, member(name, depth)]))
    const others = dice.pick([undefined, undefined, undefined, undefined, true, mayClose ? false : undefined])
    const required = Object.keys(properties).filter(() => dice.oneIn(3))
    return { type: 'object', properties, required, ...(others !== undefined && { additionalProperties: others }) }
  }

  function tagged(depth, kind) {
    const { properties, required, ...rest } = object(depth)
    return {
      ...rest,
      properties: { ...properties, kind: { type: 'string', enum: [kind] } },
      required: [...required, 'kind'],
    }
  }

  const condition = () =>
    dice.pick([
      { properties: { kind: { const: dice.pick(KINDS) } } },
      { properties: { kind: { enum: dice.some(KINDS).concat('w') } }, required: ['kind'] },
      { required: [dice.pick(NAMES)] },
      { not: { type: 'object', required: [dice.pick(NAMES)] } },
    ])
  const conditional = (depth) => ({
    if: { type: 'object', ...condition() },
    ...(!dice.oneIn(5)
      ? { then: object(depth), ...(dice.oneIn(2) && { else: object(depth) }) }
      : { else: object(depth) }),
  })

  // Fastify's serializer stops filtering a member for which it merges two references, so only the row has them.
  function referred(schema, depth) {
    if (depth > 0 || !dice.oneIn(3)) return schema
    const name = `t${dice.unique()}`
    definitions[name] = schema
    return { $ref: `#/definitions/${name}` }
  }

  function composite(depth) {
    const several = (make) => Array.from({ length: 2 + dice.below(2) }, (_, at) => referred(make(at), depth))
    const choice = dice.pick(['anyOf', 'oneOf'])
    const makers = [
      () => referred(object(depth), depth),
      () => ({ [choice]: several(() => object(depth)) }),
      () => ({ [choice]: several((at) => tagged(depth, KINDS[at])) }),
      () => ({ [choice]: [...several(() => object(depth)), { type: 'null' }] }),
      () => ({ ...object(depth), [choice]: several(() => object(depth)) }),
      () => ({ allOf: several(() => object(depth)), ...(dice.oneIn(3) && { nullable: true }) }),
      () => ({ ...object(depth), ...conditional(depth) }),
      () => ({ ...object(depth), allOf: several(() => conditional(depth)) }),
      () => ({ anyOf: several(() => ({ ...object(depth), ...conditional(depth) })) }),
    ]
    // Closed objects stand only where nothing is merged into them: Fastify's serializer then stops filtering.
    const closed = [() => ({ [choice]: several(() => flat(depth)) }), () => flat(depth)]
    return dice.below(3) < depth ? makers[0]() : dice.pick(depth === 0 ? [...makers, ...closed] : makers)()
  }
  const flat = (depth) => object(depth, true)

  return { row: composite(0), definitions }
}

/** Makes a value of one option and both branches, with members of the other options and members that nothing declares. */
export function valueOf(dice, schema, definitions) {
  const text = () => `v${dice.unique()}_`
  const partsOf = (given) => {
    const own = given.$ref ? definitions[given.$ref.split('/').at(-1)] : given
    const options = own.anyOf ?? own.oneOf ?? []
    const chosen = options.length > 0 ? [dice.pick(options), ...options.filter(() => dice.oneIn(3))] : []
    return [own, ...[...(own.allOf ?? []), ...chosen, own.then ?? [], own.else ?? []].flat().flatMap(partsOf)]
  }

  function make(schemas) {
    const parts = schemas.flatMap(partsOf)
    const { type, enum: values } = parts.find((part) => part.type) ?? {}
    if (type === 'null' || (parts.every((part) => part.nullable) && dice.oneIn(3))) return null
    if (values) return values[0]
    if (type === 'string') return text()
    if (type === 'integer') return dice.unique()
    if (type === 'array') {
      const items = parts.map((part) => part.items)
      if (!Array.isArray(items[0])) return Array.from({ length: dice.below(3) }, () => make(items))
      const hasMore = parts.every((part) => part.additionalItems)
      return [text(), make(items.map(([, second]) => second)), ...(hasMore ? [{ more: text() }] : [])]
    }
    const value = dice.oneIn(3) ? {} : { kind: dice.pick(KINDS), hidden: text() }
    for (const name of [...NAMES, 'kind']) {
      const declared = parts.flatMap((part) => part.properties?.[name] ?? [])
      const isRequired = parts.some((part) => part.required?.includes(name))
      if (declared.length > 0 && (isRequired || !dice.oneIn(4))) value[name] = make(declared)
    }
    return value
  }
  return make([schema])
}

/** The schema of a list of rows, each in an object that also has a date. With `isRich` the date is a rich type. */
export function listOf({ row, definitions }, isRich) {
  const properties = { id: { type: 'integer' }, at: isRich ? DateTime() : DATE, row: structuredClone(row) }
  const items = { type: 'object', properties, required: ['id', 'row'] }
  return { type: 'array', items, definitions: structuredClone(definitions) }
}

/** The unique strings and numbers that a document shows. */
export const marksIn = (text) => (text.match(/v\d{4}_|(?<![\d/v])1\d{3}(?![\d/_-])/g) ?? []).sort()

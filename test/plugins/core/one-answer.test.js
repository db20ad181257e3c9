// No format and no query shows more or less of a value than plain Fastify's JSON does.
import assert from 'node:assert/strict'
import { deserialize } from 'bson'
import fc from 'fast-check'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import bson from 'fastify-formats/bson'
import csv from 'fastify-formats/csv'
import ndjson from 'fastify-formats/ndjson'
import query from 'fastify-formats/query'
import service from 'fastify-formats/service'
import t from 'tap'
import { FORM, JSON_TYPE, XML, XSI, appWith, get, post } from '../../support/app.js'
import { SEED, runs } from '../../support/contracts.js'
import { Dice, listOf, marksIn, schemaOf, valueOf } from '../../support/raw-schemas.js'
import { contractOf, wrap } from '../../support/soap.js'

const AT = new Date('2031-02-03T04:05:06.000Z')
const CALL = {
  method: 'POST',
  url: '/soap',
  payload: wrap('<Op xmlns="urn:s"/>'),
  headers: { 'content-type': 'text/xml' },
}

/** Plain Fastify, and the suite with and without a rich type. Each answers with `state.rows`. */
async function appsOf(generated, state) {
  const plain = Fastify()
  plain.get('/', { schema: { response: { 200: listOf(generated, false) } } }, () => state.rows)
  // It cannot merge some schemas.
  if ((await plain.ready().catch((error) => error)) instanceof Error) return []
  const suites = [false, true].map(async (isRich) => {
    const app = Fastify()
    await app.register(formats).register(bson).register(csv).register(ndjson).register(query)
    const Op = { method: 'GET', url: '/', output: listOf(generated, isRich), queryable: true }
    await app.register(service, { contract: contractOf({ Op }), soap: '/soap', handlers: { Op: () => state.rows } })
    return app.ready()
  })
  return [plain, ...(await Promise.all(suites))]
}

/** Runs `check` on generated cases that plain Fastify can write. Gives their number. */
async function forCases(count, check) {
  let checked = 0
  const property = fc.asyncProperty(fc.noBias(fc.noShrink(fc.nat())), async (seed) => {
    const [dice, state] = [new Dice(seed), {}]
    const generated = schemaOf(dice)
    const [plain, ...suites] = await appsOf(generated, state)
    for (let round = 0; plain && round < 6; round++) {
      state.rows = [{ id: 1, at: AT, row: valueOf(dice, generated.row, generated.definitions) }]
      const oracle = await get(plain, '/')
      if (oracle.statusCode !== 200) continue
      checked++
      const about = `\n${JSON.stringify(generated)}\n${JSON.stringify(state.rows)}\n${oracle.body}`
      for (const app of suites) await check({ app, oracle, rows: state.rows, about })
    }
  })
  await fc.assert(property, { seed: SEED, numRuns: runs(count) })
  return checked
}

// These generated options often hide a later one, which is what the test is about.
process.removeAllListeners('warning')
// The Ajv in Fastify's serializer remarks on each tuple. Giving it options would make it the app's own serializer.
console.warn = () => {}

t.test('every format shows what the JSON of plain Fastify shows', async (t) => {
  const checked = await forCases(25, async ({ app, oracle, about }) => {
    assert.deepEqual((await get(app, '/', JSON_TYPE)).json(), oracle.json(), `JSON ${about}`)
    const inBson = await get(app, '/', 'application/bson')
    assert.equal(inBson.statusCode, 200, `BSON ${inBson.body} ${about}`)
    assert.deepEqual(JSON.parse(JSON.stringify(deserialize(inBson.rawPayload)[0])), oracle.json()[0], `BSON ${about}`)
    const replies = [XML, FORM, 'text/csv', 'application/x-ndjson'].map((type) => get(app, '/', type))
    for (const { body, headers } of await Promise.all([...replies, app.inject(CALL)]))
      assert.deepEqual(marksIn(body), marksIn(oracle.body), `${headers['content-type']}: ${body} ${about}`)
  })
  t.ok(checked > 100, `${checked} values`)
})

/** Each scalar of a value, with its path. A list on the way is `any`. */
function leavesOf(value, path = []) {
  if (typeof value !== 'object') return [{ path, value }]
  return Object.entries(value ?? {}).flatMap(([key, inner]) =>
    leavesOf(inner, [...path, Array.isArray(value) ? '*' : key]),
  )
}

function filterOf({ path, value }) {
  const steps = path.join('/').split('/*')
  const test = `${steps.length > 1 ? `i${steps.length - 1}` : ''}${steps.at(-1)} eq ${typeof value === 'string' ? `'${value}'` : value}`
  return steps
    .slice(0, -1)
    .reduceRight((inner, step, at) => `${at ? `i${at}` : ''}${step}/any(i${at + 1}:${inner})`, test)
}

t.test('a query finds and selects a value only if the JSON shows it', async (t) => {
  const counts = { shown: 0, hidden: 0 }
  await forCases(25, async ({ app, oracle, rows, about }) => {
    const shown = marksIn(oracle.body)
    for (const leaf of leavesOf({ row: rows[0].row }).filter(({ value }) => marksIn(`${value}`).length > 0)) {
      const [$filter, isShown] = [filterOf(leaf), shown.includes(`${leaf.value}`)]
      const found = await app.inject({ url: '/', query: { $filter } })
      if (found.statusCode === 400) continue
      counts[isShown ? 'shown' : 'hidden']++
      assert.equal(found.json().length, Number(isShown), `${$filter}: ${found.body} ${about}`)
      const $select = leaf.path.filter((step) => step !== '*').join('/')
      const { body } = await app.inject({ url: '/', query: { $select } })
      assert.equal(body.includes(leaf.value), isShown, `${$select}: ${body} ${about}`)
      assert.ok(
        marksIn(body).every((mark) => shown.includes(mark)),
        `${$select}: ${body} ${about}`,
      )
    }
  })
  t.ok(counts.shown > 100 && counts.hidden > 20, JSON.stringify(counts))
})

const toXml = (value, name) => {
  if (value === null) return `<${name} ${XSI} xsi:nil="true"/>`
  const inner = ([key, member]) => toXml(member, Array.isArray(value) ? 'item' : key)
  return `<${name}>${typeof value === 'object' ? Object.entries(value).map(inner).join('') : value}</${name}>`
}
const toFields = (value, key) =>
  typeof value !== 'object' || Object.keys(value ?? {}).length === 0
    ? [value === null ? key : `${key}=${typeof value === 'object' ? '' : value}`]
    : Object.entries(value).flatMap(([name, member]) => toFields(member, `${key}[${name}]`))

const namingOnly = (schema) =>
  JSON.parse(JSON.stringify(schema, (key, value) => (key === 'additionalProperties' && value ? undefined : value)))

t.test('a request keeps the members of every option that it fits', async (t) => {
  let checked = 0
  const property = fc.asyncProperty(fc.noBias(fc.noShrink(fc.nat())), async (seed) => {
    const dice = new Dice(seed)
    const { row, definitions } = schemaOf(dice)
    const holding = (schema) => structuredClone({ type: 'object', properties: { row: schema }, definitions })
    const { anyOf = [{}], ...others } = row
    const state = {}
    const app = await appWith(
      {},
      (scope) => {
        scope.post('/', { schema: { body: holding(row) } }, async ({ body }) => body)
        for (const [at, option] of anyOf.entries())
          scope.get(
            `/${at}`,
            { schema: { response: { 200: namingOnly(holding({ ...others, anyOf: [option] })) } } },
            () => state.body,
          )
      },
      { ajv: { customOptions: { strict: false, removeAdditional: false } } },
    ).catch(() => undefined)
    for (let round = 0; app && round < 6; round++) {
      state.body = { row: valueOf(dice, row, definitions) }
      if ((await post(app, '/', JSON_TYPE, JSON.stringify(state.body))).body !== JSON.stringify(state.body)) continue
      checked++
      // What each option shows in a reply is what it names.
      const replies = await Promise.all(anyOf.map((_, at) => get(app, `/${at}`)))
      const named = replies.flatMap(({ statusCode, body }) => (statusCode === 200 ? marksIn(body) : []))
      for (const [type, payload] of [
        [XML, toXml(state.body, 'r')],
        [FORM, toFields(state.body.row, 'row').join('&')],
      ]) {
        const { statusCode, body } = await post(app, '/', type, payload, JSON_TYPE)
        const about = `${type}\n${JSON.stringify({ row, definitions })}\n${JSON.stringify(state.body)}\n${body}`
        // A member that is skipped may be all that kept a second option of a oneOf from fitting.
        if (body.includes('exactly one schema in oneOf')) continue
        assert.equal(statusCode, 200, about)
        assert.deepEqual(
          named.filter((mark) => !body.includes(mark)),
          [],
          about,
        )
      }
    }
  })
  await fc.assert(property, { seed: SEED, numRuns: runs(25) })
  t.ok(checked > 30, `${checked} values`)
})

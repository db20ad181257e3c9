// A misspelt option does not compile, wherever options are given. Each typo stands beside a right option, since
// TypeScript by itself refuses an object that has none.
import { Type, type TSchema } from '@sinclair/typebox'
import Fastify, { type FastifyPluginCallback, type RouteShorthandOptions } from 'fastify'
import formats, { codec, wcf, type Settings } from 'fastify-formats'
import bson from 'fastify-formats/bson'
import { createClient } from 'fastify-formats/client'
import form from 'fastify-formats/form'
import json from 'fastify-formats/json'
import negotiation from 'fastify-formats/negotiation'
import { defineService, type ServiceDefinition } from 'fastify-formats/schemas'
import xml, { xmlFormat, type XmlOptions } from 'fastify-formats/xml'
import { expectType } from './expect.js'

const app = Fastify()

// @ts-expect-error a format's option
await app.register(formats, { xml: { declaration: true, indnet: 2 } })
// @ts-expect-error a setting
await app.register(formats, { strict: true, automatik: true })
// @ts-expect-error a limit
await app.register(negotiation, { limits: { depth: 8, itmes: 8 } })
// @ts-expect-error beside the settings
await app.register(xml, { declaration: true, indnet: 2 })
// @ts-expect-error beside the settings
await app.register(json, { enums: 'number', byts: 'array' })
// @ts-expect-error of another format
await app.register(form, { json: { enums: 'number', byts: 'array' } })
// @ts-expect-error beside the settings
await app.register(bson, { strict: true, mediaType: 'a/b' })
await app.register(formats, { tsv: { separator: ';' }, json: { dates: { write: (date) => date.getTime() } } })

declare const foreign: FastifyPluginCallback<{ size: number }>
// @ts-expect-error other plugins are checked as before
await app.register(foreign, { size: 'large' })

// @ts-expect-error on a route
app.get('/', { config: { formats: { xml: { declaration: true, indnet: 2 } } } }, () => 1)
// @ts-expect-error on a route
app.route({ method: 'GET', url: '/', config: { formats: { xml: { declaration: true, indnet: 2 } } }, handler: () => 1 })
app.get('/', { config: { formats: { strict: true, yaml: { flow: true } }, mine: 1 } }, () => 1)

// @ts-expect-error on a route, with the handler among its options
app.get('/', { config: { formats: { strict: true, defualt: 'xml' } }, handler: () => 1 })
app.get('/', { config: { formats: wcf() } }, (request) => request.routeOptions.config.formats)
export const configured = <Config>(config: Config & {}): unknown => app.get('/', { config }, () => 1)
export const typed = <Config extends { formats: Settings }>(config: Config): unknown =>
  app.get<object, Config>('/', { config }, () => 1)
export const set = <Given extends Settings>(formats: Given): unknown => app.get('/', { config: { formats } }, () => 1)
export const nested = <Given extends XmlOptions>(xml: Given): unknown =>
  app.get('/', { config: { formats: { xml } } }, () => 1)
app.get('/', { config: { formats: { tsv: { separator: ';', mediaTypes: ['text/x-tsv'] }, toml: false } } }, () => 1)
export const shared = <Given extends RouteShorthandOptions>(options: Given): unknown => app.get('/', options, () => 1)
app.addHook('onRoute', (route) => void app.route({ ...route, url: '/copy' }))

// @ts-expect-error in a codec
codec(xmlFormat, Type.String(), { declaration: true, indnet: 2 })

const named = { name: 'A', namespace: 'urn:a' }
const route = { method: 'GET', url: '/' }
const Empty = defineService({ ...named, operations: {} })
// @ts-expect-error in a client
createClient(Empty, { baseUrl: '', xml: { declaration: true, indnet: 2 } })
// @ts-expect-error in a client
createClient(Empty, { baseUrl: '', timeOut: 1 })

// @ts-expect-error a service's key
defineService({ ...named, operations: {}, header: {} })
defineService({
  ...named,
  operations: {
    // @ts-expect-error an operation's key
    A: { ...route, ouptut: Type.String() },
    // @ts-expect-error a fault's key
    B: { ...route, faults: { Gone: { status: 410, detail: Type.String(), mesage: '' } } },
    // @ts-expect-error a format's option
    C: { ...route, formats: { xml: { declaration: true, indnet: 2 } } },
    // @ts-expect-error a query's option
    D: { ...route, queryable: { envelope: true, maxtop: 1 } },
  },
})

declare const opaque: object
const widened = { xml: { naming: 'datacontract' }, form: false }
const frozen = { xml: { mediaTypes: ['a/b+xml'] } } as const
const Open = defineService({
  ...named,
  operations: {
    A: { ...route, formats: { yaml: { flow: true }, xml: { indent: 2 } } },
    B: { ...route, formats: widened },
    C: { ...route, formats: frozen },
    D: { ...route, formats: wcf() },
    E: { method: 'PUT', url: '/', formats: opaque },
  },
})
expectType<'PUT'>()(Open.operations.E.method)

export const again = <Service extends ServiceDefinition>(service: Service): Service => defineService(service)
const reading = <Item extends TSchema>(output: Item) =>
  defineService({ ...named, operations: { Read: { ...route, output } } })
expectType<number>()(await createClient(reading(Type.Number()), { baseUrl: '' }).Read())
export const listOf = ({ operations }: ServiceDefinition): TSchema => Type.Array(operations.Read!.output!)

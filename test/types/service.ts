import type { Readable } from 'node:stream'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { ServiceError, createClient, wcf, type ServiceFault } from 'fastify-formats/client'
import { ByteStream, DateTime, defineService } from 'fastify-formats/schemas'
import service, { type Handlers } from 'fastify-formats/service'
import { expectType } from './expect.js'

const Clock = defineService({
  name: 'Clock',
  namespace: 'urn:clock',
  operations: {
    Now: {
      method: 'GET',
      url: '/:zone',
      input: Type.Object({ zone: Type.String() }),
      output: DateTime(),
      faults: { NoZone: { status: 404, detail: Type.Integer() } },
    },
    Reset: { method: 'POST', url: '/reset', faults: { Locked: { status: 423, detail: DateTime() } } },
  },
})

const app = Fastify()
await app.register(service, {
  contract: Clock,
  prefix: '/clock',
  handlers: {
    Now(input, request, _reply, fail) {
      expectType<{ zone: string }>()(input)
      expectType<'1.1' | '1.2' | undefined>()(request.soap?.version)
      // @ts-expect-error the detail has the wrong type
      if (input.zone === 'a') fail('NoZone', 'a')
      return input.zone === '' ? fail('NoZone', 1) : new Date()
    },
    Reset: { preHandler: async () => {}, handler() {} },
  },
})
// @ts-expect-error an output of the wrong type
await app.register(service, { contract: Clock, handlers: { Now: () => 'noon', Reset() {} } })
await app.register(service, {
  contract: Clock,
  handlers: {
    // @ts-expect-error the error is at the handler
    Now: ({ zone }) => zone,
    Reset: {
      // @ts-expect-error and at one that has options
      handler: 'none',
    },
  },
})
// @ts-expect-error a handler is missing
export const lacking: Handlers<typeof Clock> = { Reset() {} }

const handlers: Handlers<typeof Clock> = { Now: () => new Date(), Reset() {} }
await app.register(service, {
  contract: Clock,
  handlers,
  soap: { path: '/svc', bindings: [{ encoding: 'mtom' }], usernameToken: { verify: (user, word) => user === word } },
  tcp: { port: 0, onListen: ({ port }) => expectType<number>()(port) },
})
// @ts-expect-error a port is needed
await app.register(service, { contract: Clock, handlers, tcp: { path: '/svc' } })
await createClient(Clock, { baseUrl: 'net.tcp://127.0.0.1:808', soap: '/svc', tcp: { streamed: true } }).close()
// @ts-expect-error there is no such encoding
createClient(Clock, { baseUrl: '', soap: '/svc', encoding: 'dime' })

const client = createClient(Clock, { baseUrl: '', ...wcf() })
expectType<Date>()(await client.Now({ zone: 'UTC' }, { timeout: 1 }))
await client.Reset()
// @ts-expect-error the input is missing
await client.Now()

declare const error: unknown
if (ServiceError.isFault(error, Clock)) {
  expectType<'NoZone' | 'Locked'>()(error.fault)
  expectType<number>()(error.status)
  if (error.fault === 'NoZone') expectType<number>()(error.detail)
  else expectType<Date>()(error.detail)
}
if (ServiceError.isFault(error, Clock.operations.Reset)) expectType<Date>()(error.detail)
if (error instanceof ServiceError) {
  expectType<unknown>()(error.detail)
  if (!ServiceError.isFault(error, Clock)) expectType<string | undefined>()(error.fault)
}
export const zoneOf = (fault: ServiceFault<typeof Clock.operations.Now>): number => fault.detail

const Files = defineService({
  name: 'Files',
  namespace: 'urn:files',
  operations: {
    Copy: { method: '*', uriTemplate: 'copy', input: Type.Object({ file: ByteStream() }), output: ByteStream() },
  },
})
export const copying: Handlers<typeof Files> = { Copy: ({ file }) => (expectType<Readable>()(file), file) }
export const answering: Handlers<typeof Files> = { Copy: () => Buffer.from('a') }
expectType<Readable>()(await createClient(Files, { baseUrl: '' }).Copy({ file: new Uint8Array() }))

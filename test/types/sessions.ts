import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { createClient } from 'fastify-formats/client'
import { defineService } from 'fastify-formats/schemas'
import service, { type Callbacks, type Handlers } from 'fastify-formats/service'

const Desk = defineService({
  name: 'Desk',
  namespace: 'urn:desk',
  operations: { Go: { output: Type.Integer() }, Web: { method: 'GET', url: '/', output: Type.Integer() } },
  callbacks: {
    Ask: {
      input: Type.Object({ v: Type.String() }),
      output: Type.Integer(),
      faults: { No: { detail: Type.String() } },
    },
    Tell: { soap: { oneWay: true } },
  },
})
const listeners = new Set<Callbacks<typeof Desk>>()

await Fastify().register(service, {
  contract: Desk,
  tcp: { port: 0 },
  session: { open: (request) => ({ ip: request.ip, count: 0 }), close: (state) => state.ip.length },
  handlers: {
    async Go(_input, { soap }) {
      listeners.add(soap.callback)
      await soap.callback.Tell()
      // @ts-expect-error -- the input has another type
      await soap.callback.Ask({ v: 1 })
      // @ts-expect-error -- the state has no such member
      soap.session.other = 1
      return soap.session.count + (await soap.callback.Ask({ v: 'a' }, { timeout: 5 }))
    },
    // @ts-expect-error -- a request on the web has no session
    Web: (_input, request) => request.soap.session.count,
  },
})

export const apart: Handlers<typeof Desk, { count: number }> = {
  Go: (_input, { soap }) => soap.session.count,
  Web: () => 1,
}

createClient(Desk, {
  baseUrl: '',
  callbacks: { Ask: ({ v }, { fail }) => v.length || fail('No', 'empty'), Tell: () => 1 },
})
// @ts-expect-error -- the output has another type
createClient(Desk, { baseUrl: '', callbacks: { Ask: ({ v }) => v } })

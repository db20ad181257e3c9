// The service of old/, moved to Node. This command wrote contracts.ts:
//   npx fastify-formats import old --out contracts.ts
import Fastify, { type FastifyInstance } from 'fastify'
import formats from 'fastify-formats'
import service from 'fastify-formats/service'
import { hosts, settings, type Ticket } from './contracts.js'

/** Builds the app. It keeps its tickets in memory. */
export async function buildApp(): Promise<FastifyInstance> {
  const tickets: Ticket[] = []
  const app = Fastify()
  await app.register(formats, settings)
  await app.register(service, {
    ...hosts.ITickets,
    handlers: {
      Open({ ticket }) {
        if (!ticket) throw Object.assign(new Error('the body has no ticket'), { statusCode: 400 })
        const opened = { ...ticket, Number: BigInt(tickets.length + 1), Opened: new Date().toISOString() }
        tickets.push(opened)
        return opened
      },
      Search: ({ word }) => tickets.filter(({ Subject }) => Subject?.includes(word ?? '')),
    },
  })
  return app
}

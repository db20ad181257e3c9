// Run `npm run build:examples`, and then `node build/guest-house/server.js`.
import { randomUUID } from 'node:crypto'
import { buildApp } from './app.js'

const app = await buildApp(process.env.WEBHOOK_SECRET ?? randomUUID())
console.log(await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) }))

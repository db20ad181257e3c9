// Run it with `npm run build:examples && node build/library-service/server.js`.
import { randomUUID } from 'node:crypto'
import { buildApp } from './app.js'

const { PORT = '3000', TCP_PORT = '8808', TOKEN = randomUUID() } = process.env
let tcpPort = 0
const app = await buildApp(TOKEN, {}, { port: Number(TCP_PORT), onListen: ({ port }) => (tcpPort = port) })
const address = await app.listen({ host: '127.0.0.1', port: Number(PORT) })

console.log(`web      ${address}/books, described at ${address}/help
SOAP     ${address}/soap, described at ${address}/soap?wsdl
net.tcp  net.tcp://127.0.0.1:${tcpPort}/soap`)

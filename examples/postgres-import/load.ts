// Sends a file to the app, and prints the reply: `node build/postgres-import/load.js payments.csv`.
import { createReadStream } from 'node:fs'
import { extname } from 'node:path'
import { PGlite } from '@electric-sql/pglite'
import { buildApp } from './app.js'

const TYPES: Record<string, string> = {
  '.csv': 'text/csv',
  '.xml': 'application/xml',
  '.ndjson': 'application/x-ndjson',
}
const [file = 'payments.csv'] = process.argv.slice(2)

const database = await PGlite.create()
const app = await buildApp(database)
const url = await app.listen({ host: '127.0.0.1', port: 0 })
const headers = { 'content-type': TYPES[extname(file)] ?? 'application/json', accept: 'application/json' }
const reply = await fetch(`${url}/payments`, { method: 'POST', headers, body: createReadStream(file), duplex: 'half' })
console.log(await reply.text())
await app.close()
await database.close()

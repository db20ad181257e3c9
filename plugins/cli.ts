#!/usr/bin/env node
// `npx fastify-formats`.
import { main } from './import/command.js'

process.exitCode = await main(process.argv.slice(2), console)

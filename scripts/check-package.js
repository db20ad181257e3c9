// Installs the package into empty folders, from a tarball and from a git URL, and uses it by import and by require.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

const project = fileURLToPath(new URL('..', import.meta.url))
const { name, version, exports } = JSON.parse(readFileSync(join(project, 'package.json'), 'utf8'))
const entries = Object.keys(exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => name + path.slice(1))
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8' }).trim()

const use = `
  const app = Fastify()
  app.register(formats)
  const Book = Type.Object({ Title: Type.String() }, { title: 'Book' })
  app.get('/', { schema: { response: { 200: Book } } }, () => ({ Title: '007', secret: true }))
  app.inject({ url: '/', headers: { accept: 'application/xml' } }).then((response) => console.log(response.body))`
const programs = {
  'import.mjs': `import Fastify from 'fastify'; import { Type } from '@sinclair/typebox'; import formats from '${name}'
    for (const entry of ${JSON.stringify(entries)}) await import(entry)${use}`,
  'require.cjs': `const Fastify = require('fastify'), { Type } = require('@sinclair/typebox'), formats = require('${name}')
    for (const entry of ${JSON.stringify(entries)}) require(entry)${use}`,
}

const scratch = mkdtempSync(join(tmpdir(), `${name}-`))
try {
  run(project, 'npm', 'pack', '--silent', '--pack-destination', scratch)
  const sources = { tarball: join(scratch, `${name}-${version}.tgz`), git: `git+${pathToFileURL(project)}` }
  for (const [kind, source] of Object.entries(sources)) {
    const folder = mkdtempSync(join(scratch, kind))
    writeFileSync(join(folder, 'package.json'), '{}')
    run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', source)
    for (const [file, program] of Object.entries(programs)) {
      writeFileSync(join(folder, file), program)
      assert.equal(run(folder, process.execPath, file), '<Book><Title>007</Title></Book>')
      console.log(`ok: ${kind}, ${file}`)
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true })
}

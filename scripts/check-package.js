// Lints the package, installs it into empty folders from a tarball and from a git URL, and uses it there: by import and
// by require, and from TypeScript with each TypeBox.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

const project = fileURLToPath(new URL('..', import.meta.url))
const { name, version, exports, devDependencies } = JSON.parse(readFileSync(join(project, 'package.json'), 'utf8'))
const entries = Object.keys(exports)
  .filter((path) => !path.endsWith('.json') && path !== './typebox')
  .map((path) => name + path.slice(1))
const tool = (command) => join(project, 'node_modules/.bin', command)

function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, encoding: 'utf8' }).trim()
  } catch (error) {
    // Compilers and linters report on stdout, which the error's message leaves out.
    console.error(error.stdout)
    throw error
  }
}

const install = (folder, ...packages) =>
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', ...packages)

/** Compiles one of consumers/ under another name, whose extension decides its kind of module, and runs it. */
function consume(folder, source, file, ...flags) {
  cpSync(join(project, 'scripts/consumers', source), join(folder, file))
  run(folder, tool('tsc'), '--strict', '--target', 'es2022', '--types', 'node', ...flags, file)
  const output = run(folder, process.execPath, file.replace(/ts$/, 'js'))
  assert.match(output, /^<Sent [^>]*id="2"><at>1970-01-01T00:00:00.000Z<\/at><\/Sent> 0\n6n$/)
  console.log(`ok: ${source} as ${file}, ${flags.join(' ')}`)
}

function checkTypes(folder) {
  install(folder, `@types/node@${devDependencies['@types/node']}`)
  // Our declarations are checked too, while `typebox` is not installed.
  assert.ok(!existsSync(join(folder, 'node_modules/typebox')))
  consume(folder, 'sinclair.cts', 'app.mts', '--module', 'nodenext')
  consume(folder, 'sinclair.cts', 'app.cts', '--module', 'node16')
  consume(folder, 'sinclair.cts', 'app.cts', '--module', 'nodenext', '--skipLibCheck')
  consume(folder, 'sinclair.cts', 'app.ts', '--module', 'commonjs', '--esModuleInterop', '--skipLibCheck')
  install(folder, '@fastify/type-provider-typebox@6', 'typebox@1')
  consume(folder, 'typebox.mts', 'app.mts', '--module', 'nodenext', '--skipLibCheck')
}

/** Runs the installed command, and reads a document with the module that it writes. */
function checkImport(folder) {
  const schema = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="count" type="long"/></schema>'
  writeFileSync(join(folder, 'count.xsd'), schema)
  run(folder, join(folder, 'node_modules/.bin', name), 'import', 'count.xsd', '--out', 'count.mjs')
  const program = `import { codec } from '${name}'; import { xmlFormat } from '${name}/xml'
    import { elements } from './count.mjs'
    console.log(codec(xmlFormat, elements.count).decode('<count>7</count>'))`
  writeFileSync(join(folder, 'read.mjs'), program)
  assert.equal(run(folder, process.execPath, 'read.mjs'), '7n')
}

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
  run(project, tool('publint'), '--strict', sources.tarball)
  // attw cannot see that an ES module has a `default` when it is required. The CommonJS consumers show that it does.
  run(project, tool('attw'), sources.tarball, '--ignore-rules', 'false-export-default')
  console.log('ok: publint, attw')
  for (const [kind, source] of Object.entries(sources)) {
    const folder = mkdtempSync(join(scratch, kind))
    writeFileSync(join(folder, 'package.json'), '{}')
    install(folder, source)
    for (const [file, program] of Object.entries(programs)) {
      writeFileSync(join(folder, file), program)
      assert.equal(run(folder, process.execPath, file), '<Book><Title>007</Title></Book>')
      console.log(`ok: ${kind}, ${file}`)
    }
    checkImport(folder)
    console.log(`ok: ${kind}, the import command`)
    if (kind === 'tarball') checkTypes(folder)
  }
} finally {
  rmSync(scratch, { recursive: true, force: true })
}

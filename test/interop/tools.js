// The outside programs that the interop tests drive. `.ci/run` names their Debian packages.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { chromium } from 'playwright-core'
import { SaxesParser } from 'saxes'

export async function run(command, args, options = {}) {
  // Everything here talks to loopback only.
  const env = { ...process.env, NODE_OPTIONS: '', no_proxy: '127.0.0.1', NO_PROXY: '127.0.0.1' }
  return promisify(execFile)(command, args, { env, timeout: 120_000, maxBuffer: 2 ** 26, ...options }).catch(
    (error) => {
      throw new Error(
        `${command} failed: ${error.stdout?.slice(-3000) ?? ''}${error.stderr?.slice(-3000) ?? error.message}`,
      )
    },
  )
}

/** Writes files into a folder, and gives their paths. */
export function save(folder, files) {
  return Object.entries(files).map(([name, content]) => {
    writeFileSync(join(folder, name), content)
    return join(folder, name)
  })
}

export async function serve(t, app) {
  t.teardown(() => {
    // A browser opens connections ahead of need, and `close` would wait for them.
    app.server.close().closeAllConnections()
    return app.close()
  })
  return app.listen({ host: '127.0.0.1', port: 0 })
}

export async function openPage(t, options) {
  const onPath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync)
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath,
    args: ['--disable-quic', '--disable-gpu'],
  })
  t.teardown(() => browser.close())
  return browser.newPage(options)
}

/** Compiles one of the C# programs, and gives the path of the result. */
export async function compile(t, name, references = []) {
  const program = join(t.testdir(), `${name}.exe`)
  const libraries = ['System.Runtime.Serialization', 'System.ServiceModel', 'System.ServiceModel.Web', ...references]
  await run('mcs', [
    `-out:${program}`,
    ...libraries.map((library) => `-r:${library}`),
    `test/interop/dotnet/${name}.cs`,
  ])
  return program
}

/** Starts a program that hosts a service on Mono, with the arguments for a free origin, and gives that origin. */
export async function monoHost(t, argumentsFor, scheme = 'http') {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const origin = `${scheme}://127.0.0.1:${probe.address().port}`
  await once(probe.close(), 'close')
  const child = spawn('mono', argumentsFor(origin), { stdio: ['pipe', 'pipe', 'inherit'] })
  t.teardown(() => child.kill('SIGKILL'))
  await once(child.stdout, 'data')
  return origin
}

/** Debian's own Python, since that is the one with Debian's packages. */
export async function python(program, ...args) {
  return (await run(process.env.PYTHON ?? '/usr/bin/python3', ['-c', program, ...args])).stdout.trim()
}

/** Names, namespaces, order and text, without the choice of prefixes. */
export function infoset(xml) {
  const lines = []
  const parser = new SaxesParser({ xmlns: true })
  const expanded = (name) =>
    `{${parser.resolve(name.includes(':') ? name.split(':')[0] : '') ?? ''}}${name.split(':').at(-1)}`
  parser.on('opentag', ({ uri, local, attributes }) => {
    const own = Object.values(attributes).filter((attribute) => (attribute.prefix || attribute.local) !== 'xmlns')
    lines.push(
      [
        `{${uri}}${local}`,
        ...own.map(({ local, value }) => `${local}=${local === 'type' ? expanded(value) : value}`),
      ].join(' '),
    )
  })
  parser.on('text', (text) => lines.push(text))
  parser.on('closetag', () => lines.push('end'))
  parser.write(xml).close()
  return lines
}

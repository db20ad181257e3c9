// Builds the apps of the README and the tutorial from their blocks. Runs each block of commands against a fresh server.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, mkdirSync, readFileSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import t from 'tap'
import { run } from './tools.js'

const probe = createServer().listen(0, '127.0.0.1')
await once(probe, 'listening')
const { port } = probe.address()
await once(probe.close(), 'close')

for (const [page, entry] of [
  ['README.md', 'server.mjs'],
  ['docs/start/tutorial.md', 'dist/server.js'],
]) {
  const text = readFileSync(page, 'utf8').replaceAll('3000', port)
  // Inside the package, so that the app can import it by its name.
  const cwd = 'build/tutorial'
  rmSync(cwd, { recursive: true, force: true })
  mkdirSync(cwd, { recursive: true })
  for (const [, file, code] of text.matchAll(/^```(?:js|ts|jsonc)\n\/\/ (\S+)\n(.*?)^```/gms)) {
    appendFileSync(join(cwd, file), code)
  }
  if (text.includes('// tsconfig.json')) await run('npx', ['tsc', '-p', cwd, '--rootDir', cwd])

  for (const [, block] of text.matchAll(/^```console\n(.*?)\n```/gms)) {
    const lines = block.split('\n')
    const commands = lines.filter((line) => line.startsWith('$ ')).map((line) => line.slice(2))
    await t.test(commands.at(-1).slice(0, 60), async (t) => {
      const server = spawn(process.execPath, [entry], { cwd, stdio: ['ignore', 'pipe', 'inherit'] })
      t.teardown(() => (server.kill(), once(server, 'exit')))
      await once(server.stdout, 'data')
      const { stdout } = await run('sh', ['-ec', commands.join('\necho\n')], { cwd })
      t.equal(stdout.trim(), lines.filter((line) => !line.startsWith('$ ')).join('\n'))
    })
  }
}

// Builds the tutorial's app from its blocks, and runs its commands with curl, each block against a fresh server.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, mkdirSync, readFileSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import t from 'tap'
import { run } from './tools.js'

const probe = createServer().listen(0, '127.0.0.1')
await once(probe, 'listening')
const text = readFileSync('docs/tutorial.md', 'utf8').replaceAll('3000', probe.address().port)
await once(probe.close(), 'close')

// Inside the package, so that the app can import it by its name.
const cwd = 'build/tutorial'
rmSync(cwd, { recursive: true, force: true })
mkdirSync(cwd, { recursive: true })
for (const [, file, code] of text.matchAll(/^```(?:ts|jsonc)\n\/\/ (\S+)\n(.*?)^```/gms)) {
  appendFileSync(join(cwd, file), code)
}
await run('npx', ['tsc', '-p', cwd, '--rootDir', cwd])

for (const [, block] of text.matchAll(/^```console\n(.*?)\n```/gms)) {
  const lines = block.split('\n')
  const commands = lines.filter((line) => line.startsWith('$ ')).map((line) => line.slice(2))
  await t.test(commands.at(-1).slice(0, 60), async (t) => {
    const server = spawn(process.execPath, ['dist/server.js'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] })
    t.teardown(() => (server.kill(), once(server, 'exit')))
    await once(server.stdout, 'data')
    const { stdout } = await run('sh', ['-ec', commands.join('\n')], { cwd })
    t.equal(stdout.trim(), lines.filter((line) => !line.startsWith('$ ')).join('\n'))
  })
}

// The test settings. tap does not read this file by itself, so running the file starts tap with them:
// `node tap.config.js [interop] [files…]`.
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const suites = {
  unit: { include: 'test/**/*.test.js', exclude: 'test/interop/**', timeout: 120 },
  interop: { include: 'test/interop/*.test.js', exclude: '**/node_modules/**', timeout: 600 },
}
const common = {
  'disable-coverage': true,
  'allow-empty-coverage': true,
  reporter: process.stdout.isTTY ? 'base' : 'terse',
}

const [first, ...others] = process.argv.slice(2)
const [suite, rest] = first === 'interop' ? [suites.interop, others] : [suites.unit, process.argv.slice(2)]
const flags = Object.entries({ ...common, ...suite }).map(([name, value]) =>
  value === true ? `--${name}` : `--${name}=${value}`,
)
const tap = fileURLToPath(new URL('node_modules/tap/dist/esm/run.mjs', import.meta.url))

process.exit(spawnSync(process.execPath, [tap, ...flags, ...rest], { stdio: 'inherit' }).status ?? 1)

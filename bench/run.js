// `npm run bench` runs every part; `npm run bench -- codecs XML medium` runs one, with its own arguments.
import { execFileSync } from 'node:child_process'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'

const PARTS = [
  'codecs',
  'http',
  'soap',
  'tcp',
  'templates',
  'query',
  'lists',
  'streams',
  'growth',
  'start-up',
  'import',
  'import-csharp',
  'unions',
  'scaling',
  'soak',
]
const [only, ...rest] = process.argv.slice(2)
if (only && !PARTS.includes(only)) throw new Error(`the parts are ${PARTS.join(', ')}`)

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`)
for (const part of only ? [only] : PARTS) {
  execFileSync(process.execPath, [fileURLToPath(new URL(`${part}.js`, import.meta.url)), ...rest], { stdio: 'inherit' })
}

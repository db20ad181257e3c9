// Gives `require` declarations of its own, in dist/cjs. TypeBox 0.34 has separate ones for `import` and `require`, whose
// schemas do not fit each other, so ours must be read as CommonJS to meet those of a CommonJS app.
// The code stays the one ES module build. Node goes straight to it, by `module-sync`; each entry here only requires it.
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { posix } from 'node:path'

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'))

rmSync('dist/cjs', { recursive: true, force: true })
for (const file of readdirSync('dist', { recursive: true }).filter((file) => file.endsWith('.d.ts'))) {
  cpSync(`dist/${file}`, `dist/cjs/${file}`)
}
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n')
for (const entry of Object.values(exports).filter((entry) => entry.require)) {
  const shim = entry.require.default
  writeFileSync(shim, `module.exports = require('${posix.relative(posix.dirname(shim), entry.default)}')\n`)
}

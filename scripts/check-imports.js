// Holds the source to docs/project/architecture.md: imports run one way, and none, of types either, closes a cycle.
import { readFileSync, readdirSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import ts from 'typescript'

const root = process.argv[2] ?? '.'
/** From the lowest. A file may import from its own layer and those below. The rest are the features. */
const LAYERS = [/^schemas\//, /^plugins\/formats\//, /^plugins\/core\//]
const WITHOUT_FASTIFY = /^(schemas|plugins\/(formats|soap|client))\//
/** `typebox` is an optional peer. The first of these is its import path's, and the second takes only a type from it. */
const WITH_TYPEBOX = /^schemas\/vocabulary\/(typebox|static)\.ts$/

const layerOf = (file) => (LAYERS.findIndex((layer) => layer.test(file)) + 1 || LAYERS.length + 1) - 1
const posix = (path) => path.split(sep).join('/')

const imports = new Map(
  ['schemas', 'plugins']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => posix(join(folder, file))))
    .filter((file) => file.endsWith('.ts'))
    .map((file) => {
      const { importedFiles } = ts.preProcessFile(readFileSync(join(root, file), 'utf8'))
      const resolve = (name) => posix(relative('.', join(dirname(file), name))).replace(/\.js$/, '.ts')
      return [file, importedFiles.map(({ fileName }) => (fileName.startsWith('.') ? resolve(fileName) : fileName))]
    }),
)

const problems = []
for (const [file, targets] of imports) {
  for (const target of targets) {
    const isForbidden = imports.has(target)
      ? layerOf(target) > layerOf(file)
      : (/^fastify(-plugin)?$/.test(target) && WITHOUT_FASTIFY.test(file)) ||
        (/^typebox(\/|$)/.test(target) && !WITH_TYPEBOX.test(file)) ||
        // static.ts has only types.
        (target.startsWith('node:') && layerOf(file) === 0 && !file.endsWith('/static.ts'))
    if (isForbidden) problems.push(`${file} must not import ${target}`)
  }
}

const finished = new Set()
function visit(file, trail) {
  if (trail.includes(file)) problems.push(`cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' → ')}`)
  if (trail.includes(file) || finished.has(file)) return
  for (const target of imports.get(file) ?? []) visit(target, [...trail, file])
  finished.add(file)
}
for (const file of imports.keys()) visit(file, [])

console.log(problems.length > 0 ? problems.join('\n') : `the imports of ${imports.size} files run one way`)
process.exit(problems.length > 0 ? 1 : 0)

// Joins the modules that `tsc` has written into a few files in dist. Node takes three times as long to load them one by one.
import { cpSync, readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { rollup } from 'rollup'

const { exports, imports, bin } = JSON.parse(readFileSync('package.json', 'utf8'))
const MODULES = 'build/modules'
const LIBRARIES = 'plugins/formats/libraries.cjs'

const published = [
  ...Object.values(exports).flatMap((entry) => entry.default ?? []),
  ...Object.values(imports).flatMap(Object.values),
  ...Object.values(bin),
  './dist/plugins/import/command.js',
]
const names = published.map((file) => file.replace(/^\.\/dist\/(.*)\.js$/, '$1'))

const bundle = await rollup({
  input: Object.fromEntries(names.map((name) => [name, `${MODULES}/${name}.js`])),
  external: (id, importer) => id.endsWith('.cjs') || (importer !== undefined && !id.startsWith('.') && !isAbsolute(id)),
  plugins: [
    {
      name: 'source-maps',
      load: (id) => ({ code: readFileSync(id, 'utf8'), map: readFileSync(`${id}.map`, 'utf8') }),
    },
  ],
  onwarn(warning) {
    throw new Error(warning.message)
  },
})
await bundle.write({
  dir: 'dist',
  chunkFileNames: 'chunks/[name].js',
  sourcemap: true,
  // The sources would double the size of the package.
  sourcemapExcludeSources: true,
  hoistTransitiveImports: false,
  minifyInternalExports: false,
})
cpSync(`${MODULES}/${LIBRARIES}`, `dist/${LIBRARIES}`)
cpSync(`${MODULES}/${LIBRARIES}.map`, `dist/${LIBRARIES}.map`)

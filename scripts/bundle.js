// Joins the modules that `tsc` has written into a few files in dist. Node takes three times as long to load them one by one.
import { cpSync, readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { rollup } from 'rollup'

const { exports, imports, bin } = JSON.parse(readFileSync('package.json', 'utf8'))
const MODULES = 'build/modules'
const LIBRARIES = 'plugins/formats/libraries.cjs'

const published = [
  ...Object.values(exports).flatMap((entry) => entry.default ?? []),
  ...Object.values(imports)
    .flatMap(Object.values)
    .filter((file) => file.startsWith('./')),
  ...Object.values(bin),
  './dist/plugins/import/command.js',
]
const names = published.map((file) => file.replace(/^\.\/dist\/(.*)\.js$/, '$1'))

/** The code that only a type of the vocabulary or `wcf()` brings. */
const OPTIONAL = /schemas.values.(xsd|scalars.(markup|rfc822|flags)|walk.dotnet-defaults)|formats.rows/

/**
 * An app's bundler drops a module that is not used. In a joined file it drops a constant only if it knows that making the
 * value has no effect. So each constant of an optional module says that.
 */
function withPureConstants(code, id) {
  if (!OPTIONAL.test(id)) return null
  const values = this.parse(code)
    .body.map((statement) => statement.declaration ?? statement)
    .flatMap(({ kind, declarations }) => (kind === 'const' ? declarations.map(({ init }) => init) : []))
    .filter(({ type }) => !/Function|^Literal$/.test(type))
  const marked = (text, { start, end }) =>
    `${text.slice(0, start)}/* @__PURE__ */ (() => (${text.slice(start, end)}))()${text.slice(end)}`
  // No line moves, so the source map stays.
  return { code: values.reduceRight(marked, code), map: null }
}

const bundle = await rollup({
  input: Object.fromEntries(names.map((name) => [name, `${MODULES}/${name}.js`])),
  external: (id, importer) => id.endsWith('.cjs') || (importer !== undefined && !id.startsWith('.') && !isAbsolute(id)),
  plugins: [
    {
      name: 'source-maps',
      load: (id) => ({ code: readFileSync(id, 'utf8'), map: readFileSync(`${id}.map`, 'utf8') }),
    },
    { name: 'pure-constants', transform: withPureConstants },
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

// What every import path of package.json gives to an editor and to `require`.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import t from 'tap'
import ts from 'typescript'

const { name, exports, typesVersions } = JSON.parse(readFileSync('package.json', 'utf8'))
const entries = Object.entries(exports).filter(([, entry]) => entry.types)
const program = ts.createProgram(
  entries.map(([, entry]) => entry.types),
  { module: ts.ModuleKind.NodeNext, types: [] },
)
const index = readFileSync('docs/reference/exports.md', 'utf8')
const checker = program.getTypeChecker()

function exportsOf(file) {
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
}

function isDocumented(exported) {
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
  // The editor shows the comment of the overload that a call picks.
  const described =
    symbol.flags & ts.SymbolFlags.Function ? checker.getTypeOfSymbol(symbol).getCallSignatures() : [symbol]
  return described.every((each) => each.getDocumentationComment(checker).length > 0)
}

for (const [path, entry] of entries) {
  const specifier = name + path.slice(1)
  t.test(specifier, async (t) => {
    const all = exportsOf(entry.types)
    t.ok(all.length > 0, 'it has exports')
    t.strictSame(
      all.filter((each) => !isDocumented(each)).map((each) => each.name),
      [],
      'each has a doc comment',
    )

    // `export type *` shows the names of constants too, which no one can use.
    const names = all.map((each) => each.name).filter((each) => !/^(default|[A-Z_]+)$/.test(each))
    t.strictSame(
      names.filter((each) => !index.includes(`\`${each}\``)),
      [],
      'each is in the index',
    )

    t.equal(createRequire(import.meta.url).resolve(specifier), resolve(entry.default), 'require finds the same file')
    const required = createRequire(import.meta.url)(specifier)
    for (const [key, value] of Object.entries(await import(specifier)))
      t.equal(required[key], value, `require gives ${key}`)
    if (path !== '.')
      t.strictSame(typesVersions['*'][path.slice(2)], [entry.require.types], 'the old resolution finds its types')
  })
}

t.test('both vocabularies export the same names, types included', async (t) => {
  const namesOf = (path) =>
    exportsOf(exports[path].types)
      .map((each) => each.name)
      .sort()
  t.strictSame(namesOf('./typebox'), namesOf('./schemas'))
})

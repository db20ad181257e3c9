// Fails if an export of the source has no doc comment.
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'

const files = ['schemas', 'plugins']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => file.endsWith('.ts'))

const problems = files.flatMap((file) => {
  const { statements } = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true)
  const nameOf = (node) => (node?.name ?? node?.declarationList?.declarations[0].name)?.getText()
  const isExported = (node) => node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword)
  // The body of an overloaded function follows its documented signatures.
  const lacksComment = (node, at) => isExported(node) && !node.jsDoc && nameOf(node) !== nameOf(statements[at - 1])
  return statements.filter(lacksComment).map((node) => `${file}: ${nameOf(node)} has no doc comment`)
})

console.log(problems.length > 0 ? problems.join('\n') : `every export of ${files.length} files has a doc comment`)
process.exit(problems.length > 0 ? 1 : 0)

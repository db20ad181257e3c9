// Loads the parser. Its grammar is too large to be a dependency, so only those who import C# install it.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import type { Parser } from 'web-tree-sitter'
import { ImportError } from '../../load/document.js'

const INSTALL = 'npm install --save-dev --ignore-scripts web-tree-sitter@0.27 tree-sitter-c-sharp@0.24'

let loaded: Promise<Parser> | undefined

async function load(): Promise<Parser> {
  // `npx` may run this package from its cache, and the packages are then in the user's project.
  for (const require of [import.meta.url, join(process.cwd(), 'index.js')].map((from) => createRequire(from))) {
    let [library, grammar] = ['', '']
    try {
      library = require.resolve('web-tree-sitter')
      grammar = require.resolve('tree-sitter-c-sharp/tree-sitter-c_sharp.wasm')
    } catch {
      continue
    }
    const { Parser, Language } = require(library) as typeof import('web-tree-sitter')
    await Parser.init()
    return new Parser().setLanguage(await Language.load(grammar))
  }
  throw new ImportError(`importing C# needs two more packages. Install them with:\n  ${INSTALL}`)
}

/** The parser of C#. */
export const csharpParser = (): Promise<Parser> => (loaded ??= load())

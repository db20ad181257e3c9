// Runs every JavaScript example of the README and the manual. What it prints must be what its `//>` lines say.
import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { promisify } from 'node:util'
import t from 'tap'

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
]
// Inside the package, so that the examples can import it by its name.
mkdirSync('build/docs', { recursive: true })
t.jobs = 2

for (const page of pages) {
  const text = readFileSync(page, 'utf8')
  t.test(page, async (t) => {
    for (const [index, [, code]] of [...text.matchAll(/^```js\n(.*?)^```/gms)].entries()) {
      const file = `build/docs/${basename(page, '.md')}-${index}.js`
      writeFileSync(file, code)
      const { stdout } = await promisify(execFile)(process.execPath, [file], {
        env: { ...process.env, NODE_OPTIONS: '' },
      })
      const expected = [...code.matchAll(/\/\/> ?(.*)/g)].map((match) => `${match[1]}\n`).join('')
      t.equal(stdout, expected || 'an example must show its output', file)
    }
    const links = [...text.matchAll(/\]\(([^):#]+)(?:#[^)]*)?\)/g)].map((match) => join(dirname(page), match[1]))
    t.same(
      links.filter((link) => !existsSync(link)),
      [],
      'links lead somewhere',
    )
  })
}

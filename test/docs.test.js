// Runs every JavaScript example of the README and the manual. What it prints must be what its `//>` lines say.
import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, sep } from 'node:path'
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

const shipped = ['README.md', 'LICENSE', ...JSON.parse(readFileSync('package.json', 'utf8')).files]
const anchorsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )
const isBroken =
  (page) =>
  ([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page
    return !existsSync(file) || !shipped.includes(file.split(sep)[0]) || (anchor && !anchorsOf(file).includes(anchor))
  }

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
    t.same(
      [...text.matchAll(/\]\(([^):#]*)(?:#([^)]*))?\)/g)].filter(isBroken(page)).map(String),
      [],
      'links stay in the package',
    )
  })
}

// Runs every JavaScript example of the README and the manual. What it prints must be what its `//>` lines say.
// test/interop/tutorial.test.js runs the examples that are servers.
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { format } from 'node:util'
import t from 'tap'

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs', { recursive: true })
    .filter((file) => file.endsWith('.md'))
    .map((file) => join('docs', file)),
]
// Inside the package, so that the examples can import it by its name.
mkdirSync('build/docs', { recursive: true })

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

async function outputOf(file) {
  const { log } = console
  let output = ''
  console.log = (...values) => (output += `${format(...values)}\n`)
  await import(pathToFileURL(file)).finally(() => (console.log = log))
  return output
}

for (const page of pages) {
  const text = readFileSync(page, 'utf8')
  t.test(page, async (t) => {
    for (const [index, [, code]] of [...text.matchAll(/^```js\n(?!\/\/ server)(.*?)^```/gms)].entries()) {
      const file = `build/docs/${page.replace(/^docs.|\.md$/g, '').replaceAll(sep, '-')}-${index}.js`
      writeFileSync(file, code)
      const stdout = await outputOf(file)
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

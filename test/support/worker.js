// Runs the test files that tap.config.js sends, one after the other, and answers with the counts of each.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import t from 'tap'

// tap would let the process end while it waits for a message.
const waiting = setInterval(() => {}, 60_000)
process.on('disconnect', () => clearInterval(waiting))

// A file's teardown runs at the end of the file, and not at the end of the process.
const teardowns = []
t.teardown = (close) => teardowns.push(close)

// tap names this folder after the program, which is the same for every file and every process.
t.testdir = () => {
  const folder = mkdtempSync(join(tmpdir(), 'formats-'))
  t.teardown(() => rmSync(folder, { recursive: true }))
  return folder
}

process.on('message', async (file) => {
  const before = { ...t.assertTotals }
  await import(pathToFileURL(resolve(file))).catch((error) => t.error(error, file))
  // Tests run in order, so this one runs after those of the file.
  await new Promise((resolve) => t.test(`end of ${file}`, async () => resolve()))
  for (const close of teardowns.splice(0)) await close()
  const { pass, fail } = t.assertTotals
  process.send({ passed: pass - before.pass, failed: fail - before.fail })
})

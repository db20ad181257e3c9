import { spawnSync } from 'node:child_process'
import t from 'tap'

const check = (root) => spawnSync(process.execPath, ['scripts/check-imports.js', root], { encoding: 'utf8' })

t.test('a cycle of types, and each import that runs the wrong way, is refused', async (t) => {
  const { status, stdout } = check(
    t.testdir({
      schemas: { 'a.ts': "import type { B } from './b.js'", 'b.ts': "export * from './a.js'\nimport 'node:fs'" },
      plugins: { formats: { 'c.ts': "import '../core/d.js'\nimport 'fastify'" }, core: { 'd.ts': "import 'fastify'" } },
    }),
  )
  t.equal(status, 1)
  t.same(stdout.trim().split('\n'), [
    'schemas/b.ts must not import node:fs',
    'plugins/formats/c.ts must not import plugins/core/d.ts',
    'plugins/formats/c.ts must not import fastify',
    'cycle: schemas/a.ts → schemas/b.ts → schemas/a.ts',
  ])
})

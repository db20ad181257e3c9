import { createHash } from 'node:crypto'
import t from 'tap'
import { md5 } from '../../../../build/modules/plugins/formats/xml/layout/md5.js'

t.test("it agrees with Node's, around every length at which the padding changes", async (t) => {
  const inputs = Array.from({ length: 200 }, (_, length) => Buffer.alloc(length, `é${length}`))
  t.same(
    inputs.map((bytes) => Buffer.from(md5(bytes))),
    inputs.map((bytes) => createHash('md5').update(bytes).digest()),
  )
})

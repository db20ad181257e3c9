// Removes what an earlier build wrote, so that no file outlives its source.
import { rmSync } from 'node:fs'

for (const folder of ['dist', 'build/modules']) rmSync(folder, { recursive: true, force: true })

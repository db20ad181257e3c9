import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { buildApp } from '../../build/moved-from-csharp/app.js'
import { command, folderWith } from '../support/importing.js'

t.test('contracts.ts is what the command writes', async (t) => {
  const out = join(folderWith(), 'contracts.ts')
  t.strictSame((await command('import', 'examples/moved-from-csharp/old', '--out', out)).errors, [])
  t.equal(readFileSync(out, 'utf8'), readFileSync('examples/moved-from-csharp/contracts.ts', 'utf8'))
})

t.test('it answers at the old address', async (t) => {
  const app = await buildApp()
  const open = (payload) => app.inject({ method: 'POST', url: '/tickets.svc/tickets', payload })
  t.match((await open({ Subject: 'door' })).body, /<Number>1<\/Number>.*<Priority>Low</)
  t.equal((await open({ Priority: 10 })).statusCode, 400)
  t.match((await app.inject('/Tickets.svc/tickets?about=do')).json(), [{ Number: 1, Priority: 0, Subject: 'door' }])
})

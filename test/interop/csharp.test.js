// What .NET's serializers write for a class must come back from the module that is imported from that class.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { buildApp } from '../../build/moved-from-csharp/app.js'
import { JSON_TYPE, XML, post } from '../support/app.js'
import { SEED, runs } from '../support/contracts.js'
import { served } from '../support/csharp.js'
import { imported } from '../support/importing.js'
import { generatedSource } from './csharp/generate.js'
import { infoset, run, serve } from './tools.js'

const LIBRARIES = ['Runtime.Serialization', 'ServiceModel', 'ServiceModel.Web'].map((name) => `-r:System.${name}`)

async function roundTrips(t, source, seed, count) {
  const { module, folder, errors } = await imported({ 'Source.cs': source })
  t.strictSame(errors, [], 'there are no warnings')
  const program = join(folder, 'Samples.exe')
  await run('mcs', [`-out:${program}`, ...LIBRARIES, join(folder, 'Source.cs'), 'test/interop/csharp/Samples.cs'])
  await run('mono', [program, String(seed % 2 ** 31), String(count), join(folder, 'samples')])
  const app = await served(module, 'ISamples', ({ value }) => value, { automatic: true })
  const differences = new Set()
  function compare(name, theirs, ours) {
    if (theirs === ours) return
    const start = Math.max(0, [...theirs].findIndex((character, at) => character !== ours[at]) - 60)
    differences.add(`${name}: ${theirs.slice(start, start + 160)} is here ${ours.slice(start, start + 300)}`)
  }
  const lines = readFileSync(join(folder, 'samples'), 'utf8').trim().split('\n')
  for (const [name, ...texts] of lines.map((line) => line.split(' '))) {
    const [xml, json] = texts.map((text) => Buffer.from(text, 'base64').toString())
    const answer = async (...given) => (await post(app, `/${name}`, ...given)).body
    const asXml = await answer(json ? JSON_TYPE : XML, json ?? xml, XML)
    compare(name, infoset(xml).join(), /^<\w/.test(asXml) ? infoset(asXml).join() : asXml)
    if (json) compare(name, json, await answer(XML, xml, JSON_TYPE))
  }
  t.ok(lines.length >= 0.85 * count * Object.keys(module.services.ISamples.operations).length, 'Mono writes most')
  t.strictSame([...differences].slice(0, 4), [], `${lines.length} samples come back`)
}

t.test('classes with every attribute', (t) => roundTrips(t, readFileSync('test/interop/csharp/Written.cs'), SEED, 30))

for (let seed = SEED; seed < SEED + runs(4); seed++)
  t.test(`classes from the seed ${seed}`, (t) => roundTrips(t, generatedSource(seed, 30), seed, 6))

t.test("the example's old client calls the moved service", async (t) => {
  const [program, old] = [join(t.testdir(), 'Client.exe'), 'examples/moved-from-csharp/old']
  await run('mcs', [`-out:${program}`, ...LIBRARIES, `${old}/Client.cs`, `${old}/Tickets.cs`])
  const { stdout } = await run('mono', [program, `${await serve(t, await buildApp())}/Tickets.svc/`])
  t.equal(stdout, '2: The door is locked (High)\n')
})

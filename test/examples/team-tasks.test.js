import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { promisify } from 'node:util'
import t from 'tap'
import { buildApp } from '../../build/team-tasks/app.js'
import { FORM, JSON_TYPE, XML, get, post, typeOf } from '../support/app.js'

t.test('tasks and users', async (t) => {
  const app = await buildApp()
  const created = await post(app, '/tasks', FORM, 'Task.Title=007&Task.Tags.Tag=a&Task.Tags.Tag%232=&Task.AssigneeId=')
  t.same(created.json(), { Id: 2, Title: '007', Tags: ['a'], Done: false, AssigneeId: null })
  await app.inject({ method: 'PUT', url: created.headers.location, payload: { Title: 'x', Done: true, Id: 9 } })
  t.match((await get(app, '/tasks/2?format=xml')).body, '<Id>2</Id><Title>x</Title><Tags></Tags><Done>true</Done>')
  t.equal((await post(app, '/tasks', JSON_TYPE, { Title: 'x', AssigneeId: 9 })).statusCode, 422)
  t.equal(
    (await post(app, '/tasks', JSON_TYPE, { Title: 'a\0' })).statusCode,
    400,
    'what XML cannot carry is not stored',
  )
  t.match((await get(app, '/tasks/9', XML)).body, /^<Error><statusCode>404/)
  t.equal(typeOf(await get(app, '/partner/tasks', JSON_TYPE)), XML)
  t.notMatch((await get(app, '/users', XML)).body, 'example.org')
  await post(app, '/users', XML, '<User><Name>&lt;b></Name></User>')
  t.match((await get(app, '/')).body, '&#60;b&#62;')
})

const hasCurl = await promisify(execFile)('curl', ['--version']).then(
  () => true,
  () => false,
)

t.test('the curl lines that it prints work', { skip: !hasCurl && 'no curl' }, async (t) => {
  const server = spawn(process.execPath, ['build/team-tasks/server.js'], { env: { ...process.env, PORT: '0' } })
  t.teardown(() => server.kill())
  const printed = String(await once(server.stdout, 'data'))
  t.match(await (await fetch(printed.match(/http\S+\/help/)[0])).text(), '<code>/tasks/:id</code>', 'the help page')
  const lines = printed.match(/^curl .*/gm)
  t.ok(lines.length > 3)
  for (const line of lines)
    t.match((await promisify(execFile)('sh', ['-c', `${line} --fail --noproxy '*'`])).stdout, /Id/, line)
})

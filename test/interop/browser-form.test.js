import t from 'tap'
import { buildApp } from '../../build/team-tasks/app.js'
import { openPage, serve } from './tools.js'

t.test("a browser submits the example's form", async (t) => {
  const url = await serve(t, await buildApp())
  const page = await openPage(t)

  async function submit(fill) {
    await page.goto(url)
    await fill()
    const [response] = await Promise.all([page.waitForResponse(`${url}/tasks`), page.getByRole('button').click()])
    t.equal(response.status(), 201)
    return response.json()
  }

  const filled = await submit(async () => {
    await page.getByLabel('Title').fill('Réunion à 100% & café + 007 😀')
    await page.getByLabel('First tag').fill('été')
    await page.locator('[name$="#2"]').fill('C#')
    await page.getByLabel('Assignee').selectOption('1')
    await page.getByLabel('Done').check()
  })
  t.strictSame(filled, {
    Id: 2,
    Title: 'Réunion à 100% & café + 007 😀',
    Tags: ['été', 'C#'],
    Done: true,
    AssigneeId: 1,
  })

  const blank = await submit(() => page.getByLabel('Title').fill('007'))
  t.strictSame(blank, { Id: 3, Title: '007', Tags: [], Done: false, AssigneeId: null })
})

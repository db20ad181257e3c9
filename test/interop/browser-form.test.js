import t from 'tap'
import { buildApp } from '../../build/team-tasks/app.js'
import { buildApp as buildGuestHouse } from '../../build/guest-house/app.js'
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

t.test('a form with mistakes is shown again, and then accepted', async (t) => {
  const url = await serve(t, await buildGuestHouse('key'))
  const page = await openPage(t)
  const submit = () => Promise.all([page.waitForEvent('load'), page.getByRole('button').click()])
  await page.goto(url)
  await page.getByLabel('Name').fill('<')
  await page.getByLabel('Breakfast').check()
  await submit()
  t.match(await page.getByRole('alert').allTextContents(), [/^Name must NOT have fewer/, /^Nights must be an integer/])
  t.equal(await page.getByLabel('Name').inputValue(), '<')
  t.ok(await page.getByLabel('Breakfast').isChecked())

  await page.getByLabel('Name').fill('Zoë')
  await page.getByLabel('Nights').fill('"two"')
  await submit()
  t.equal(await page.getByRole('alert').count(), 1)
  t.equal(await page.getByLabel('Nights').inputValue(), '"two"')

  await page.getByLabel('Nights').fill('2')
  await submit()
  await page.goto(url)
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('link').click()])
  t.equal(download.suggestedFilename(), 'stays.csv')
  t.match((await (await download.createReadStream()).toArray()).join(''), ',Zoë,"",2,true,,\r\n')
})

import { EdmV4, OData } from '@odata/client'
import { o } from 'o.js'
import t from 'tap'
import { atlasApp } from '../../support/atlas.js'

const app = await atlasApp({ Towns: { maxTop: 4 } })
t.teardown(() => app.close())
const root = `${await app.listen({ host: '127.0.0.1', port: 0 })}/odata/`
const namesOf = (rows) => rows.map(({ Name }) => Name)

t.test('o.js', async (t) => {
  const get = (path, query) => o(root).get(path).query(query)
  t.strictSame(namesOf(await get('Towns', { $filter: "Land/Code eq 'NO'", $orderby: 'Name', $top: 2 })), [
    'Bodø',
    'Oslo',
  ])
  t.strictSame(namesOf(await get('Towns', { $search: 'food OR wine', $skip: 1 })), ["Côte d'Or (50%)"])
  t.strictSame((await get('Towns(1)', { $select: 'Id', $expand: 'Land($select=Code)' })).Land, { Code: 'NO' })
  t.equal((await get("Roads(From='Oslo',Road_x0020_No=6)")).From, 'Oslo')
  t.equal(await get('Towns/$count'), 5)
  t.equal(await get('Towns(2)/Name'), 'Lyon')
  await t.rejects(get('Towns(9)'), { status: 404 })
  await t.rejects(o(root).post('Towns', { Name: 'Rome' }).query(), { status: 501 })
})

t.test('@odata/client', async (t) => {
  const client = OData.New4({ metadataUri: `${root}$metadata` })
  const towns = client.getEntitySet('Towns')
  const filter = client
    .newFilter()
    .property('Seen')
    .ge(EdmV4.DateTimeOffset.from(new Date('2030-02-01')))
    .property('Size')
    .eqString('Small')
  t.strictSame(
    namesOf(await towns.query(client.newOptions().filter(filter).orderby('Name', 'asc').select(['Name']).top(1))),
    ['Bodø'],
  )
  t.strictSame(namesOf(await towns.query(client.newOptions().search('japan').expand('Land'))), ['Kyoto'])
  t.strictSame(namesOf(await towns.find({ Id: 2 })), ['Lyon'])
  t.equal(await towns.count(filter), 2)
  t.equal((await towns.retrieve(3)).Name, 'Kyoto')
  t.equal((await client.getEntitySet('Roads').retrieve({ From: 'Oslo', Road_x0020_No: 6 })).From, 'Oslo')
  await t.rejects(towns.retrieve(9), /no row with the key/)
  await t.rejects(towns.create({ Name: 'Rome' }), /read-only/)
})

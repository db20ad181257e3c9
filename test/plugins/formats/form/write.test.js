import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { formFormat } from 'fastify-formats/form'
import { Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { Note, holding, note } from '../../../support/samples.js'

for (const [name, schema, value, expected] of [
  ["the root's name", Note, { Id: 4, Text: 'C# & é+' }, 'Note.Id=4&Note.Text=C#+%26+%C3%A9%2B'],
  ['a list of objects', Type.Array(Note), [note, note], 'Note.Id=4&Note.Text=hi&Note#2.Id=4&Note#2.Text=hi'],
  ['unnamed items', holding(Type.Array(Type.String())), { v: ['', 'b'] }, 'v.item=&v.item#2=b'],
  ['a list of none', holding(Type.Array(Type.String())), { v: [] }, 'v='],
  ['null', Type.Object({ n: Nullable(Type.Integer()), s: Nullable(Type.String()) }), { n: null, s: null }, 'n=&s'],
  ['a dotted name', Type.Object({ 'odata.type': Type.String() }), { 'odata.type': 'x' }, 'odata.type=x'],
  [
    'keys with separators',
    Type.Record(Type.String(), Type.Integer()),
    { 'a.b[0]#2': 1 },
    'a_x002E_b_x005B_0_x005D__x0023_2=1',
  ],
  ['a member called like the root', Type.Object({ Box: Type.Integer() }, { title: 'Box' }), { Box: 1 }, 'Box.Box=1'],
  ['a scalar at the root', Type.Number(), 1.5e-7, 'value=1.5e-7'],
  ['a number with a sign in it', holding(Type.Number()), { v: 1.5e300 }, 'v=1.5e%2B300'],
]) {
  t.test(name, (t) => {
    const form = codec(formFormat, schema)
    t.equal(form.encode(value), expected)
    t.strictSame(form.decode(expected), value)
    t.end()
  })
}

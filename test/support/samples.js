import { Type } from '@sinclair/typebox'

export const Note = Type.Object({ Id: Type.Integer(), Text: Type.String() }, { title: 'Note' })
export const note = { Id: 4, Text: 'hi' }
export const noteXml = '<Note><Id>4</Id><Text>hi</Text></Note>'
export const returnsNote = { schema: { response: { 200: Note } } }
export const echoesNote = { schema: { body: Note, response: { 200: Note } } }

/** An object with one member, `v`. */
export const holding = (schema) => Type.Object({ v: schema })

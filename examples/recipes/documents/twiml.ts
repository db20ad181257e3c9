// A voice webhook: the call comes as a form, and the answer is TwiML, whose verbs run in the order written.
import { type Static, Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { Choice } from 'fastify-formats/schemas'

// Strings, so that a number keeps its plus sign and the digits their leading zero.
const Call = Type.Object({ CallSid: Type.String(), From: Type.String(), Digits: Type.Optional(Type.String()) })

const attribute = { xml: { attribute: true } }
const unwrapped = { xml: { wrapped: false } }

const Say = Type.Object({ language: Type.Optional(Type.String(attribute)), text: Type.String({ xml: { text: true } }) })
const Pause = Type.Object({ length: Type.Integer(attribute) })
const Gather = Type.Object({
  action: Type.String(attribute),
  numDigits: Type.Integer(attribute),
  verbs: Type.Array(Choice({ Say, Pause, Play: Type.String() }), unwrapped),
})
const Verb = Choice({ Say, Pause, Gather, Play: Type.String(), Dial: Type.String(), Hangup: Type.Object({}) })
const Twiml = Type.Object({ verbs: Type.Array(Verb, unwrapped) }, { title: 'Response' })

const menu: Static<typeof Verb>[] = [
  { Say: { language: 'en-GB', text: 'Parts & repairs.' } },
  {
    Gather: {
      action: '/voice',
      numDigits: 1,
      verbs: [
        { Say: { text: 'Press 0 for the desk.' } },
        { Pause: { length: 2 } },
        { Play: 'https://example.org/hold.mp3' },
      ],
    },
  },
  { Say: { text: 'Goodbye.' } },
  { Hangup: {} },
]

/** Answers a call at `POST /voice`. Check the sender's signature before you put it to use. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, { response: ['xml'], xml: { declaration: true, indent: 2 } })
  app.post('/voice', { schema: { body: Call, response: { 200: Twiml } } }, async ({ body }) => ({
    verbs: body.Digits === '0' ? [{ Dial: '+12025550100' }] : menu,
  }))
  return app
}

// Slack's interactions: a form whose one field, `payload`, holds JSON.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { JsonText } from 'fastify-formats/schemas'

const user = Type.Object({ id: Type.String() })
const Action = Type.Object({ action_id: Type.String(), value: Type.Optional(Type.String()) })

const Interaction = Type.Union([
  Type.Object({ type: Type.Literal('block_actions'), user, actions: Type.Array(Action) }),
  Type.Object({ type: Type.Literal('shortcut'), user, callback_id: Type.String() }),
])
const Notice = Type.Object({ payload: JsonText(Interaction) })

/** Takes an interaction at `POST /interactions`. Check the sender's signature before you put it to use. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats)
  app.post('/interactions', { schema: { body: Notice } }, async ({ body: { payload } }) => {
    const chosen =
      payload.type === 'shortcut' ? [payload.callback_id] : payload.actions.map((action) => action.action_id)
    return { text: `<@${payload.user.id}> chose ${chosen.join(', ')}` }
  })
  return app
}

// A WeChat text message and its reply: the root is <xml>, and strings are CDATA.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { Int64 } from 'fastify-formats/schemas'

const cdata = { xml: { cdata: true } }

const members = {
  ToUserName: Type.String(cdata),
  FromUserName: Type.String(cdata),
  CreateTime: Type.Integer(),
  MsgType: Type.Literal('text', cdata),
  Content: Type.String(cdata),
}
// A message's id is too long for a number.
const Notice = Type.Object({ ...members, MsgId: Int64() }, { title: 'xml' })
const Answer = Type.Object(members, { title: 'xml' })

/** Answers a message at `POST /wechat`. Check the sender's signature before you put it to use. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, { response: ['xml'] })
  app.post('/wechat', { schema: { body: Notice, response: { 200: Answer } } }, async ({ body }) => ({
    ToUserName: body.FromUserName,
    FromUserName: body.ToUserName,
    CreateTime: Math.floor(Date.now() / 1000),
    MsgType: body.MsgType,
    Content: `收到：${body.Content}`,
  }))
  return app
}

// An HTML view as a format. Browsers rank text/html first, so they get it; other clients get data.
import { Type, type Static } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type Format } from 'fastify-formats'

interface ViewOptions {
  view?(value: unknown): string
}

declare module 'fastify-formats' {
  interface FormatOptions {
    html: ViewOptions
  }
}

const html: Format<ViewOptions> = {
  name: 'html',
  mediaTypes: ['text/html'],
  typed: true,
  errors: false,
  writer: (_contract, options) => options.view?.bind(options),
}

const Motto = Type.Object({ text: Type.String() })
const escaped = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
const view = ({ text }: Static<typeof Motto>): string => `<!doctype html><title>Motto</title><h1>${escaped(text)}</h1>`

export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify()
  await app.register(formats)
  app.addFormat(html)
  app.get('/motto', { schema: { response: { 200: Motto } }, config: { formats: { html: { view } } } }, async () => ({
    text: 'Less < more',
  }))
  return app
}

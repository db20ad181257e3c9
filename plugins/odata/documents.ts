// OData's JSON around a value: its context, its count and its next link.
import type { FastifyReply } from 'fastify'
import { withUtf8 } from '../formats/media-type.js'
import type { Style } from './preferences.js'

/** What a reply says beside its value. */
export interface Control {
  /** The address of `$metadata`, with what this is after a `#`. */
  context: string
  count?: number
  next?: string
}

function annotations({ context, count }: Control, { hasContext, quotesNumbers }: Style): string[] {
  return [
    ...(hasContext ? [`"@odata.context":${JSON.stringify(context)}`] : []),
    ...(count === undefined ? [] : [`"@odata.count":${quotesNumbers ? `"${count}"` : count}`]),
  ]
}

/** The text before and after the JSON of a value that is no object. */
export function around(control: Control, style: Style): [string, string] {
  const next = control.next === undefined ? '' : `,"@odata.nextLink":${JSON.stringify(control.next)}`
  return [`{${[...annotations(control, style), '"value":'].join()}`, `${next}}`]
}

/** An object's JSON with the annotations in front of its members. */
export function annotated(json: string, control: Control, style: Style): string {
  return `{${[...annotations(control, style), json.slice(1, -1)].filter(Boolean).join()}}`
}

/** Sends text, or a stream of it. No serializer of the app's has a say. */
export function send(reply: FastifyReply, mediaType: string, body: string | NodeJS.ReadableStream): FastifyReply {
  return reply.type(withUtf8(mediaType)).send(typeof body === 'string' ? Buffer.from(body) : body)
}

import type { StaticDecode, TSchema } from '@sinclair/typebox'
import type { FastifyTypeProvider } from 'fastify'

type Decoded<Schema> = Schema extends TSchema ? StaticDecode<Schema> : unknown
type OrRows<Value> = Value extends readonly (infer Row)[] ? Value | AsyncIterable<Row> : Value

/** Like TypeBox's provider, but it knows what `Type.Transform` decodes to, and that a list may be an async iterable. */
export interface FormatsTypeProvider extends FastifyTypeProvider {
  validator: Decoded<this['schema']>
  serializer: OrRows<Decoded<this['schema']>>
}

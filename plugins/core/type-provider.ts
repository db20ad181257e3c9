import type { FastifyTypeProvider } from 'fastify'
import type { OrRows, ValueOf, Returned } from '../../schemas/vocabulary/static.js'

/**
 * Types handlers from the schemas of either TypeBox. Unlike TypeBox's own provider, it knows what `Type.Transform` and
 * `Type.Codec` decode to, and that a list may be an async iterable.
 * @example
 * const app = Fastify().withTypeProvider<FormatsTypeProvider>()
 */
export interface FormatsTypeProvider extends FastifyTypeProvider {
  validator: ValueOf<this['schema']>
  serializer: OrRows<Returned<ValueOf<this['schema']>>>
}

// Fastify has no method that gives a scope's compiler factories. It calls a `bucket` with them in `this`.
import type { FastifyInstance } from 'fastify'

/** The functions that build a scope's validator compiler and serializer compiler. */
export type CompilerFactories<Compiler> = Record<
  'buildValidator' | 'buildSerializer',
  (...given: unknown[]) => Compiler
>

/** The scope's compiler factories, Fastify's or the app's. */
export function compilerFactoriesOf<Compiler>(instance: FastifyInstance): CompilerFactories<Compiler> {
  let factories: CompilerFactories<Compiler> | undefined
  // On a copy of the instance, so that the scope keeps its own bucket.
  ;(Object.create(instance) as FastifyInstance).setSchemaController({
    bucket(this: { compilersFactory?: CompilerFactories<Compiler> }) {
      factories = this.compilersFactory
      return { add: () => instance, getSchema: () => undefined, getSchemas: () => ({}) }
    },
  })
  if (!factories) throw new Error('this version of Fastify does not show its schema compilers')
  return factories
}

/** Whether it is Fastify's own serializer factory. Only the function's name tells. */
export const isDefaultSerializerFactory = ({ name }: { name: string }): boolean => name === 'buildSerializerFactory'

// Fastify reads a route's compilers from the object that `onRoute` was given, and only when all plugins have loaded.
import type { RouteOptions } from 'fastify'

/** Makes Fastify get `replace(own)` for a route's compiler. `own` is what the app or a later hook has put there. */
export function replaceCompilerWhenRead<Compiler>(
  options: RouteOptions,
  kind: 'validatorCompiler' | 'serializerCompiler',
  replace: (own: Compiler | undefined) => Compiler | undefined,
): void {
  let own = options[kind] as Compiler | undefined
  Object.defineProperty(options, kind, {
    configurable: true,
    enumerable: own !== undefined,
    set: (compiler: Compiler | undefined) => (own = compiler),
    get: () => replace(own),
  })
}

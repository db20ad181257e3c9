// Imports C# that a test writes, and serves it.
import service from 'fastify-formats/service'
import { appWith } from './app.js'

const USINGS = ['', '.Collections.Generic', '.IO', '.Runtime.Serialization', '.ServiceModel', '.ServiceModel.Web']

/** A file with the usual `using` directives, on its first line. */
export const csharp = (body) => `${USINGS.map((name) => `using System${name};`).join(' ')} ${body}`

/** An app for one service of a module. `handlers` may be one function for all operations. */
export function served({ hosts, settings }, name, handlers, moreSettings) {
  const names = Object.keys(hosts[name].contract.operations)
  const all = Object.fromEntries(
    names.map((each) => [each, typeof handlers === 'function' ? handlers : (handlers[each] ?? (() => {}))]),
  )
  return appWith({ ...settings, ...moreSettings }, (app) => app.register(service, { ...hosts[name], handlers: all }))
}

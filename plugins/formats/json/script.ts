// The JSON of ASP.NET AJAX's script services.
import type { Script } from '../../../schemas/contract/service/web-operation.js'
import type { JsonOptions } from './options.js'

/** What a script service changes in the JSON options of its scope or its client. */
export function scriptJsonOptions(script: Script, { typeHints = '' }: JsonOptions = {}): JsonOptions {
  const shared: JsonOptions = { typeHints, dates: 'wcf', enums: 'number', bytes: 'array', markedTypes: script }
  return script === 'wcf' ? { ...shared, records: 'pairs' } : { ...shared, records: 'object', memberOrder: 'declared' }
}

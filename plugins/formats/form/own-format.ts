import { lazy } from '../../../schemas/values/objects.js'
import { isUndeclared } from '../../../schemas/contract/traits.js'
import { builtIn } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { checkFormOptions } from '../option-rules.js'
import { formReader } from './read/document.js'
import { readFields, refuseOtherFormats } from './read/fields.js'
import type { FormOptions } from './options.js'
import { parsedFormReader } from './read/parsed.js'
import { formWriter } from './write.js'

/** Forms by our own reader and writer alone, which is all that a client needs. */
export const ownFormFormat: SyncFormat<FormOptions, string> = builtIn<SyncFormat<FormOptions, string>>({
  name: 'form',
  mediaTypes: ['application/x-www-form-urlencoded'],
  mirror: false,
  direct: { read: true },
  checkOptions: checkFormOptions,
  writer(contract, { keys }) {
    const write = lazy(() => formWriter(contract, keys))
    return (value) => write()(value)
  },
  reader(contract, options) {
    const read = lazy(() => formReader(contract))
    return (body, context) => {
      if (!isUndeclared(contract)) refuseOtherFormats(body)
      return read()(readFields(body, context.charset, options), context)
    }
  },
  adopter: (contract) => (isUndeclared(contract) ? undefined : parsedFormReader(contract)),
})

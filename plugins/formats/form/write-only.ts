import { lazy } from '../../../schemas/values/objects.js'
import { builtIn } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { checkFormOptions } from '#formats'
import type { FormOptions } from './options.js'
import { formWriter } from './write.js'

/** Forms without their reader. It is `#form` in a browser's bundle, where no one asks for a form as the reply. */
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
})

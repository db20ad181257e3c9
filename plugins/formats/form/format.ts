import { isUndeclared } from '../../../schemas/contract/traits.js'
import { builtIn } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { libraryReader } from './library.js'
import type { FormOptions } from './options.js'
import { ownFormFormat } from './own-format.js'

export type { FormOptions }

/**
 * Forms, as `application/x-www-form-urlencoded`.
 *
 * @example
 * codec(formFormat, Post).decode('Tags[]=007') // { Tags: ['007'] }
 */
export const formFormat: SyncFormat<FormOptions, string> = builtIn<SyncFormat<FormOptions, string>>({
  ...ownFormFormat,
  reader: (contract, options) =>
    options.parser && isUndeclared(contract) ? libraryReader(options) : ownFormFormat.reader?.(contract, options),
})

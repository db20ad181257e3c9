// OData's system query options, which may come in any letter case and without their `$`.
import { excerpt } from '../../schemas/values/fault.js'
import { BadQuery } from '../query/errors.js'
import { NotImplemented } from './errors.js'

/** By their names in lower case, with `$`. */
export type Options = Map<string, string>

/** Those for one object, and those for a list of them. */
export const OF_OBJECTS = ['$select', '$expand']
/** The options that apply only to lists. */
export const OF_LISTS = [...OF_OBJECTS, '$filter', '$search', '$orderby', '$skip', '$top', '$count', '$inlinecount']

const SUPPORTED = [...OF_LISTS, '$format']
const LEFT_OUT = ['$apply', '$compute', '$levels', '$deltatoken', '$index', '$schemaversion']

/** Picks them from parameters. Any other that has no `$` is the app's. */
export function systemOptions(parameters: Iterable<[string, unknown]>): Options {
  const options: Options = new Map()
  for (const [key, value] of parameters) {
    const name = key.toLowerCase().replace(/^\$?/, '$')
    if (LEFT_OUT.includes(name)) throw new NotImplemented(`${name} is not implemented`)
    if (!SUPPORTED.includes(name) && !key.startsWith('$')) continue
    if (!SUPPORTED.includes(name))
      throw new BadQuery(`${excerpt(key)} is not supported; the options are ${SUPPORTED.join(', ')}`)
    if (typeof value !== 'string' || options.has(name)) throw new BadQuery(`${name} must appear once`)
    // Grids send an option with no value where the user has chosen nothing.
    if (value !== '') options.set(name, value)
  }
  return options
}

/** Refuses the options that mean nothing for `what`. */
export function checkApplicable(options: Options, applicable: string[], what: string): void {
  const stray = [...options.keys()].find((name) => !applicable.includes(name))
  if (stray) throw new BadQuery(`${stray} does not apply to ${what}`)
}

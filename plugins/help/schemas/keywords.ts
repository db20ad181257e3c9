// A contract's standard keywords, as each version of OpenAPI has them.
import type { Contract } from '../../../schemas/contract/contract.js'
import { CONDITIONS } from '../../../schemas/contract/read/keywords.js'
import { isRich } from '../../../schemas/contract/traits.js'
import type { Members } from '../../../schemas/values/objects.js'
import { bindWriter } from '../../formats/bind.js'
import { jsonFormat } from '../../formats/json/format.js'
import type { JsonOptions } from '../../formats/json/options.js'

/** Swagger 2 and OpenAPI 3.0 have dialects of their own. That of 3.1 is JSON Schema 2020-12. */
export type Version = '2.0' | '3.0' | '3.1'

/** Gives a default or an example as it travels, or `undefined` if a document cannot hold it. */
export type Spell = (contract: Contract, value: unknown) => unknown

const SINCE_30 = new Set(['writeOnly', 'deprecated', 'discriminator'])
const SINCE_31 = new Set(['$comment', 'contentMediaType', 'contentEncoding', ...CONDITIONS])
const ENCODED = new Map<unknown, string>(Object.entries({ base64: 'byte', binary: 'binary' }))

function refuseRounded(_key: string, value: unknown): unknown {
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) throw new RangeError('the number would be rounded')
  return value
}

/** Spells values by JSON's own writer. One that does not fit as a plain value is taken as the handler's. */
export function spellingOf(options: JsonOptions): Spell {
  const standard = { ...options, stringify: undefined }
  return (contract, value) => {
    if (!isRich(contract)) return value
    for (const side of ['plain', 'handler'] as const) {
      try {
        const text = bindWriter(jsonFormat, contract, standard, side)?.(value, { mediaType: 'application/json' })
        return JSON.parse(text as string, refuseRounded) as unknown
      } catch {
        continue
      }
    }
    return undefined
  }
}

/** The keywords that the version knows. Swagger 2 gets the later remarks as `x-` extensions. */
export function keywordsIn(version: Version, contract: Contract, spell: Spell): Members {
  if (!contract.keywords) return {}
  const { default: fallback, example, examples, isFile, ...others } = contract.keywords
  const result: Members = {}
  for (const [key, value] of Object.entries(others)) {
    // A condition speaks of the handler's names and values.
    const isLeftOut = (SINCE_31.has(key) && version !== '3.1') || (CONDITIONS.has(key) && isRich(contract))
    if (isLeftOut || key === 'x-response-description') continue
    result[version === '2.0' && SINCE_30.has(key) ? `x-${key}` : key] = value
  }
  if (ENCODED.has(others.contentEncoding)) result.format = ENCODED.get(others.contentEncoding)
  // The keyword of @fastify/multipart's Ajv plugin.
  if (isFile === true) Object.assign(result, { type: 'string', format: 'binary' })
  const spelled = (value: unknown): unknown => (value === undefined ? undefined : spell(contract, value))
  const all = [...(Array.isArray(examples) ? (examples as unknown[]) : []), example]
    .map(spelled)
    .filter((value) => value !== undefined)
  if (all.length > 0) Object.assign(result, version === '3.1' ? { examples: all } : { example: all[0] })
  return { ...result, default: spelled(fallback) }
}

// Scalars as text.
import { unionWriter } from '../../../../schemas/values/unions/for-requests.js'
import type { Contract, ScalarContract } from '../../../../schemas/contract/contract.js'
import { dotnetNumberText, numberText } from '../../../../schemas/values/scalars/digits.js'
import { scalarEncoder } from '../../../../schemas/values/scalars/encode.js'
import { nonNull, spellingOf } from '../../../../schemas/contract/traits.js'
import { cached } from '../../../../schemas/values/objects.js'
import type { XmlOptions } from '../options.js'
import type { Write } from '../../pieces.js'

/** An ISO 8601 date as the options spell it. */
export function dateText(iso: string, { spelling }: XmlOptions): string {
  if (spelling !== 'dotnet') return iso
  let end = iso.length - 1
  while (iso.charCodeAt(end - 1) === 0x30) end--
  return end === iso.length - 1 ? iso : `${iso.slice(0, iso.charCodeAt(end - 1) === 0x2e ? end - 1 : end)}Z`
}

/** The function that spells a number as the options ask. */
export function numberSpeller({ spelling }: XmlOptions): (value: number) => string {
  return spelling === 'dotnet' ? dotnetNumberText : numberText
}

function scalarWriter(contract: ScalarContract, options: XmlOptions, escape: (text: string) => string): Write {
  const encode = scalarEncoder(contract)
  switch (contract.kind) {
    case 'null':
      return () => ''
    case 'string':
      return (value) => escape(typeof value === 'string' ? value : (encode(value) as string))
    case 'boolean':
      return (value) => ((typeof value === 'boolean' ? value : encode(value)) ? 'true' : 'false')
    case 'integer':
      // Beyond 10^21 a number prints with an exponent, which an integer in XML must not have.
      return (value) => (Number.isSafeInteger(value) ? `${value as number}` : String(BigInt(encode(value) as number)))
    case 'number': {
      const spell = numberSpeller(options)
      return (value) => spell(typeof value === 'number' ? value : (encode(value) as number))
    }
    case 'enum': {
      const texts = new Map<unknown, string>()
      return (value) => texts.get(value) ?? cached(texts, encode(value), () => escape(String(encode(value))))
    }
    case 'date':
      return (value) => dateText(encode(value) as string, options)
    default:
      // Their characters need no escape.
      return encode as Write
  }
}

/** Writes a contract that `isTextual`. */
export function textWriter(contract: Contract, options: XmlOptions, escape: (text: string) => string): Write {
  const inner = nonNull(contract)
  if (inner.kind !== 'union') return scalarWriter(inner as ScalarContract, options, escape)
  return unionWriter(inner, (option): Write => {
    const [write, pattern] = [textWriter(option, options, escape), spellingOf(option)]
    return pattern ? (value) => pattern.respell(write(value)) : write
  })
}

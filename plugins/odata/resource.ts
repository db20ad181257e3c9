// What follows a set's name in a path: a key, a member of that row, `$count` or `$value`.
import type { Member } from '../../schemas/contract/contract.js'
import { unescapeName } from '../../schemas/contract/names.js'
import { nonNull } from '../../schemas/contract/traits.js'
import { excerpt } from '../../schemas/values/fault.js'
import { QueryFault } from '../query/errors.js'
import { memberNode } from '../query/members.js'
import { Parser, type Vocabulary } from '../query/parse/expressions.js'
import { contractAt, whole, type Place } from '../query/parse/places.js'
import { located, shown } from '../query/parse/reader.js'
import type { Expression } from '../query/tree.js'
import { compare, joined } from '../query/parse/typing.js'
import { primitiveOf } from './edm.js'
import { NotFound, NotImplemented } from './errors.js'
import { placeOn } from './projection.js'
import type { PreparedSet } from './source.js'

/** What an address under an entity set names. */
export interface Resource {
  /** The filter for one row, with its text from the path, in brackets. */
  key?: { filter: Expression; text: string }
  /** A member of that row, with those on the way to it. */
  property?: { place: Place; members: Member[] }
  suffix?: '$count' | '$value'
}

const PATH = /^(\((?:'[^']*'|[^'()])*\))?(?:\/(.*?))?\/?$/s

function keyFilter(text: string, { key, row }: PreparedSet, vocabulary: Vocabulary): Expression {
  const names = key.map(({ wireName }) => wireName)
  const expected = `the key is ${names.length > 1 ? names.map((name) => `${name}=…`).join(',') : `one value, ${names[0]}`}`
  return Parser.read('the key', text, vocabulary, (parser, reader) => {
    const left = new Set(key)
    const tests = reader.listOf(() => {
      const name = reader.precedes('=') ? reader.advance() : undefined
      const isNamed = ({ wireName }: Member): boolean => [name?.text, unescapeName(name?.text ?? '')].includes(wireName)
      const member = name ? key.find(isNamed) : key.length === 1 ? key[0] : undefined
      if (!member || !left.delete(member)) throw new QueryFault(`${expected}, found ${shown(name ?? reader.next)}`)
      if (name) reader.expect('=')
      const [token, value] = [reader.next, parser.literal()]
      return located(token, () => compare('eq', memberNode(0, row, [member]), value))
    })
    if (left.size > 0) throw new QueryFault(expected)
    return tests.reduce((all, test) => joined('and', all, test))
  })
}

function propertyAt(names: string[], vocabulary: Vocabulary): Resource['property'] {
  try {
    const { place, members } = placeOn(names, vocabulary)
    const passesList = members.slice(0, -1).some(({ contract }) => nonNull(contract).kind === 'list')
    return passesList ? undefined : { place: whole(place, vocabulary.allowed), members }
  } catch (error) {
    if (error instanceof QueryFault) return undefined
    throw error
  }
}

/** `rest` is the decoded path after the set's name. */
export function resourceOf(rest: string, source: PreparedSet, vocabulary: Vocabulary): Resource {
  const notFound = (): Error => new NotFound(`there is nothing at ${source.name}${excerpt(rest, 100)}`)
  const [isPath, text, tail] = PATH.exec(rest) ?? []
  // Such a key is not closed, and its parser says where.
  if (isPath === undefined && rest.startsWith('(')) keyFilter(rest.replace(/^\(|\)$/g, ''), source, vocabulary)
  if (isPath === undefined) throw notFound()
  const names = tail ? tail.split('/') : []
  if (names.some((name) => /^\$(ref|each|query|filter)\b/.test(name)))
    throw new NotImplemented('$ref, $each, $query and $filter in a path are not implemented')
  const suffix = /^\$(count|value)$/.test(names.at(-1) ?? '') ? (names.pop() as Resource['suffix']) : undefined
  const key = text && text !== '()' ? { text, filter: keyFilter(text.slice(1, -1), source, vocabulary) } : undefined
  const property = key && names.length > 0 ? propertyAt(names, vocabulary) : undefined
  const contract = property && contractAt(property.place)
  const fits = suffix === '$value' ? contract && primitiveOf(contract) : !suffix || !key || contract?.kind === 'list'
  if (!fits || (names.length > 0 && !property)) throw notFound()
  return { key, property, suffix }
}

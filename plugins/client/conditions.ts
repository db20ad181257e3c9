// The typed members and conditions of a query's `where`, and the OData text that they stand for.
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { commonMembers } from '../../schemas/contract/members.js'
import { scalarEncoder } from '../../schemas/values/scalars/encode.js'
import { mismatch } from '../../schemas/values/fault.js'
import { escapeXmlKey } from '../../schemas/contract/names.js'
import { nonNull, isScalar } from '../../schemas/contract/traits.js'
import { stepInto } from '../../schemas/values/walk/steps.js'
import { readError } from '../formats/errors.js'

/** A test of a row, for `where`. Join conditions with `and`, `or` and `not`; `text` is their OData. */
export class Condition {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }

  and(other: Condition): Condition {
    return new Condition(`${bracketed(this)} and ${bracketed(other)}`)
  }

  or(other: Condition): Condition {
    return new Condition(`${this.text} or ${other.text}`)
  }

  not(): Condition {
    return new Condition(`not (${this.text})`)
  }
}

// Brackets count towards the server's depth limit, so a long chain must not add a pair for each link.
const bracketed = ({ text }: Condition): string => (text.includes(' or ') ? `(${text})` : text)

/** A member in a `where` that can be compared with a value. */
export interface Comparable<Value> {
  eq(value: Value): Condition
  ne(value: Value): Condition
  gt(value: NonNullable<Value>): Condition
  ge(value: NonNullable<Value>): Condition
  lt(value: NonNullable<Value>): Condition
  le(value: NonNullable<Value>): Condition
  in(values: readonly Value[]): Condition
}

/** A member in a `where` that is a string. */
export interface TextField<Value> extends Comparable<Value> {
  contains(text: string): Condition
  startsWith(text: string): Condition
  endsWith(text: string): Condition
  toLower(): TextField<string>
}

/** A member in a `where` that is a list. */
export interface ListField<Item> {
  any(test?: (item: Field<Item>) => Condition): Condition
  all(test: (item: Field<Item>) => Condition): Condition
}

type FieldOf<Value, Known> = [Known] extends [string]
  ? TextField<Value>
  : [Known] extends [number | bigint | boolean | Date]
    ? Comparable<Value>
    : [Known] extends [readonly (infer Item)[]]
      ? ListField<Item>
      : { readonly [Key in keyof Known & string]: Field<Known[Key]> }

/** A row or a member inside `where`, with the tests that its type allows. A member that is absent counts as null. */
export type Field<Value> = FieldOf<undefined extends Value ? NonNullable<Value> | null : Value, NonNullable<Value>>

/** A name that OData's syntax cannot hold, or would take for a word of its own, is escaped as in XML. */
export function nameInQuery({ wireName }: Member): string {
  const name = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(wireName) ? wireName : escapeXmlKey(wireName).replaceAll('-', '_x002D_')
  return /^(not|null|true|false|inf)$/i.test(name) ? `_x00${name.charCodeAt(0).toString(16)}_${name.slice(1)}` : name
}

const stringLiteral = (text: string): string => `'${text.replaceAll("'", "''")}'`

function literalOf(contract: Contract, given: unknown): string {
  if (given === null) return 'null'
  const inner = nonNull(contract)
  if (!isScalar(inner)) throw mismatch('null', given)
  const plain = scalarEncoder(inner)((inner.conversion ?? contract.conversion)?.encode(given) ?? given) as
    string | number | boolean
  if (typeof plain !== 'string') return String(plain).replace('Infinity', 'INF')
  const isBare =
    ['date', 'int64', 'decimal'].includes(inner.kind) ||
    (inner.facets.format === 'uuid' && /^[\da-f-]{36}$/i.test(plain))
  return isBare ? plain : stringLiteral(plain)
}

function scalarField(contract: Contract, path: string): TextField<unknown> {
  function literal(value: unknown): string {
    try {
      return stepInto(path, () => literalOf(contract, value), value)
    } catch (error) {
      throw readError(error, 'where')
    }
  }
  const compare = (operator: string) => (value: unknown) => new Condition(`${path} ${operator} ${literal(value)}`)
  const call = (name: string) => (text: string) => new Condition(`${name}(${path},${stringLiteral(text)})`)
  return {
    ...{
      eq: compare('eq'),
      ne: compare('ne'),
      gt: compare('gt'),
      ge: compare('ge'),
      lt: compare('lt'),
      le: compare('le'),
    },
    ...{ contains: call('contains'), startsWith: call('startswith'), endsWith: call('endswith') },
    in: (values) => new Condition(`${path} in (${values.map(literal).join(',')})`),
    toLower: () => scalarField({ kind: 'string', xml: {}, facets: {} }, `tolower(${path})`),
  }
}

/** `path` is empty for the row itself. `variables` counts the lambdas of the whole query, so that each has a name of its own. */
export function fieldOf(contract: Contract, path: string, variables = { count: 0 }): unknown {
  const inner = nonNull(contract)
  if (inner.kind === 'list') {
    const lambda = (operator: string) => (test?: (item: unknown) => Condition) => {
      const variable = `_${++variables.count}`
      return new Condition(
        `${path}/${operator}(${test ? `${variable}:${test(fieldOf(inner.item, variable, variables)).text}` : ''})`,
      )
    }
    return { any: lambda('any'), all: lambda('all') }
  }
  const members = commonMembers(inner)
  if (members.length === 0) return scalarField(contract, path || '$it')
  // Getters, since a contract may be recursive.
  const getter = (member: Member): PropertyDescriptor => ({
    get: () => fieldOf(member.contract, (path && `${path}/`) + nameInQuery(member), variables),
  })
  return Object.defineProperties({}, Object.fromEntries(members.map((member) => [member.name, getter(member)])))
}

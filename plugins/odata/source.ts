// All that is worked out once for an entity set.
import type { FastifyInstance } from 'fastify'
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { allowsNull, itemOf, mayBeAbsent } from '../../schemas/contract/traits.js'
import { SchemaError } from '../../schemas/values/fault.js'
import { cached } from '../../schemas/values/objects.js'
import { checkOptionOrder } from '../core/near-misses.js'
import { contractFor } from '../core/route-schemas.js'
import { listed, scopeOf, type Scope } from '../core/scope.js'
import type { ActiveFormat } from '../formats/active.js'
import { isBuiltIn } from '../formats/built-in.js'
import { valueTypeOf } from '../query/members.js'
import type { Vocabulary } from '../query/parse/expressions.js'
import { allowedBy, membersOn } from '../query/parse/places.js'
import { limitsOf } from '../query/setup.js'
import { isStructured, primitiveOf, wireMapper } from './edm.js'
import type { EntitySet } from './options.js'
import type { Projection } from './projection.js'
import { adoptQueries, copyOf, signatureOf } from './shape.js'

/** Clients choose the selections, and each has writers of its own. */
const CACHED_WRITERS = 64
const TABLES = ['csv', 'ndjson']

function keyMember(row: Contract, name: string): Member {
  const [member, inner] = membersOn(row, name, 'key') as [Member, Member?]
  const isFit =
    /^Edm.(?!Double|Binary)/.test(primitiveOf(member.contract) ?? '') && valueTypeOf(member.contract) !== 'object'
  if (inner || !isFit || mayBeAbsent(member) || allowsNull(member.contract))
    throw new SchemaError(`the key "${name}" must be a required member that is no null, float, bytes, list or object`)
  return member
}

function searchedMembers(row: Contract, path: string): Member[] {
  const members = membersOn(row, path, 'search')
  if (/string|guid/.test(valueTypeOf(itemOf((members.at(-1) as Member).contract)))) return members
  throw new SchemaError(`search names "${path}", which is no text`)
}

/** An entity set with its checked options. */
export class PreparedSet {
  readonly name: string
  readonly options: EntitySet
  readonly row: Contract
  readonly key: Member[]
  /** The members on each path that `$search` looks at. */
  readonly searched: Member[][]
  readonly vocabulary: Omit<Vocabulary, 'alias'>
  /** The scope's formats for lists, which `$format` can name too. */
  readonly tables: ActiveFormat[]
  readonly #wires = [false, true].map(wireMapper)
  readonly #writers = new Map<string, { own: Projection; writer: unknown }>()

  /** Throws for a set that cannot work. */
  constructor(instance: FastifyInstance, name: string, options: EntitySet) {
    const { active, settings } = (scopeOf(instance) as Scope).final()
    const row = contractFor(instance, options.type, settings.transforms)
    if (!isStructured(row) || allowsNull(row)) throw new SchemaError('type must be the schema of an object')
    checkOptionOrder(instance, `the entity set ${name}`, row)
    this.name = name
    this.options = options
    this.row = row
    this.key = [...new Set([options.key].flat().map((each) => keyMember(row, each)))]
    if (this.key.length === 0) throw new SchemaError('key must name a member')
    this.searched = (options.search ?? []).map((path) => searchedMembers(row, path))
    const allowed = allowedBy(row, options.members, 'members')?.concat(this.key.map((member) => [member.name]))
    this.vocabulary = { row, allowed, limits: limitsOf(instance), asMetadata: true }
    this.tables = listed(active, settings.response).filter(
      ({ format }) => isBuiltIn(format) && TABLES.includes(format.name),
    )
    // At once, so that a name which OData does not allow fails at start-up.
    this.wire(false)
  }

  /** The contract that writes a row, or what is shown of it, as OData's JSON. */
  wire(quotesNumbers: boolean, shown = this.row): Contract {
    return this.#wires[Number(quotesNumbers)]?.(shown) as Contract
  }

  /** The writer for a way of showing rows, which is made at first use. It must be asked for again before each use. */
  writer<Writer>(way: unknown[], projection: Projection, make: (own: Projection) => Writer): () => Writer {
    if (this.#writers.size >= CACHED_WRITERS) this.#writers.clear()
    const { own, writer } = cached(this.#writers, JSON.stringify([way, signatureOf(projection)]), () => {
      const own = copyOf(projection)
      return { own, writer: make(own) }
    })
    return () => (adoptQueries(own, projection), writer as Writer)
  }
}

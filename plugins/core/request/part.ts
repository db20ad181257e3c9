// One part of a request, and its steps before and after the validator.
import type { FastifyRequest } from 'fastify'
import { ANYTHING, type Contract, type ListContract } from '../../../schemas/contract/contract.js'
import { withMembers } from '../../../schemas/contract/reshape.js'
import { hasBranches, isRich, isUndeclared, itemOf } from '../../../schemas/contract/traits.js'
import { costChecker } from '../../../schemas/validation/cost.js'
import { Fault } from '../../../schemas/values/fault.js'
import { tolerating } from '../../../schemas/values/mistakes.js'
import { withinLimit } from '../../../schemas/values/unions/backtracking.js'
import { needsPreserving, snapshotter } from '../../../schemas/validation/preserve.js'
import { decoder, type DecodeOptions } from '../../../schemas/values/walk/decode.js'
import { DEFAULT_LIMITS, checkLimits, type Limits } from '../../../schemas/values/limits.js'
import { LOOSE } from '../../../schemas/values/scalars/from-parser.js'
import { normalizer } from '../../../schemas/values/walk/normalize.js'
import { lazy, type Members } from '../../../schemas/values/objects.js'
import type { Step } from '../../../schemas/values/walk/steps.js'
import type { TolerantContext } from '../../formats/bind.js'
import { readError } from '../../formats/errors.js'
import { dotnetQueryReader } from '../../formats/form/read/dotnet-query.js'
import { nestedQueryReader, wholeQueryReader } from '../../formats/form/read/query.js'
import { type TableReaders, uploadReader } from '../../formats/form/read/upload.js'
import { checkingRowDecoder, type FinishRow } from '../../formats/rows/stream.js'
import type { Resolved } from '../settings.js'
import { isForeign } from '../route-schemas.js'
import { jsonTextValidator, type JsonTextValidators } from './json-text.js'

/** The request's members that a route's schemas describe, in the order in which Fastify validates them. */
export type PartName = 'params' | 'body' | 'query' | 'headers'

/** Node gives the names of headers in lower case. A renamed one keeps its name in the handler. */
function inLowerCase(contract: Contract): Contract {
  if (contract.kind !== 'object') return contract
  const members = contract.members.map((member) => {
    const wireName = member.wireName.toLowerCase()
    const isKept = member.name !== member.wireName || isRich(member.contract)
    return { ...member, wireName, name: isKept ? member.name : wireName }
  })
  return { ...contract, members, base: undefined, branches: undefined }
}

/** Text in a URL or a header is for the validator to coerce. Only the members with rich types are converted before. */
function richMembersOf(contract: Contract): Contract {
  if (contract.kind !== 'object' || contract.branches) return contract
  const kept = (type: Contract): Contract => (isRich(type) ? type : ANYTHING)
  const own = withMembers(contract, (member) => [{ ...member, contract: kept(member.contract) }])
  return { ...own, extras: own.extras.map((extra) => ({ ...extra, contract: kept(extra.contract) })) }
}

/** One part of a request, with its contract. */
export class RequestPart {
  readonly name: PartName
  /** Its name in messages. */
  readonly subject: string
  readonly contract: Contract
  readonly rich: boolean
  /** Its schema is another library's, whose validator judges and converts every value. */
  readonly isForeign: boolean
  /** Reads a query by the rules for forms: all of it, or only its objects. */
  readonly readQuery?: Step
  /** Takes the spellings of a .NET client. */
  readonly respell?: Step
  /** What is converted before the validator runs. */
  readonly converted: Contract
  readonly #snapshot?: () => Step
  readonly #limits: Limits
  readonly #hasBranches: boolean
  readonly #isForm: boolean
  readonly #normalize: () => Step
  readonly #checkIntegers: () => Step
  readonly #decode: () => Step
  /** For a `Streamed` list: makes the handler's row of a validated one, or of one that no validator has seen. */
  readonly rowDecoder: () => Step
  readonly checkingRowDecoder: () => FinishRow
  #held?: JsonTextValidators
  #upload?: ReturnType<typeof uploadReader>

  constructor(name: PartName, given: Contract, { limits, querystring }: Resolved) {
    this.#limits = limits
    const contract = name === 'headers' ? inLowerCase(given) : given
    this.name = name
    this.subject = name === 'query' ? 'querystring' : name
    this.contract = contract
    this.#hasBranches = hasBranches(contract)
    this.rich = isRich(contract)
    this.isForeign = isForeign(given)
    this.#isForm = name === 'query' && querystring === 'form' && !isUndeclared(contract)
    if (name === 'query') this.readQuery = (this.#isForm ? wholeQueryReader : nestedQueryReader)(contract, limits)
    if (querystring === 'dotnet' && (name === 'query' || name === 'params')) this.respell = dotnetQueryReader(contract)
    const isWhole = name === 'body' || this.#isForm
    const converted = (this.converted = isWhole ? contract : this.rich ? richMembersOf(contract) : ANYTHING)
    if (needsPreserving(converted) && !this.isForeign) this.#snapshot = lazy(() => snapshotter(converted))
    this.#normalize = lazy(() => normalizer(converted, LOOSE))
    this.#checkIntegers = lazy(() => normalizer(contract, {}))
    const options: DecodeOptions = {
      limits,
      validatorOf: (schema, held) => jsonTextValidator(this.#held?.get(schema), held),
    }
    this.#decode = lazy(() => decoder(contract, options))
    this.rowDecoder = lazy(() => decoder(itemOf(contract), options))
    this.checkingRowDecoder = lazy(() => checkingRowDecoder(contract as ListContract, limits))
  }

  /** Has what its JSON texts hold checked by these validators, which are compiled with the part's own. */
  validateJsonBy(held: JsonTextValidators): void {
    this.#held = held
  }

  /** Makes the plain value of what Fastify or the app has parsed. With `faults`, wrong values are listed there. */
  normalize(request: FastifyRequest, faults?: Fault[]): void {
    if (this.respell) this.apply(request, this.respell)
    if (this.readQuery) this.apply(request, this.readQuery, faults)
    if (this.#isForm) return
    if (this.rich) this.apply(request, this.#normalize(), faults)
    if (this.name !== 'body' && !this.isForeign && !faults?.length) this.apply(request, this.#refuseRounding)
  }

  /** The same for a multipart body's keys and values, which follow the rules for forms. */
  readUpload(request: FastifyRequest, context: TolerantContext, tableReaderOf: TableReaders): void {
    const read = (this.#upload ??= uploadReader(this.contract, tableReaderOf))
    this.apply(request, (body) => read(body as Members, context))
  }

  /** Makes the handler's value of the validated one. */
  decode(request: FastifyRequest): void {
    if (this.rich) this.apply(request, this.#decode())
  }

  /** Notes what the validator's coercion must not change in a value. Refuses one that would take the validator too long. */
  snapshot(request: FastifyRequest, value: unknown): unknown {
    if (!this.#snapshot) return undefined
    const check = costChecker(this.converted)
    if (check) this.#run(request, check, value)
    return this.#run(request, this.#snapshot(), value)
  }

  /** Replaces the part by what the step makes of it. */
  apply(request: FastifyRequest, step: Step, faults?: Fault[]): void {
    const before = request[this.name]
    if (before === undefined) return
    const after = tolerating(faults, () => this.#run(request, step, before))
    if (after === before) return
    // Once request.headers has been assigned it gives copies, which hide what the validator does to them.
    if (before === request.raw.headers) Object.assign(before as Members, after)
    else request[this.name] = after as never
  }

  #run<T>(request: FastifyRequest, step: (value: unknown) => T, value: unknown): T {
    try {
      if (!this.#hasBranches) return step(value)
      return withinLimit(this.#limits, Number(request.headers['content-length']) || 0, () => step(value))
    } catch (error) {
      throw readError(error, this.subject)
    }
  }

  readonly #refuseRounding: Step = (value) => {
    if (checkLimits(value, DEFAULT_LIMITS)) this.#checkIntegers()(value)
    return value
  }
}

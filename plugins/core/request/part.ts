// One part of a request, and its steps before and after the validator.
import type { FastifyRequest } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import { hasBranches, isRich } from '../../../schemas/contract/traits.js'
import { costChecker } from '../../../schemas/validation/cost.js'
import { withinLimit } from '../../../schemas/values/unions/backtracking.js'
import { needsPreserving, snapshotter } from '../../../schemas/validation/preserve.js'
import { decoder } from '../../../schemas/values/walk/decode.js'
import { DEFAULT_LIMITS, checkLimits, type Limits } from '../../../schemas/values/limits.js'
import { LOOSE } from '../../../schemas/values/scalars/from-parser.js'
import { normalizer } from '../../../schemas/values/walk/normalize.js'
import { lazy, type Members } from '../../../schemas/values/objects.js'
import type { Step } from '../../../schemas/values/walk/steps.js'
import { readError } from '../../formats/errors.js'
import { nestedQueryReader } from '../../formats/form/read/nested-query.js'
import { uploadReader } from '../../formats/form/read/upload.js'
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

/** One part of a request, with its contract. */
export class RequestPart {
  readonly name: PartName
  readonly contract: Contract
  readonly rich: boolean
  /** Reads a query's objects from their keys. */
  readonly nest?: Step
  readonly #snapshot?: () => Step
  readonly #limits: Limits
  readonly #hasBranches: boolean
  readonly #normalize: () => Step
  readonly #decode: () => Step
  #held?: JsonTextValidators
  #upload?: ReturnType<typeof uploadReader>

  constructor(name: PartName, given: Contract, limits: Limits) {
    this.#limits = limits
    const contract = name === 'headers' ? inLowerCase(given) : given
    this.name = name
    this.contract = contract
    this.#hasBranches = hasBranches(contract)
    this.rich = isRich(contract)
    this.nest = name === 'query' ? nestedQueryReader(contract, limits) : undefined
    // A query's strings are there to be coerced, unless they have been converted here already.
    if (needsPreserving(contract) && (name === 'body' || this.rich)) this.#snapshot = lazy(() => snapshotter(contract))
    this.#normalize = lazy(() => normalizer(contract, this.rich ? LOOSE : {}))
    this.#decode = lazy(() =>
      decoder(contract, { limits, validatorOf: (schema, held) => jsonTextValidator(this.#held?.get(schema), held) }),
    )
  }

  /** Has what its JSON texts hold checked by these validators, which are compiled with the part's own. */
  validateJsonBy(held: JsonTextValidators): void {
    this.#held = held
  }

  /** Makes the plain value of what Fastify or the app has parsed. */
  normalize(request: FastifyRequest): void {
    if (this.nest) this.apply(request, this.nest)
    if (this.rich) this.apply(request, this.#normalize())
    else if (this.name !== 'body') this.apply(request, this.#refuseRounding)
  }

  /** The same for a multipart body's keys and values, which follow the rules for forms. */
  readUpload(request: FastifyRequest, mediaType: string): void {
    this.apply(request, (body) =>
      (this.#upload ??= uploadReader(this.contract))(body as Members, { mediaType, limits: this.#limits }),
    )
  }

  /** Makes the handler's value of the validated one. */
  decode(request: FastifyRequest): void {
    if (this.rich) this.apply(request, this.#decode())
  }

  /** Notes what the validator's coercion must not change in a value. Refuses one that would take the validator too long. */
  snapshot(request: FastifyRequest, value: unknown): unknown {
    if (!this.#snapshot) return undefined
    const check = costChecker(this.contract)
    if (check) this.#run(request, check, value)
    return this.#run(request, this.#snapshot(), value)
  }

  /** Replaces the part by what the step makes of it. */
  apply(request: FastifyRequest, step: Step): void {
    const before = request[this.name]
    if (before === undefined) return
    const after = this.#run(request, step, before)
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
      throw readError(error, this.name === 'query' ? 'querystring' : this.name)
    }
  }

  readonly #refuseRounding: Step = (value) => {
    if (checkLimits(value, DEFAULT_LIMITS)) this.#normalize()(value)
    return value
  }
}

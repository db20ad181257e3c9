import type { AnyService, FaultsOf } from '../../schemas/vocabulary/service.js'

/** What a `ServiceError` is made from. */
export type ServiceErrorFacts = Pick<
  ServiceError,
  'status' | 'code' | 'subcode' | 'reason' | 'action' | 'fault' | 'detail' | 'reply' | 'cause'
>

type Operation = AnyService['operations'][string]
type OperationsOf<Contract> = Contract extends AnyService
  ? Contract['operations'][keyof Contract['operations']]
  : Contract
type ErrorsOf<Faults> = Faults extends unknown
  ? {
      [Name in keyof Faults & string]: ServiceError & { readonly fault: Name; readonly detail: Faults[Name] }
    }[keyof Faults & string]
  : never

/** The errors for the faults that a service or an operation declares. Comparing `fault` narrows `detail`. */
export type ServiceFault<Contract extends AnyService | Operation> = ErrorsOf<FaultsOf<OperationsOf<Contract>>>

/**
 * A reply that is no success, or that cannot be read. Network failures and aborts are `fetch`'s own errors.
 * @example
 * try {
 *   await client.GetBook({ id: 7 })
 * } catch (error) {
 *   if (ServiceError.isFault(error, Library) && error.fault === 'NotFound') console.log(error.detail.id)
 *   else throw error
 * }
 */
export class ServiceError extends Error {
  override readonly name = 'ServiceError'
  /** The reply's HTTP status. On net.tcp it is 500. */
  readonly status: number
  /** The server's error code, a SOAP fault's code, or ours for a reply that cannot be used. */
  readonly code?: string
  /** A SOAP 1.2 fault's first subcode, without its prefix. */
  readonly subcode?: string
  /** A SOAP fault's reason, which is the message too. */
  readonly reason?: string
  /** The action that a SOAP fault came with. */
  readonly action?: string
  /** The name of the declared fault that this is. */
  readonly fault?: string
  /** A declared fault's decoded detail; else the body, as far as it could be read. */
  readonly detail?: unknown
  /** A reply that cannot be read, as it came. */
  declare readonly reply?: { contentType?: string; body: string }

  constructor(
    message: string,
    { status, code, subcode, reason, action, fault, detail, reply, cause }: ServiceErrorFacts,
  ) {
    super(message, cause === undefined ? undefined : { cause })
    this.status = status
    this.code = code
    this.subcode = subcode
    this.reason = reason
    this.action = action
    this.fault = fault
    this.detail = detail
    if (reply) this.reply = reply
  }

  /** Whether the error is a fault with a name that the service, or the one operation, declares. */
  static isFault<Contract extends AnyService | Operation>(
    error: unknown,
    contract: Contract,
  ): error is ServiceFault<Contract> {
    if (!(error instanceof ServiceError) || error.fault === undefined) return false
    const { fault } = error
    const given: AnyService | Operation = contract
    const operations = 'operations' in given ? Object.values(given.operations) : [given]
    return operations.some(({ faults = {} }) => Object.hasOwn(faults, fault))
  }
}

/** The error for a reply that cannot be read. */
export function badReply(
  { status, headers, body }: { status: number; headers?: Headers; body?: Uint8Array },
  cause: unknown,
): ServiceError {
  const reply = body?.length
    ? { contentType: headers?.get('content-type') ?? undefined, body: new TextDecoder().decode(body) }
    : undefined
  return new ServiceError(`the reply cannot be read: ${(cause as Error).message}`, {
    status,
    code: 'FST_FMT_BAD_REPLY',
    reply,
    cause,
  })
}

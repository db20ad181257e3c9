export interface ServiceErrorFacts {
  /** The reply's HTTP status. */
  status: number
  /** The server's error code, a SOAP fault's code, or ours for a reply that cannot be used. */
  code?: string
  /** The name of the declared fault that this is. */
  fault?: string
  /** A declared fault's decoded detail; else the body, as far as it could be read. */
  detail?: unknown
  cause?: unknown
}

/** A reply that is no success, or that cannot be read. Network failures and aborts are `fetch`'s own errors. */
export class ServiceError extends Error {
  override readonly name = 'ServiceError'
  readonly status: number
  readonly code?: string
  readonly fault?: string
  readonly detail?: unknown

  constructor(message: string, { status, code, fault, detail, cause }: ServiceErrorFacts) {
    super(message, cause === undefined ? undefined : { cause })
    this.status = status
    this.code = code
    this.fault = fault
    this.detail = detail
  }
}

export function badReply(status: number, cause: unknown): ServiceError {
  return new ServiceError(`the reply cannot be read: ${(cause as Error).message}`, {
    status,
    code: 'FST_FMT_BAD_REPLY',
    cause,
  })
}

// A typed client for a service, on `fetch`. It loads no Fastify.
import { isByteStream, isStreamed } from '../../schemas/contract/traits.js'
import { encoder } from '../../schemas/values/walk/encode.js'
import { Fault } from '../../schemas/values/fault.js'
import { isAsyncIterable, type Members } from '../../schemas/values/objects.js'
import { writingFor } from '../../schemas/values/unions/purpose.js'
import { serviceOf, type Operation, type Service } from '../../schemas/contract/service/operation.js'
import type { AnyService, InputOf, OutputOf, ServiceDefinition } from '../../schemas/vocabulary/service.js'
import type { OrBytes, OrList } from '../../schemas/vocabulary/static.js'
import type { ActiveFormat } from '../formats/active.js'
import { collect } from '../formats/collect.js'
import { BadSetup, messageOf, readError } from '../formats/errors.js'
import { soapServiceOf } from '../soap/shapes.js'
import { platform } from '#platform'
import { channelOf, senderOf, templates } from '#channel'
import { withoutUrlCredentials } from './base-url.js'
import { checkClientOptions } from './option-rules.js'
import type { CallbackHandlers, CallOptions, ClientOptions } from './options.js'
import { rowSources } from './pages.js'
import { QueryBuilder } from './query.js'
import { soapWire } from './soap.js'
import type { Outgoing, Sender, Source } from './transport.js'
import { failureReader, formatsOf, webWire, type Wire } from './web.js'

type Arguments<Input> =
  Record<never, never> extends Input ? [input?: Input, options?: CallOptions] : [input: Input, options?: CallOptions]

type Given<Input> = [Extract<Input[keyof Input], AsyncIterable<unknown>>] extends [never]
  ? Input
  : { [Key in keyof Input]: OrBytes<Input[Key]> | OrList<Input[Key]> }

type Returned<Operation> = Operation extends { queryable: true | object }
  ? QueryBuilder<NonNullable<OutputOf<Operation>> extends readonly (infer Row)[] ? Row : never>
  : Promise<OutputOf<Operation>>

/** A method for each operation of a service. That of a queryable one gives a `QueryBuilder`. */
export type Client<Service extends AnyService> = {
  [Name in keyof Service['operations']]: (
    ...given: Arguments<Given<InputOf<Service['operations'][Name]>>>
  ) => Returned<Service['operations'][Name]>
}

/** What a client has beside its operations, unless one of them has the name. */
export type Closing<Service extends AnyService> = Omit<
  {
    /** Lets the calls in flight on net.tcp finish, and ends its sessions. It cancels a security context too. */
    close(): Promise<void>
  },
  keyof Service['operations']
>

async function arrayOf(rows: AsyncIterable<unknown>): Promise<unknown[]> {
  const all: unknown[] = []
  for await (const row of rows) all.push(row)
  return all
}

function methodOf(
  service: Service,
  operation: Operation,
  wire: Wire,
  formats: ActiveFormat[],
  options: ClientOptions,
  send: Sender,
): (input?: unknown, call?: CallOptions) => unknown {
  // A header that is given for every call goes to the operations that have it.
  const isOthers = (name: string): boolean =>
    !operation.headers.has(name) && service.operations.some(({ headers }) => headers.has(name))
  const common = Object.fromEntries(Object.entries(options.soapHeaders ?? {}).filter(([name]) => !isOthers(name)))

  const streams = operation.input.members.filter(({ contract }) => isByteStream(contract))
  const lists = operation.input.members.filter(({ contract }) => isStreamed(contract))
  const hasSources = streams.length + lists.length > 0
  const givesStream = operation.output !== undefined && isByteStream(operation.output)

  async function requestOf(input: unknown, call: CallOptions): Promise<Outgoing> {
    try {
      const given = { ...(hasSources && (input as Members)) }
      for (const { name } of lists) if (isAsyncIterable(given[name])) given[name] = await arrayOf(given[name])
      const sources = streams.map(({ name }) => given[name] as Source | undefined)
      for (const [at, { name }] of streams.entries()) {
        const source = sources[at]
        if (source && (wire.isStreaming || isAsyncIterable(source)))
          given[name] = wire.isStreaming ? new Uint8Array() : await collect(source as AsyncIterable<Uint8Array>)
      }
      const plain = writingFor('request', () => encoder(operation.input)(hasSources ? given : (input ?? {})) as Members)
      const outgoing = await wire.request(plain, { ...common, ...call.soapHeaders }, call)
      return wire.isStreaming && sources[0] ? { ...outgoing, body: sources[0] } : outgoing
    } catch (error) {
      throw error instanceof Fault ? readError(error, 'input') : error
    }
  }

  if (operation.definition.queryable) {
    const sourceOf = rowSources(operation, wire, formats, options)
    return (input, call = {}) =>
      new QueryBuilder(
        sourceOf({ request: () => requestOf(input, call), send: (outgoing) => send(outgoing, call), options: call }),
      )
  }
  return async (input, call = {}) => {
    const output = await wire.reply(await send(await requestOf(input, call), call), call)
    return givesStream && output instanceof Uint8Array ? platform.toStream(new Blob([output]).stream()) : output
  }
}

/**
 * A typed client for a service, on `fetch`. A reply that is no success throws a `ServiceError`.
 * @example
 * const maths = createClient(Maths, { baseUrl: 'http://localhost:3000', format: 'xml' })
 * const nine = await maths.Square({ n: 3 })
 */
export function createClient<Contract extends AnyService>(
  contract: Contract,
  given: ClientOptions & { callbacks?: CallbackHandlers<NoInfer<Contract>> },
): Client<Contract> & Closing<Contract> {
  try {
    checkClientOptions(given)
    const options = withoutUrlCredentials(given)
    const service = serviceOf(contract as ServiceDefinition, undefined, options.script, templates.webOperationOf)
    const formats = formatsOf(options)
    const baseUrl = String(options.baseUrl).replace(/\/$/, '')
    const soap = options.soap === undefined ? undefined : soapServiceOf(service, options.xml ?? {})
    const send = senderOf(options)
    const channel = soap && channelOf(baseUrl + options.soap, options, contract as ServiceDefinition, send)
    const methods = service.operations.map((operation, index) => {
      const shape = soap?.operations[index]
      const wire =
        shape && channel
          ? soapWire(shape, channel, options, failureReader(operation, formats, options))
          : webWire(operation, baseUrl, formats, options)
      return [operation.name, methodOf(service, operation, wire, formats, options, send)]
    })
    const close = async (): Promise<void> => channel?.close?.()
    // The keys that are listed are the operations, one of which may be called `close`.
    const client = Object.fromEntries(methods) as object
    for (const key of ['close', Symbol.asyncDispose])
      if (!(key in client)) Object.defineProperty(client, key, { value: close, writable: true, configurable: true })
    return client as Client<Contract> & Closing<Contract>
  } catch (error) {
    throw new BadSetup(`createClient: ${messageOf(error)}`, { cause: error })
  }
}

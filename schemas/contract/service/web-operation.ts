// An operation with a `uriTemplate`: where each parameter travels, and the wrappers around its bodies.
import { SchemaError } from '../../values/fault.js'
import { annotated } from '../../vocabulary/build.js'
import type { OperationDefinition } from '../../vocabulary/service.js'
import type { Contract, Member, ObjectContract } from '../contract.js'
import { KIND, type RawSchema } from '../read/json-schema.js'
import { isByteStream, isTextual, nonNull } from '../traits.js'
import { parseUriTemplate, pathVariablesOf, type UriTemplate } from './uri-template.js'

/** ASP.NET AJAX's conventions, as WCF's `enableWebScript` or as ASMX's `[ScriptService]` has them. */
export type Script = 'wcf' | 'asmx'

/** A wrapper around the parameters of a request, or around the result. */
export interface Wrapper {
  schema: RawSchema
  contract: ObjectContract
}

/** What an operation with a template has beside a route's usual parts. */
export interface WebOperation {
  uri: UriTemplate
  script?: Script
  /** The members of the input, in the order of the path's variables. */
  path: Member[]
  /** The members of the input, by their keys in the query. */
  query: Map<string, Member>
  /** The members of the input that the template does not name. */
  body: Member[]
  request?: Wrapper
  reply?: Wrapper
  /** The member of `reply` that holds the output. Without it, the members of the output are the wrapper's. */
  resultKey?: string
}

/** What the operation's service and its server or client add. */
export interface WebContext {
  namespace: string
  script?: Script
  read: (schema: unknown) => Contract
}

/** Whether QueryStringConverter can read the type. */
function isParameterType(contract: Contract): boolean {
  const inner = nonNull(contract)
  return (
    isTextual(inner) ||
    inner.kind === 'unknown' ||
    inner.name === 'DateTimeOffset' ||
    (inner.kind === 'list' && !!inner.flags)
  )
}

function wrapperOf(members: [string, unknown][], options: RawSchema, { read }: WebContext): Wrapper {
  // .NET reads a wrapper's children in the order of the parameters, whatever their names are.
  const ordered = members.map(([name, schema], order) => [
    name,
    order > 0 ? annotated(schema as object, { order }) : schema,
  ])
  const schema: RawSchema = {
    [KIND]: 'Object',
    type: 'object',
    ...options,
    properties: Object.fromEntries(ordered) as never,
  }
  return { schema, contract: read(schema) as ObjectContract }
}

function replyOf(name: string, { output, soap = {} }: OperationDefinition, context: WebContext): Partial<WebOperation> {
  const given = output as RawSchema | undefined
  if (context.script) {
    const nullable = { [KIND]: 'Union', anyOf: [given ?? [], { [KIND]: 'Null', type: 'null' }].flat() }
    return { reply: wrapperOf([['d', nullable]], { required: ['d'] }, context), resultKey: 'd' }
  }
  const { name: title = `${name}Response`, namespace = context.namespace } = soap.response ?? {}
  const named = { title, xml: { namespace } }
  if (given && soap.result === false)
    return { reply: wrapperOf(Object.entries(given.properties ?? {}), { ...named, required: given.required }, context) }
  const resultKey = soap.result || `${name}Result`
  return { reply: wrapperOf(given ? [[resultKey, given]] : [], named, context), resultKey }
}

/** Throws for an operation that WCF would not start with. */
export function webOperationOf(
  name: string,
  definition: OperationDefinition,
  input: ObjectContract,
  context: WebContext,
): WebOperation {
  const { script } = context
  const uri = parseUriTemplate(definition.uriTemplate as string)
  function memberFor(variable: string, mayBeJson = false): Member {
    const isNamed = (each: string): boolean => each.toUpperCase() === variable.toUpperCase()
    const member =
      input.members.find(({ wireName }) => isNamed(wireName)) ?? input.members.find(({ name }) => isNamed(name))
    if (!member || !(mayBeJson || isParameterType(member.contract)))
      throw new SchemaError(`input needs a scalar member for "${variable}" in the uriTemplate`)
    return member
  }
  const path = pathVariablesOf(uri).map((variable) => memberFor(variable))
  const query = new Map(
    uri.query.flatMap(({ key, variable }) => (variable ? [[key, memberFor(variable, !!script)]] : [])),
  )
  const body = input.members.filter((member) => !path.includes(member) && ![...query.values()].includes(member))

  const { method = '', bodyStyle = 'bare', output, queryable, soap } = definition
  if (body[0] && /^(GET|HEAD|TRACE)$/i.test(method))
    throw new SchemaError(`${method} has no body, so the uriTemplate must name "${body[0].name}"`)
  const isStreamIn = body.some(({ contract }) => isByteStream(contract))
  const wrapsRequest = !isStreamIn && body.length > 0 && (!!script || /^wrapped(Request)?$/.test(bodyStyle))
  if (body.length > 1 && !wrapsRequest)
    throw new SchemaError(
      `the uriTemplate leaves ${body.map((each) => each.name).join(' and ')} for the body. ` +
        (isStreamIn ? 'A ByteStream must be the whole body' : "That needs the bodyStyle 'wrapped' or 'wrappedRequest'"),
    )
  const wrapsReply =
    !(output && isByteStream(context.read(output))) &&
    !soap?.oneWay &&
    (!!script || /^wrapped(Response)?$/.test(bodyStyle))
  if (wrapsReply && queryable) throw new SchemaError('a queryable operation cannot have a wrapped reply')

  const { properties = {}, required = [], $defs } = (definition.input ?? {}) as RawSchema
  const { name: title = name, namespace = context.namespace } = soap?.request ?? {}
  const options = {
    ...{ title, xml: { namespace }, ...($defs !== undefined && { $defs }) },
    required: required.filter((key) => body.some((member) => member.name === key)),
  }
  const request = wrapsRequest
    ? wrapperOf(
        body.map((each) => [each.name, properties[each.name]]),
        options,
        context,
      )
    : undefined
  return { uri, script, path, query, body, request, ...(wrapsReply && replyOf(name, definition, context)) }
}

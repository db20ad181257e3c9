// An operation's web form: its method, its template and its body style.
import { parseUriTemplate, pathVariablesOf } from '../../../../schemas/contract/service/uri-template.js'
import { messageOf } from '../../../formats/errors.js'
import { isLibrary, type ClrType } from '../model/program.js'
import type { Member, Reflection } from '../model/reflection.js'
import type { Method } from './contracts.js'
import type { WebEndpoint } from './hosting.js'

/** How an operation is called on the web. */
export interface WebForm {
  method: string
  uriTemplate: string
  wrapsRequest: boolean
  wrapsReply: boolean
  /** Set if the operation names its reply's format. */
  format?: string
  /** The parameters that the template names, and of those the ones in its path. */
  inUrl: Set<Member>
  inPath: Set<Member>
  /** The variables that are no parameter. */
  unbound: string[]
}

/** A parameter's name on the wire. */
export const wireNameOf = (parameter: Member): string =>
  parameter.attributes('MessageParameter')[0]?.text('Name') ?? parameter.name

/** Whether a value of the type is the whole body. */
export const isRawBody = (type: ClrType): boolean => isLibrary(type, /^(Stream|Message)$/)

/** Whether the method says that it is for the web. */
export const hasWebAttribute = ({ attributes }: Method): boolean =>
  ['WebGet', 'WebInvoke'].some((name) => attributes(name).length > 0)

/** The web form. It is `undefined`, after a warning, if the template is not known or not valid. */
export function webFormOf(method: Method, endpoint: WebEndpoint, reflection: Reflection): WebForm | undefined {
  const { name, attributes, inputs, outputs, result } = method
  const [get] = attributes('WebGet')
  const [attribute = attributes('WebInvoke')[0]] = [get]
  const warn = (message: string): void => reflection.warn(attribute?.place ?? method.member.syntax, message)
  const verb =
    get || attributes('ScriptMethod')[0]?.flag('UseHttpGet')
      ? 'GET'
      : (attribute?.text('Method') ?? 'POST').toUpperCase()
  const given = attribute?.text('UriTemplate')
  if (attribute?.has('UriTemplate') && given === undefined && attribute.value('UriTemplate') !== null)
    return void warn(`${name} is left out`)
  let uriTemplate = given ?? name
  let [path, query] = [[] as string[], [] as string[]]
  try {
    if (!/^[\w*-]+$/.test(verb)) throw new Error(`"${verb}" is no HTTP method`)
    const uri = parseUriTemplate(uriTemplate)
    ;[path, query] = [pathVariablesOf(uri), uri.query.flatMap(({ variable }) => variable ?? [])]
  } catch (error) {
    return void warn(`${name} is left out: ${messageOf(error)}`)
  }
  const among = (variables: string[]): Member[] =>
    inputs.filter((each) => variables.some((variable) => variable.toUpperCase() === wireNameOf(each).toUpperCase()))
  const inUrl = new Set(among([...path, ...query]))
  const unbound = [...path, ...query].filter((variable) => among([variable]).length === 0)
  for (const variable of unbound) warn(`${name} has no parameter for {${variable}}, so it gets a string of that name`)

  let body = inputs.filter((each) => !inUrl.has(each))
  if (/^(GET|HEAD|TRACE)$/.test(verb)) {
    for (const parameter of body.filter((each) => !isRawBody(each.type()))) {
      const key = wireNameOf(parameter)
      if (given !== undefined) warn(`the template of ${name} lacks ${key}, so it is added to the query`)
      uriTemplate += `${uriTemplate.includes('?') ? '&' : '?'}${encodeURIComponent(key)}={${key}}`
      inUrl.add(parameter)
    }
    body = []
  }
  if (body.length > 1 && body.some((each) => isRawBody(each.type())))
    return void warn(`${name} is left out: a Stream must be its whole body`)

  const style = endpoint.script ? 'WrappedRequest' : (attribute?.symbol('BodyStyle') ?? endpoint.bodyStyle ?? 'Bare')
  const [wrapsRequest, wrapsReply] = [/^Wrapped(Request)?$/.test(style), /^Wrapped(Response)?$/.test(style)]
  const results = outputs.length + Number(result !== undefined)
  if ((body.length > 1 && !wrapsRequest) || (results > 1 && !wrapsReply && !endpoint.script))
    warn(`${name} has several values in a bare body, which WCF refuses; they are wrapped`)
  return {
    ...{ method: verb, uriTemplate, inUrl, inPath: new Set(among(path)), unbound },
    wrapsRequest: wrapsRequest || body.length > 1,
    wrapsReply: wrapsReply || results > 1,
    format: attribute?.symbol('ResponseFormat'),
  }
}

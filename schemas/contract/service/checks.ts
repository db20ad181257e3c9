// What is wrong with a service's definition, as far as that shows without reading its schemas.
import { SchemaError } from '../../values/fault.js'
import { isObject, type Members } from '../../values/objects.js'
import { escapeXmlName } from '../names.js'

type Test = (value: unknown) => boolean

const isName: Test = (name) => typeof name === 'string' && escapeXmlName(name) === name
const isString: Test = (value) => typeof value === 'string'
const isBoolean: Test = (value) => typeof value === 'boolean'
const anything: Test = () => true
const isWithin = (status: unknown, least: number, most: number): boolean =>
  Number.isInteger(status) && (status as number) >= least && (status as number) <= most

/** The first key that is not known, or whose value does not pass. */
function wrongKey(given: unknown, tests: Record<string, Test>, path = ''): string | undefined {
  if (!isObject(given)) return `${path.slice(0, -1)} must be an object`
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(tests, key)) return `unknown setting "${path}${key}"`
    if (value !== undefined && !tests[key]?.(value)) return `${path}${key} cannot be ${JSON.stringify(value)}`
  }
  return undefined
}

const isElement: Test = (value) => !wrongKey(value, { name: isName, namespace: isString })
const isCode: Test = (value) => isName(value) || (isElement(value) && (value as Members).name !== undefined)
const isHeaders: Test = (value) =>
  isObject(value) && Object.keys(value).every(isName) && Object.values(value).every(isObject)

const DEFAULTS = {
  qualified: isBoolean,
  use: (use: unknown) => use === 'literal' || use === 'encoded',
  style: (style: unknown) => /^(wrapped|bare|rpc)$/.test(String(style)),
}
const SHAPE = {
  ...{ ...DEFAULTS, action: isString, replyAction: isString, request: isElement, response: isElement },
  ...{ oneWay: isBoolean, headers: isHeaders, replyHeaders: isHeaders },
  result: (result: unknown) => result === false || isName(result),
}
const FAULT = {
  ...{ status: anything, detail: anything, code: isCode, subcode: isCode, action: isString },
  element: (element: unknown) => isName(element) || isElement(element),
}
const OPERATION = Object.fromEntries(
  'method url uriTemplate bodyStyle input body output status faults summary description formats queryable soap'
    .split(' ')
    .map((key) => [key, anything]),
)

const METHOD = /^[\w!#$%&'*+.^`|~-]+$/

function templateProblem({
  method,
  url,
  uriTemplate,
  bodyStyle = 'bare',
  body,
  status = 200,
}: Members): string | undefined {
  if (typeof uriTemplate !== 'string' || typeof method !== 'string' || !METHOD.test(method))
    return 'it needs a method, and a uriTemplate that is a string'
  if ((url ?? body) !== undefined) return 'a uriTemplate takes the place of url and body'
  if (!/^(bare|wrapped(Request|Response)?)$/.test(bodyStyle as string))
    return `bodyStyle cannot be ${JSON.stringify(bodyStyle)}`
  return isWithin(status, 200, 299) ? undefined : 'status must be 2xx'
}

function webProblem(
  { method, url, input, body, status = 200, queryable }: Members,
  faults: Members[],
): string | undefined {
  if (method === undefined && url === undefined)
    return (body ?? queryable) === undefined ? undefined : 'body and queryable need a method and a url'
  if (typeof method !== 'string' || !METHOD.test(method) || typeof url !== 'string' || !url.startsWith('/'))
    return 'it needs a method, and a url that starts with /'
  if (
    body !== undefined &&
    !Object.hasOwn((input as { properties?: object } | undefined)?.properties ?? {}, body as string)
  )
    return `body names "${body as string}", which is no member of input`
  if (body !== undefined && /^(GET|HEAD|TRACE)$/i.test(method)) return `${method} has no body`
  if (!isWithin(status, 200, 299)) return 'status must be 2xx'
  const statuses = faults.map((fault) => fault.status)
  if (statuses.includes(undefined)) return 'each fault needs a 4xx or 5xx status and a detail schema'
  return new Set(statuses).size < statuses.length ? 'each fault needs a status of its own' : undefined
}

function problemOf(name: string, operation: Members): string | undefined {
  const {
    input,
    output,
    url,
    uriTemplate,
    bodyStyle,
    soap = {},
    faults: named = {},
  } = operation as Record<string, Members | undefined>
  const faults = Object.values(named) as Members[]
  const wrong =
    wrongKey(operation, OPERATION) ??
    wrongKey(soap, SHAPE, 'soap.') ??
    Object.keys(named)
      .map((key) => wrongKey(named[key], FAULT, `faults.${key}.`))
      .find(Boolean)
  if (wrong) return wrong
  // A client with a member called `then` would be taken for a promise.
  if (name === 'then' || ![name, ...Object.keys(named)].every(isName)) return 'operations and faults need XML names'
  if (input !== undefined && (url ?? uriTemplate) !== undefined && !isObject(input.properties))
    return 'input must be an object schema'
  if (faults.some(({ status = 400, detail }) => !isWithin(status, 400, 599) || !isObject(detail)))
    return 'each fault needs a 4xx or 5xx status and a detail schema'
  if (soap.oneWay && (output ?? soap.replyHeaders ?? faults[0]))
    return 'a one-way operation has no output, faults or reply headers'
  if (uriTemplate === undefined)
    return bodyStyle === undefined ? webProblem(operation, faults) : 'bodyStyle needs a uriTemplate'
  const statuses = faults.flatMap(({ status }) => status ?? [])
  return new Set(statuses).size < statuses.length ? 'each fault needs a status of its own' : templateProblem(operation)
}

/** Throws for a definition that cannot work. */
export function checkService(service: unknown): void {
  const { name, namespace, operations, callbacks, soap = {} } = (service ?? {}) as Members
  if (!isName(name) || typeof namespace !== 'string' || namespace === '' || !isObject(operations))
    throw new SchemaError('a service needs an XML name, a namespace and operations')
  const own = wrongKey(soap, DEFAULTS, 'soap.')
  if (own) throw new SchemaError(`${name as string}: ${own}`)
  for (const [key, operation] of Object.entries(operations)) {
    const problem = problemOf(key, operation as Members)
    if (problem) throw new SchemaError(`${name as string}.${key}: ${problem}`)
  }
  if (callbacks) checkService({ name, namespace, operations: callbacks })
}

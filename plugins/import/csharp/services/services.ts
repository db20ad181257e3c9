// A contract as a service, with the options that its host gave it.
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { TemplateTable, type Entry } from '../../../../schemas/contract/service/template-table.js'
import { parseUriTemplate } from '../../../../schemas/contract/service/uri-template.js'
import { cached } from '../../../../schemas/values/objects.js'
import { messageOf } from '../../../formats/errors.js'
import type { ImportedOperation, ImportedService } from '../../translation.js'
import type { ClrType } from '../model/program.js'
import type { Reflection } from '../model/reflection.js'
import type { DataContracts } from '../types/data-contracts.js'
import type { XmlSerializerTypes } from '../types/xml-serializer.js'
import { wcfNameOf, type Method, type ServiceContract } from './contracts.js'
import type { Hosting, WebEndpoint } from './hosting.js'
import { operationOf } from './operations.js'
import { hasWebAttribute, webFormOf, type WebForm } from './web.js'

/** What every service of an import is made with. */
export interface ServiceContext {
  reflection: Reflection
  data: DataContracts
  xml: XmlSerializerTypes
  /** For ASMX's script services. */
  script: XmlSerializerTypes
  /** What the module's `settings` have, so that an operation states only what differs. */
  settings: FormatSettings
}

/** How the format of a reply is chosen. */
export interface FormatSettings {
  default: string
  automatic: boolean
}

/** A contract, with its operations and its host. */
export interface HostedContract {
  contract: ServiceContract
  methods: Method[]
  callbacks: Method[]
  hosting: Hosting
}

/** Whether the service has a web endpoint. */
export const isOnWeb = ({ hosting, methods }: HostedContract): boolean =>
  hosting.web.isDeclared || methods.some(hasWebAttribute)

/** The settings of an endpoint. */
export const formatSettingsOf = ({ format = 'Xml', automatic }: WebEndpoint): FormatSettings => ({
  default: format.toLowerCase(),
  automatic,
})

/** Whether the source says that the calls of a session belong together. */
function hasSessions({ contract, callbacks }: HostedContract, reflection: Reflection): boolean {
  const setting = (types: ClrType[], attribute: string, key: string): string | undefined =>
    types.flatMap((type) => reflection.attributesOf(type, attribute))[0]?.symbol(key)
  const behavior = (key: string): string | undefined => setting(contract.classes, 'ServiceBehavior', key)
  if (behavior('InstanceContextMode') === 'PerSession') return true
  if (behavior('ConcurrencyMode') === 'Multiple' && behavior('InstanceContextMode') !== undefined) return false
  return callbacks.length > 0 || setting([contract.type], 'ServiceContract', 'SessionMode') === 'Required'
}

function bodyStyleOf({ wrapsRequest, wrapsReply }: WebForm): string | undefined {
  return wrapsRequest ? (wrapsReply ? 'wrapped' : 'wrappedRequest') : wrapsReply ? 'wrappedResponse' : undefined
}

/** A service has one prefix, so it is what the paths of its two endpoints share. `folder` starts each template. */
function placesOf(
  web: string | undefined,
  soap: string | undefined,
): { prefix?: string; folder: string; soap?: string } {
  if (web === undefined || soap === undefined)
    return { prefix: web || undefined, folder: '', soap: soap === '' ? '/' : soap }
  const [own, others] = [web.split('/'), soap.split('/')]
  const end = own.findIndex((segment, at) => segment !== others[at])
  const prefix = end < 0 ? web : own.slice(0, end).join('/')
  return { prefix: prefix || undefined, folder: web.slice(prefix.length + 1), soap: soap.slice(prefix.length) || '/' }
}

/** The service of a contract. */
export function serviceOf(
  hosted: HostedContract,
  { reflection, data, settings, ...types }: ServiceContext,
): ImportedService {
  const { contract, methods, callbacks, hosting } = hosted
  const endpoint = isOnWeb(hosted) ? hosting.web : undefined
  const syntax = reflection.syntaxOf(contract.type)
  const { folder, ...places } = placesOf(
    endpoint?.path,
    hosting.soap ?? (endpoint ? undefined : hosting.base || `/${contract.type.name}.svc`),
  )
  // A service needs a namespace. If the contract has none, each operation says so.
  const service = { ...contract, namespace: contract.namespace || 'http://tempuri.org/' }
  const tables = new Map<string, TemplateTable<Entry>>()
  for (const type of [contract.type, ...contract.classes]) data.known.check(type)

  function webOf(method: Method, form: WebForm, own: WebEndpoint, isXml: boolean): ImportedOperation['web'] {
    const rest = form.uriTemplate.replace(/^\//, '')
    const uriTemplate = folder ? folder + (/^(\?|$)/.test(rest) ? rest : `/${rest}`) : form.uriTemplate
    try {
      cached(tables, form.method, () => new TemplateTable()).add({
        uri: parseUriTemplate(uriTemplate),
        name: method.name,
      })
    } catch (error) {
      return void reflection.warn(method.member.syntax, `${method.name} is left out: ${messageOf(error)}`)
    }
    const wanted = formatSettingsOf({ ...own, format: isXml ? undefined : (form.format ?? own.format) })
    const formats = {
      default: wanted.default === settings.default ? undefined : wanted.default,
      automatic: wanted.automatic === settings.automatic ? undefined : wanted.automatic,
      // XmlSerializer has no JSON.
      ...(isXml && { request: ['xml'], response: ['xml'] }),
    }
    return { method: form.method, uriTemplate, bodyStyle: bodyStyleOf(form), formats: own.script ? undefined : formats }
  }

  function operationsOf(method: Method, endpoint: WebEndpoint | undefined): ImportedOperation[] {
    const { attributes, owner, name } = method
    const has = (format: string): boolean => attributes(format).length > 0
    const ofContract = [owner.type, ...contract.classes].some(
      (type) => reflection.attributesOf(type, 'XmlSerializerFormat').length > 0,
    )
    const isXml = contract.isAsmx || has('XmlSerializerFormat') || (ofContract && !has('DataContractFormat'))
    const form = endpoint && webFormOf(method, endpoint, reflection)
    const web = endpoint && form && webOf(method, form, endpoint, isXml)
    if (endpoint && !web) return []
    if (name === 'then')
      return (reflection.warn(method.member.syntax, `${name} is left out: no operation can have this name`), [])
    const xml = isXml ? types[endpoint?.script === 'asmx' ? 'script' : 'xml'] : undefined
    return [
      { ...operationOf(method, { reflection, service, data, xml, web: form, isScript: !!endpoint?.script }), web },
    ]
  }

  const operations = methods.flatMap((method) => operationsOf(method, endpoint))
  const options = { ...places, jsonp: endpoint?.jsonp, script: endpoint?.script }
  return {
    key: wcfNameOf(contract.type),
    name: escapeXmlName(contract.name),
    namespace: service.namespace,
    doc: syntax.doc,
    operations,
    callbacks: callbacks.flatMap((method) => operationsOf(method, undefined)),
    hasSessions: !endpoint && hasSessions(hosted, reflection),
    options,
  }
}

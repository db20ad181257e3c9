// A WSDL's ports, as options of `createClient`.
import type { Context } from '../xsd/context.js'
import { attributeOf, childrenOf, type Node } from '../load/document.js'
import { optionsOfPolicy } from './policies.js'
import { soapChildren, type BoundService } from './services.js'

/** The options for each port of the services that has an address, by the port's name. */
export function endpointsOf(
  definitions: Node[],
  services: BoundService[],
  context: Context,
): [name: string, options: object][] {
  const ports = definitions
    .flatMap((root) => childrenOf(root, 'service'))
    .flatMap((service) => childrenOf(service, 'port'))
  return ports.flatMap((port): [string, object][] => {
    const [address] = soapChildren(port, 'address')
    const location = attributeOf(address, 'location') ?? ''
    const [, baseUrl, soap] = /^([a-z.]+:\/\/[^/?#]+)([^#]*)/i.exec(location) ?? []
    const binding = baseUrl ? context.components.referred(port, 'binding', 'binding') : undefined
    if (!binding || !services.some(({ bindings }) => bindings.includes(binding))) return []
    const soapVersion = address?.namespace.endsWith('soap12/') ? '1.2' : '1.1'
    const asked = optionsOfPolicy(binding, definitions, context)
    const isUsual = soapVersion === '1.1' && !asked.addressing
    return [
      [attributeOf(port, 'name') ?? '', { baseUrl, soap, soapVersion: isUsual ? undefined : soapVersion, ...asked }],
    ]
  })
}

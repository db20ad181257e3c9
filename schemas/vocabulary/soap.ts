// What a contract can say of an operation's SOAP form.
import type { Schemas, TypeBox0 } from './static.js'

/** An element's name. What is left out has its default. */
export interface ElementName {
  name?: string
  namespace?: string
}

/** What a service can set for all its operations. */
export interface SoapDefaults {
  /** False: the children of the wrappers have no namespace, as JAX-WS has them. */
  qualified?: boolean
  /** `'bare'`: the members of input and output are the Body's elements. `'rpc'` is WSDL's style of that name. */
  style?: 'wrapped' | 'bare' | 'rpc'
  /** `'encoded'`: each element is written with its `xsi:type`, and lists as SOAP encoding's arrays. */
  use?: 'literal' | 'encoded'
}

/** The shape of an operation's messages. The defaults are WCF's. */
export interface SoapShape<Of extends Schemas = TypeBox0> extends SoapDefaults {
  /** Any string, the empty one too. The default is `<namespace>/<service>/<operation>`. */
  action?: string
  replyAction?: string
  /** The wrappers. The defaults are the operation's name, and that with `Response`. */
  request?: ElementName
  response?: ElementName
  /** The result's name. With false, the output is an object whose members are the response's children. */
  result?: string | false
  /** The call is answered with an empty 202 before the handler runs. */
  oneWay?: boolean
  /** By element name. They come in `request.soap.headers`, beside the service's own. */
  headers?: Record<string, Of['schema']>
  /** By element name. A handler sends one with `reply.soapHeader`. */
  replyHeaders?: Record<string, Of['schema']>
}

/** How a fault travels in SOAP. A name that is a string is in the service's namespace. */
export interface SoapFaultShape {
  /** `'Sender'` or `'Receiver'`, by either version's name, or a code of your own. The default follows the status. */
  code?: string | ElementName
  /** In SOAP 1.1, which has no subcodes, it takes the code's place. */
  subcode?: string | ElementName
  /** The detail's element. The default is the name of its type, or else the fault's. */
  element?: string | ElementName
  /** The default is the operation's default action, with the element's name and `Fault`. */
  action?: string
}

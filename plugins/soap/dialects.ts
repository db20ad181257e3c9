// The ways in which a message can be spoken, and the bindings that name them.
import { SchemaError } from '../../schemas/values/fault.js'
import { isObject } from '../../schemas/values/objects.js'
import { BOOLEAN, among, checkOptions, type Rule } from '../formats/options.js'
import { SOAP_11, SOAP_12, type SoapVersion, type Version } from './versions.js'

/** How an envelope becomes bytes: as XML text, as MTOM, or as .NET's binary XML. */
export type SoapEncoding = 'text' | 'mtom' | 'binary'

/** A dialect of SOAP. With nothing set, it is that of WCF's `basicHttpBinding`. */
export interface DialectOptions {
  /** The default is `'1.2'` with addressing, and else `'1.1'`. */
  soapVersion?: SoapVersion
  /** WS-Addressing 1.0. It is the default with the binary encoding. */
  addressing?: boolean
  /** The default is `'text'`, and `'binary'` on net.tcp. */
  encoding?: SoapEncoding
}

/** A dialect that an endpoint speaks, and that its WSDL has a binding and a port for. */
export interface BindingOptions extends DialectOptions {
  /** What follows the service's name in the names of the binding and the port. */
  name?: string
}

/** A dialect with its defaults filled in. */
export interface Dialect {
  version: Version
  addressing: boolean
  encoding: SoapEncoding
}

/** A dialect on a transport. */
export interface Binding extends Dialect {
  name: string
  tcp?: { streamed?: boolean; tls: boolean; clientCertificate?: boolean }
}

/** The rules of `DialectOptions`. */
export const DIALECT_RULES = {
  soapVersion: among('1.1', '1.2'),
  addressing: BOOLEAN,
  encoding: among('text', 'mtom', 'binary'),
}

const SUFFIX: Rule = ['letters, digits and _', (name) => typeof name === 'string' && /^\w+$/.test(name)]

/** The dialect that options name. */
export function dialectOf(options: DialectOptions): Dialect {
  const { encoding = 'text', addressing = encoding === 'binary', soapVersion = addressing ? '1.2' : '1.1' } = options
  return { version: soapVersion === '1.2' ? SOAP_12 : SOAP_11, addressing, encoding }
}

/** The HTTP bindings that a setting names. It throws for a setting that cannot work. */
export function bindingsOf(given: BindingOptions[] = [{}, { soapVersion: '1.2' }]): Binding[] {
  if (given.length === 0 || !given.every(isObject))
    throw new SchemaError('the setting "soap.bindings" must have one object or more')
  const bindings = given.map((options: BindingOptions): Binding => {
    checkOptions(options, { ...DIALECT_RULES, name: SUFFIX }, 'soap.bindings')
    const dialect = dialectOf(options)
    const { version, addressing, encoding } = dialect
    const usual = [
      version === SOAP_12 ? 'Soap12' : 'Soap',
      addressing ? 'Addressing' : '',
      { text: '', mtom: 'Mtom', binary: 'Binary' }[encoding],
    ]
    return { ...dialect, name: options.name ?? usual.join('') }
  })
  const names = [...bindings.map(({ name }) => name), TCP_NAME]
  const twin = names.find((name, at) => names.indexOf(name) < at)
  if (twin) throw new SchemaError(`two bindings are called ${twin}`)
  return bindings
}

/** The name of the net.tcp binding. */
export const TCP_NAME = 'NetTcp'

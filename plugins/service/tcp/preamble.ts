// The records with which a client says what it wants, before any message.
import type { FastifyBaseLogger } from 'fastify'
import { excerpt } from '../../../schemas/values/fault.js'
import { take } from '../../../schemas/values/objects.js'
import { charsetOf, essenceOf } from '../../formats/media-type.js'
import { pathKey } from '../../soap/addressing.js'
import {
  FramingError,
  KNOWN_ENCODING,
  MODE,
  RECORD,
  UPGRADE,
  outOfPlace,
  type FramingRecord,
} from '../../soap/framing/records.js'
import type { Site } from '../soap/site.js'
import type { TcpLimits } from './options.js'
import type { UpgradeToTls } from './tls.js'

/** What the connections of one port share. */
export interface Port {
  limits: TcpLimits
  /** By `pathKey`. */
  sites: Map<string, Site>
  upgradeToTls?: UpgradeToTls
  log: FastifyBaseLogger
}

/** What a whole preamble has said. */
export interface Preamble {
  site: Site
  /** Of the address that the client named. */
  host: string
  path: string
  isStreamed: boolean
  encoding: number
}

const WITHOUT_TLS = 'give its NetTcpBinding SecurityMode.None, or <security mode="None"/> in its configuration'
const WITH_TLS =
  'give its NetTcpBinding SecurityMode.Transport, and set Security.Transport.ClientCredentialType to None'

function encodingOf({ type, data }: FramingRecord): number {
  const text = type === RECORD.extensibleEncoding ? data.toString() : undefined
  if (text === undefined && type !== RECORD.knownEncoding) throw outOfPlace(type)
  const isUtf8 = (charsetOf(text ?? '') ?? 'utf-8').toLowerCase() === 'utf-8'
  const asked = text === undefined ? data[0] : isUtf8 && take(KNOWN_ENCODING, essenceOf(text))
  const known = Object.values(KNOWN_ENCODING).find((each) => each === asked)
  if (known !== undefined) return known
  throw new FramingError('ContentTypeInvalid', 'the encoding must be binary XML, or text in UTF-8')
}

function checkUpgrade(protocol: string, offersTls: boolean): void {
  if (protocol === UPGRADE.tls && offersTls) return
  const reason =
    protocol === UPGRADE.windows
      ? `the client asks for Windows security, which is not supported; ${offersTls ? WITH_TLS : WITHOUT_TLS}`
      : protocol === UPGRADE.tls
        ? `the client asks for TLS; set tcp.tls, or ${WITHOUT_TLS}`
        : `the upgrade "${excerpt(protocol)}" is not known`
  throw new FramingError('UpgradeInvalid', reason)
}

/** Is sent each record in turn, and throws at the first that is wrong. It yields true where TLS is to start. */
export function* preambleOf(port: Port, first: FramingRecord): Generator<boolean, Preamble, FramingRecord> {
  const dataOf = (record: FramingRecord, type: number): Buffer => {
    if (record.type !== type) throw outOfPlace(record.type)
    return record.data
  }
  if (dataOf(first, RECORD.version)[0] !== 1) throw new FramingError('UnsupportedVersion', 'the version must be 1')
  const [mode] = dataOf(yield false, RECORD.mode)
  if (mode !== MODE.streamed && mode !== MODE.duplex)
    throw new FramingError('UnsupportedMode', 'the mode must be duplex or streamed')

  const via = dataOf(yield false, RECORD.via).toString()
  const site = URL.canParse(via) ? port.sites.get(pathKey(via)) : undefined
  if (!site) throw new FramingError('EndpointNotFound', `no service has the path "${excerpt(pathKey(via), 100)}"`)
  const encoding = encodingOf(yield false)

  let record = yield false
  if (record.type === RECORD.upgradeRequest) {
    checkUpgrade(record.data.toString(), port.upgradeToTls !== undefined)
    record = yield true
  } else if (port.upgradeToTls) throw new FramingError('UpgradeInvalid', `the client must ask for TLS; ${WITH_TLS}`)
  dataOf(record, RECORD.preambleEnd)
  const { host, pathname: path } = new URL(via)
  return { site, host, path, encoding, isStreamed: mode === MODE.streamed }
}

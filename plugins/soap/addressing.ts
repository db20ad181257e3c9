// WS-Addressing 1.0: a request's headers, those of its answer, and the faults that it defines.
import { replaceForbiddenCharacters, excerpt } from '../../schemas/values/fault.js'
import { checkMarkup, outlineOf } from '../../schemas/values/scalars/markup.js'
import { isObject } from '../../schemas/values/objects.js'
import { readAny } from '../formats/xml/read/any.js'
import { readRawElement } from '../formats/xml/read/raw.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import { escapeText } from '../formats/xml/syntax/escape.js'
import { EnvelopeError, type SoapFault } from './faults.js'
import { firstText, mustUnderstand } from './read.js'
import { namesAction, SOAP_11, type Version } from './versions.js'

/** The namespace of WS-Addressing 1.0. */
export const WSA = 'http://www.w3.org/2005/08/addressing'
/** The declaration that an envelope with such headers has. */
export const WSA_DECLARATION = ` xmlns:a="${WSA}"`

/** The address of whoever is at the other end of the connection. */
export const ANONYMOUS = `${WSA}/anonymous`

const NONE = `${WSA}/none`
const HEADERS = new Set(['Action', 'MessageID', 'To', 'ReplyTo', 'FaultTo', 'From', 'RelatesTo'])

function addressingFault(subcodes: string[], reason: string, detail: string): EnvelopeError {
  return new EnvelopeError({
    code: 'Sender',
    subcodes: subcodes.map((local) => ({ local, namespace: WSA })),
    reason,
    action: `${WSA}/fault`,
    headerDetail: detail,
  })
}

const text = (value: string): string => escapeText(replaceForbiddenCharacters(value))
const problemHeader = (local: string): string => `<a:ProblemHeaderQName>a:${local}</a:ProblemHeaderQName>`

const invalidHeader = (local: string, why: string, reason: string): EnvelopeError =>
  addressingFault(['InvalidAddressingHeader', why], `the header ${local} ${reason}`, problemHeader(local))

/** The error for a message that lacks one of the headers. */
export const headerRequired = (local: string): EnvelopeError =>
  addressingFault(
    ['MessageAddressingHeaderRequired'],
    `the header ${local} of WS-Addressing is required`,
    problemHeader(local),
  )

/** The error for an action that no operation has. */
export function actionNotSupported(action: string): EnvelopeError {
  const detail = `<a:ProblemAction><a:Action>${text(action.slice(0, 2000))}</a:Action></a:ProblemAction>`
  return addressingFault(['ActionNotSupported'], `no operation has the action "${excerpt(action, 100)}"`, detail)
}

/** What two addresses must share to be the same. A proxy may change the rest, and WCF heeds no case. */
export function pathKey(address: string): string {
  const path = (/^(?:[a-z][a-z\d+.-]*:\/\/[^/?#]*)?([^?#]*)/i.exec(address)?.[1] ?? '').replace(/\/$/, '')
  try {
    return decodeURIComponent(path).toLowerCase()
  } catch {
    return path.toLowerCase()
  }
}

/** The reference parameters of the endpoint reference that the cursor is on, as the headers of a message to it. */
function parametersOf(cursor: Cursor): string {
  let headers = ''
  while (cursor.nextChild()) {
    if (cursor.local !== 'ReferenceParameters' || cursor.namespace !== WSA) cursor.skip()
    else {
      while (cursor.nextChild()) {
        const isMarked = cursor.attributes.some(({ local }) => local === 'IsReferenceParameter')
        const markup = readRawElement(cursor, { outlineOf, checkMarkup })
        let prefix = 'a'
        while (markup.includes(`xmlns:${prefix}`)) prefix += 'a'
        const mark = ` xmlns:${prefix}="${WSA}" ${prefix}:IsReferenceParameter="true"`
        headers += isMarked ? markup : markup.replace(/^<[^\s/>]+/, (tag) => tag + mark)
      }
    }
  }
  return headers
}

/** The addressing headers of one request. */
export class Addressing {
  /** By local name, as XML with no contract. */
  readonly values = new Map<string, unknown>()
  #parameters?: Map<string, string>
  #repeated?: string
  #isInsisted = false

  /** Whether the cursor is on one of the headers. */
  static isHeader(this: void, { local, namespace }: { local: string; namespace: string }): boolean {
    return namespace === WSA && HEADERS.has(local)
  }

  /** Takes the header that the cursor is on. */
  read(cursor: Cursor, version: Version): void {
    const [{ local, attributes }, bookmark] = [cursor, cursor.bookmark()]
    this.#isInsisted ||= mustUnderstand(cursor, version)
    if (this.values.has(local) && local !== 'RelatesTo') this.#repeated ??= local
    if (attributes.length > 0) cursor.attributes = attributes.filter((each) => each.namespace !== version.namespace)
    const value = readAny(cursor, false)
    this.values.set(local, value)
    if (!isObject(value) || !value.ReferenceParameters) return
    cursor.rewind(bookmark)
    ;(this.#parameters ??= new Map()).set(local, parametersOf(cursor))
  }

  /** Whether the sender speaks WS-Addressing. Some send a header or two that ask nothing, and no action. */
  get isUsed(): boolean {
    return this.#isInsisted || this.values.has('Action')
  }

  get action(): string {
    return firstText(this.values.get('Action'))
  }

  get messageId(): string {
    return firstText(this.values.get('MessageID'))
  }

  /** What is wrong with the headers, given the action that the transport named and a test for our own path. */
  problem(transported: string, isOurs: (path: string) => boolean): EnvelopeError | undefined {
    if (this.#repeated) return invalidHeader(this.#repeated, 'InvalidCardinality', 'is repeated')
    if (!this.values.has('Action')) return headerRequired('Action')
    if (transported !== '' && !namesAction(transported, this.action))
      return invalidHeader('Action', 'ActionMismatch', `is not the request's action, "${excerpt(transported, 100)}"`)
    const to = firstText(this.values.get('To'))
    if (to === '' || to === ANONYMOUS || isOurs(pathKey(to))) return undefined
    const reason = `the header To must have this endpoint's path, found "${excerpt(to, 100)}"`
    return addressingFault(
      ['DestinationUnreachable'],
      reason,
      `<a:ProblemIRI>${text(to.slice(0, 2000))}</a:ProblemIRI>`,
    )
  }

  /** What is wrong with where the answer is to go. We never connect to an address that a message names. */
  replyProblem(): EnvelopeError | undefined {
    for (const local of ['ReplyTo', 'FaultTo']) {
      const address = this.#addressOf(local)
      if (address === '') return invalidHeader(local, 'MissingAddressInEPR', 'has no Address')
      if (address !== ANONYMOUS && address !== NONE)
        return invalidHeader(local, 'OnlyAnonymousAddressSupported', 'must have the anonymous address')
    }
    return undefined
  }

  /** Whether the sender has asked for no reply, or for no fault. */
  discards(isFault: boolean): boolean {
    return this.#addressOf(this.#target(isFault)) === NONE
  }

  /** The headers of a reply with this action, or of this fault. */
  answerHeaders(version: Version, answer: string | SoapFault): string {
    const fault = typeof answer === 'string' ? undefined : answer
    const action = typeof answer === 'string' ? answer : (answer.action ?? `${WSA}/soap/fault`)
    const { messageId } = this
    return (
      `<a:Action${this.isUsed ? ' s:mustUnderstand="1"' : ''}>${text(action)}</a:Action>` +
      (messageId && `<a:RelatesTo>${text(messageId)}</a:RelatesTo>`) +
      (this.#parameters?.get(this.#target(fault !== undefined)) ?? '') +
      (fault?.headerDetail && version === SOAP_11 ? `<a:FaultDetail>${fault.headerDetail}</a:FaultDetail>` : '')
    )
  }

  #target(isFault: boolean): string {
    return isFault && this.values.has('FaultTo') ? 'FaultTo' : 'ReplyTo'
  }

  #addressOf(local: string): string {
    const reference = this.values.get(local)
    return reference === undefined ? ANONYMOUS : firstText(isObject(reference) && reference.Address)
  }
}

/** The headers of a request. One that has a `messageId` expects a reply. */
export function requestHeaders(action: string, to: string, messageId: string | undefined): string {
  const replied = `<a:MessageID>${messageId}</a:MessageID><a:ReplyTo><a:Address>${ANONYMOUS}</a:Address></a:ReplyTo>`
  return `<a:Action s:mustUnderstand="1">${text(action)}</a:Action>${messageId ? replied : ''}${toHeader(to)}`
}

/** The header To. */
export const toHeader = (to: string): string => `<a:To s:mustUnderstand="1">${text(to)}</a:To>`

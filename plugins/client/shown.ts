// A request and its reply as text for a log, with their secrets masked.
import { isAsyncIterable } from '../../schemas/values/objects.js'
import type { ClientOptions, ShownExchange } from './options.js'
import type { Incoming, Outgoing } from './transport.js'

const MASK = '***'
/** A name that ends in one of these words is taken for a secret's. */
const SECRET = String.raw`[\w.-]{0,60}(?:pass(?:word|wd|phrase|code)?|pwd|secret|token|api[_-]?key|session[_-]?(?:id|key)|signaturevalue|authorization|cookie)`
const SECRET_NAME = new RegExp(`^${SECRET}$`, 'i')
const START = String.raw`(?<![\w.-])`
/** In each pattern, the first group is what stands before the secret. */
const PLACES = [
  // An element's text, an attribute, a member in JSON, and a field of a form or of a query.
  String.raw`(<(?:[\w.-]+:)?${SECRET}(?:\s[^<>]*)?(?<!/)>)(?:[^<]|<!\[CDATA\[.*?\]\]>)+(?=</)`,
  String.raw`(${START}${SECRET}\s*=\s*")[^"]*`,
  String.raw`(${START}${SECRET}\s*=\s*')[^']*`,
  String.raw`("${SECRET}"\s*:\s*")(?:[^"\\]|\\.)*`,
  String.raw`((?:^|[?&[]|%5B)${SECRET}(?:\]|%5D)?=)[^&"<\s]*`,
].map((source) => new RegExp(source, 'gis'))

const masked = (text: string): string => PLACES.reduce((result, place) => result.replace(place, `$1${MASK}`), text)

const shownHeaders = (headers: Headers): Record<string, string> =>
  Object.fromEntries([...headers].map(([name, value]) => [name, SECRET_NAME.test(name) ? MASK : masked(value)]))

function replyText({ shown }: Outgoing, incoming: Incoming): string {
  try {
    return shown?.reply(incoming) ?? new TextDecoder().decode(incoming.body)
  } catch {
    // The reader reports what is wrong with it.
    return new TextDecoder().decode(incoming.body)
  }
}

/** What `onExchange` is given. A stream is shown as an empty body. */
export function shownExchange(
  outgoing: Outgoing,
  headers: Headers,
  incoming: Incoming | undefined,
  { usernameToken }: ClientOptions,
): ShownExchange {
  const { method, url, body = '', shown } = outgoing
  const text =
    shown?.request() ?? (typeof body === 'string' ? body : isAsyncIterable(body) ? '' : new TextDecoder().decode(body))
  // A server may quote the password in a fault.
  const safe = (given: string): string =>
    masked(usernameToken?.password ? given.replaceAll(usernameToken.password, MASK) : given)
  return {
    request: { method, url: masked(url), headers: shownHeaders(headers), body: masked(text) },
    reply: incoming && {
      status: incoming.status,
      headers: shownHeaders(incoming.headers),
      body: safe(replyText(outgoing, incoming)),
    },
  }
}

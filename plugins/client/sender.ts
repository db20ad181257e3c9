// What Node adds around each exchange: a client's cookies, and `onExchange`.
import { CookieJar } from './cookies.js'
import { shownExchange } from './shown.js'
import type { ClientOptions } from './options.js'
import { exchange, headersOf, type Incoming, type Sender } from './transport.js'

/** Makes the function that sends all of a client's requests. */
export function senderOf(options: ClientOptions): Sender {
  const jar = options.cookies ? new CookieJar() : undefined
  const send: Sender = async (outgoing, given) => {
    const onExchange = given.onExchange ?? options.onExchange
    if (!jar && !onExchange) return exchange(outgoing, options, given)
    const headers = headersOf(outgoing, options, given)
    const cookie = [headers.get('cookie'), jar?.headerFor(outgoing.url)].filter(Boolean).join('; ')
    if (cookie) headers.set('cookie', cookie)
    let incoming: Incoming | undefined
    try {
      incoming = await exchange(outgoing, options, { ...given, headers })
      jar?.keep(incoming.headers.getSetCookie(), outgoing.url, incoming.url)
      return incoming
    } finally {
      onExchange?.(shownExchange(outgoing, headers, incoming, options))
    }
  }
  return async (outgoing, given) => {
    let incoming: Incoming | undefined
    try {
      return (incoming = await send(outgoing, given))
    } finally {
      outgoing.onSettled?.(incoming)
    }
  }
}

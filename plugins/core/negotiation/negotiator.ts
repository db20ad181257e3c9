// Chooses the reply's format from what a route offers.
import { lazy } from '../../../schemas/values/objects.js'
import { essenceOf, parseMediaType, type MediaType } from '../../formats/media-type.js'
import { closeness, matchOf, parseAccept, ranksHtmlFirst, type Match } from './accept.js'
import type { Resolved } from '../settings.js'

/** One media type that a reply can have. */
export interface Offer {
  /** The format's name. */
  name: string
  mediaType: string
  /** A request with a type that ends so is in this format. */
  suffix?: string
  mirror?: boolean
  /** A string or bytes as they are. It is the default, and wins a tie. */
  plain?: boolean
}

/** What one Accept header makes of the offers. */
interface Ranking<T> {
  /** Those that it prefers, all equally; empty for no preference. */
  preferred: T[]
  refused: T[]
  acceptable: boolean
}

// Headers come from clients, so what is kept of them is bounded in number and size.
const CACHED_HEADERS = 32
const CACHED_LENGTH = 256

/** Chooses among a fixed list of offers. It caches the result for each Accept header. */
export class Negotiator<T extends Offer> {
  /** The default comes first. */
  readonly offers: T[]
  readonly #types: () => MediaType[]
  readonly #settings: Resolved
  readonly #rankings = new Map<string, Ranking<T>>()
  readonly #noPreference: Ranking<T> = { preferred: [], refused: [], acceptable: true }

  constructor(offers: T[], settings: Resolved) {
    const rank = (offer: T): number => (offer.plain ? 0 : offer.name === settings.default ? 1 : 2)
    this.offers = offers.toSorted((a, b) => rank(a) - rank(b))
    this.#types = lazy(() => this.offers.map((offer) => parseMediaType(offer.mediaType)))
    this.#settings = settings
  }

  /** Whether the request's headers can change the choice. */
  get varies(): boolean {
    return this.#settings.automatic && (this.offers.length > 1 || this.#settings.strict)
  }

  satisfies(accept: string | undefined): boolean {
    return this.#rank(accept).acceptable
  }

  prefers(accept: string | undefined): boolean {
    return this.#rank(accept).preferred.length > 0
  }

  /** The offer of the first of these formats that is offered, in the media type that Accept prefers. */
  named(names: readonly (string | undefined)[], accept: string | undefined): T | undefined {
    for (const name of names) {
      const has = (offer: T): boolean => offer.name === name
      const offer = name === undefined ? undefined : (this.#rank(accept).preferred.find(has) ?? this.offers.find(has))
      if (offer) return offer
    }
    return undefined
  }

  /** The offer for a Content-Type: of that type if there is one, else of the format that its suffix names. */
  typed(contentType: string, among: T[] = this.offers): T | undefined {
    for (const offer of among) if (offer.mediaType === contentType) return offer
    const given = { ...parseMediaType(contentType), precision: 2 }
    const exact = among.find((offer) => closeness(given, this.#types()[this.offers.indexOf(offer)] as MediaType) >= 0)
    return exact ?? among.find(({ suffix }) => suffix !== undefined && given.essence.endsWith(suffix))
  }

  /** Accept, then the request's own type, then the default. `contentType` is given only if there is a body. */
  negotiate(accept: string | undefined, contentType: string | undefined): T | undefined {
    if (!this.#settings.automatic) return this.offers[0]
    const { preferred, refused } = this.#rank(accept)
    if (preferred.length === 1) return preferred[0]
    const allowed = refused.length === 0 ? this.offers : this.offers.filter((offer) => !refused.includes(offer))
    const candidates = preferred.length > 0 ? preferred : allowed
    const mirrored = contentType === undefined ? undefined : this.typed(contentType, candidates)
    return mirrored && mirrored.mirror !== false ? mirrored : (candidates[0] ?? this.offers[0])
  }

  #rank(accept: string | undefined): Ranking<T> {
    if (!accept || accept === '*/*' || !this.#settings.automatic) return this.#noPreference
    let ranking = this.#rankings.get(accept)
    if (ranking) return ranking
    ranking = this.#ranking(accept)
    if (this.#rankings.size >= CACHED_HEADERS) this.#rankings.clear()
    if (accept.length <= CACHED_LENGTH) this.#rankings.set(accept, ranking)
    return ranking
  }

  #ranking(accept: string): Ranking<T> {
    const ranges = parseAccept(accept)
    if (ranges.length === 0) return this.#noPreference
    const rated = this.offers.flatMap((offer, index) => {
      const match = matchOf(ranges, this.#types()[index] as MediaType)
      return match ? [{ offer, ...match }] : []
    })
    const allowed = rated.filter(({ range }) => range.quality > 0)
    const zero = rated.filter(({ range }) => range.quality === 0).map(({ offer }) => offer)
    // Refusing application/json refuses the format: text/json is no way around it.
    const isRefused = (offer: T): boolean =>
      zero.includes(offer) || zero.includes(this.offers.find(({ name }) => name === offer.name) as T)

    const compare = (a: Match & { offer: T }, b: Match & { offer: T }): number =>
      b.range.quality - a.range.quality ||
      b.closeness - a.closeness ||
      Number(b.offer.plain ?? false) - Number(a.offer.plain ?? false) ||
      ranges.indexOf(a.range) - ranges.indexOf(b.range)
    const [best] = allowed.sort(compare)
    const offersHtml = this.offers.some((offer) => essenceOf(offer.mediaType) === 'text/html')
    const isBrowser = !this.#settings.respectBrowserAccept && !offersHtml && ranksHtmlFirst(ranges)
    const top =
      best && best.range.precision > 0 && !isBrowser ? allowed.filter(({ range }) => range === best.range) : []
    return {
      preferred: top.map(({ offer }) => offer),
      refused: this.offers.filter(isRefused),
      acceptable: allowed.length > 0,
    }
  }
}

// The Accept header, by RFC 9110. @fastify/accepts cannot serve here: it hides `q=0`, and fails on `charset`.
import { parseMediaType, type MediaType } from '../../formats/media-type.js'

/** One media range of an Accept header. */
export interface Range extends MediaType {
  quality: number
  /** 0 for any type, 1 for any subtype, 2 for one type. */
  precision: number
}

const ELEMENT = /(?:[^,"]|"(?:[^"\\]|\\.)*"?)+/g

/** In the client's order. What is no media range is passed over. */
export function parseAccept(header: string): Range[] {
  const ranges: Range[] = []
  for (const element of header.match(ELEMENT) ?? []) {
    const { essence, parameters } = parseMediaType(element)
    if (!/^[^\s/]+\/[^\s/]+$/.test(essence)) continue
    const quality = parseFloat(parameters.get('q') ?? '1')
    const precision = essence === '*/*' ? 0 : essence.endsWith('/*') ? 1 : 2
    ranges.push({
      essence,
      parameters,
      precision,
      quality: Number.isNaN(quality) ? 1 : Math.max(0, Math.min(1, quality)),
    })
  }
  return ranges
}

/** How closely a range names a type; -1 if it does not. Only parameters that the offered type has can disagree. */
export function closeness(range: MediaType & { precision: number }, offered: MediaType): number {
  const { essence, precision } = range
  if (
    precision === 2 ? essence !== offered.essence : precision === 1 && !offered.essence.startsWith(essence.slice(0, -1))
  )
    return -1
  let score = precision
  for (const [name, value] of offered.parameters) {
    const wanted = name === 'charset' ? undefined : range.parameters.get(name)
    if (wanted !== undefined && wanted.toLowerCase() !== value.toLowerCase()) return -1
    if (wanted !== undefined) score++
  }
  return score
}

/** The range that applies to an offered type, and how closely it names that type. */
export interface Match {
  range: Range
  closeness: number
}

/** The closest range decides a type's quality. */
export function matchOf(ranges: Range[], offered: MediaType): Match | undefined {
  let best: Match | undefined
  for (const range of ranges) {
    const score = closeness(range, offered)
    if (score < 0 || (best && (score - best.closeness || range.quality - best.range.quality) <= 0)) continue
    best = { range, closeness: score }
  }
  return best
}

/** Whether the header prefers `text/html`, as a browser's does. */
export function ranksHtmlFirst(ranges: Range[]): boolean {
  const first = ranges.reduce<Range | undefined>(
    (best, range) => (best && best.quality >= range.quality ? best : range),
    undefined,
  )
  return first?.essence === 'text/html' && first.quality > 0
}

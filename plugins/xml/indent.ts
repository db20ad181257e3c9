import type { XmlOptions } from './options.js'

const TAG_OR_TEXT = /<[^>]*>|[^<]+/g

export function indentUnit({ indent }: XmlOptions): string {
  return indent === true ? '  ' : typeof indent === 'number' ? ' '.repeat(indent) : indent || ''
}

/** Indents XML that we wrote, where `<` and `>` occur only around tags. An element with text of its own is left as it is. */
export function indented(xml: string, unit: string): string {
  const pieces = xml.match(TAG_OR_TEXT) ?? []
  const isEnd = (piece: string): boolean => piece.startsWith('</')
  const isStart = (piece: string): boolean => piece.startsWith('<') && !isEnd(piece) && !piece.endsWith('/>')

  const withText = new Set<number | undefined>()
  const open: number[] = []
  pieces.forEach((piece, index) => {
    if (isStart(piece)) open.push(index)
    else if (isEnd(piece)) open.pop()
    else if (!piece.startsWith('<')) withText.add(open.at(-1))
  })

  let result = ''
  pieces.forEach((piece, index) => {
    const parent = isEnd(piece) ? open.pop() : open.at(-1)
    const isEmptyElement = isEnd(piece) && parent === index - 1
    result +=
      parent === undefined || withText.has(parent) || isEmptyElement ? piece : `\n${unit.repeat(open.length)}${piece}`
    if (isStart(piece)) open.push(index)
  })
  return result
}

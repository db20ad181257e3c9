/** Markup. Only the `markup` template makes it, so any other text that goes into a page is escaped. */
class Markup {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

export type { Markup }

type Piece = Markup | string | number | false | undefined | Piece[]

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' }

function textOf(piece: Piece): string {
  if (Array.isArray(piece)) return piece.map(textOf).join('')
  if (piece instanceof Markup) return piece.text
  return piece === false || piece === undefined
    ? ''
    : String(piece).replace(/[&<>"']/g, (character) => ESCAPES[character] as string)
}

/** A template tag that escapes every piece which is not markup already. */
export function markup(template: TemplateStringsArray, ...pieces: Piece[]): Markup {
  return new Markup(String.raw({ raw: template }, ...pieces.map(textOf)))
}

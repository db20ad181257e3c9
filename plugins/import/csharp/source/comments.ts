// C#'s XML comments, as plain text.

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }

function plainText(markup: string | undefined): string | undefined {
  const text = markup
    ?.replace(/<(?:see|seealso|paramref|typeparamref)\s+\w+="(?:\w:)?([^"<>]*)"\s*\/>/g, '$1')
    .replace(/<\/?(?:para|br|item)\b[^<>]*>/g, ' ')
    .replace(/<\/?[a-z][^<>]*>|<!\[CDATA\[|\]\]>/gi, '')
    .replace(/&(lt|gt|amp|quot|apos);/g, (_, name: string) => ENTITIES[name] as string)
  return text?.replace(/\s+/g, ' ').trim() || undefined
}

/** The text of a comment without its marks, if it is a doc comment. */
export function docLines(comment: string): string {
  if (/^\/\/\/(?!\/)/.test(comment)) return `${comment.slice(3)}\n`
  return /^\/\*\*(?!\*)/.test(comment) ? `${comment.slice(3, -2).replace(/^\s*\*/gm, '')}\n` : ''
}

/** The summary and the remarks. A comment with no such elements is all summary. */
export function summaryOf(comment: string): string | undefined {
  const parts = [...comment.matchAll(/<(summary|remarks)>([^]*?)<\/\1>/g)].map(([, , text]) => text)
  return plainText(parts.length > 0 ? parts.join(' ') : comment.split(/<(?:param|returns|typeparam)\b/)[0])
}

/** What a method's comment says of one parameter. */
export function parameterDoc(comment: string, name: string): string | undefined {
  return plainText(
    [...comment.matchAll(/<param\s+name="([^"]*)"\s*>([^]*?)<\/param>/g)].find(([, own]) => own === name)?.[2],
  )
}

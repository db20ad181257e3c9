// All generated code is made here. A schema's text can enter it only as a quoted literal.

/** A piece of source code. Only this module can make one. */
class Code {
  readonly source: string

  constructor(source: string) {
    this.source = source
  }
}

export type { Code }

type Piece = Code | Code[] | string | number

function sourceOf(piece: Piece): string {
  if (Array.isArray(piece)) return piece.map(sourceOf).join('\n')
  return piece instanceof Code ? piece.source : JSON.stringify(piece)
}

/** The template is code; a string or a number put into it becomes a literal. */
export function js(template: TemplateStringsArray, ...pieces: Piece[]): Code {
  return new Code(String.raw({ raw: template }, ...pieces.map(sourceOf)))
}

/** Lets generated code refer to a value from outside. */
export type UseValue = (value: unknown) => Code

/** Compiles the function expression that `write` gives. */
export function generate<Result>(write: (use: UseValue) => Code): Result {
  const names = new Map<unknown, string>()
  const use = (value: unknown): Code => {
    if (!names.has(value)) names.set(value, `used${names.size}`)
    return new Code(names.get(value) as string)
  }
  const { source } = write(use)
  const body = `'use strict'\nconst [${[...names.values()].join(', ')}] = values\nreturn (${source})`
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the purpose of this module
  return (new Function('values', body) as (values: unknown[]) => Result)([...names.keys()])
}

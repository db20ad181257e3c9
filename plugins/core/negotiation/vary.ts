/** A Vary header with `added` in it, and what was there before. */
export function mergeVary(existing: string | number | string[] | undefined, added: string): string {
  if (existing === undefined || existing === '') return added
  const before = [existing].flat().join(', ')
  const names = before.toLowerCase().split(/\s*,\s*/)
  if (names.includes('*')) return before
  return [before, ...added.split(', ').filter((name) => !names.includes(name.toLowerCase()))].join(', ')
}

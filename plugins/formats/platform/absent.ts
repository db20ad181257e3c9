// What a browser's bundle has in place of two parts of Node's, to stay small.

/** In place of `#string-formats`. No `format` then rules out an option of a union. */
export const fullFormats = {}

/** In place of `#xml-leaves`. The general reader then reads every element. */
export const leavesReader =
  () =>
  (_cursor: unknown, _values: unknown, next: number): number =>
    next

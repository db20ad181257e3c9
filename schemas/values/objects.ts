/** An object with any members. */
export type Members = Record<string, unknown>

/** Whether the value is an object, and neither null nor an array. */
export function isObject(value: unknown): value is Members {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** Whether the value is an object that no class has made. */
export function isPlainObject(value: unknown): value is Members {
  return isObject(value) && Object.getPrototypeOf(value) === Object.prototype
}

/** Whether the value can be awaited. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}

/** Whether `for await` can read the value. */
export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value
}

/** Sets a member under any key. Plain assignment to `__proto__` would change the prototype. */
export function put(target: Members, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true })
}

/** Reads a member, through a class's getters too, but never `constructor` or `toString` from a prototype. */
export function take(source: Members, key: string): unknown {
  const value = source[key]
  return (typeof value === 'function' || key === '__proto__') && !Object.hasOwn(source, key) ? undefined : value
}

/** Whether the value is an object or a list that says by `toJSON` what it shows. */
export function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof value === 'object' && value !== null && typeof (value as Members).toJSON === 'function'
}

/** A model's `toJSON` decides what it shows, in every format as in Fastify's JSON. */
export function applyToJson(value: unknown): unknown {
  return hasToJson(value) ? value.toJSON() : value
}

/** Whether the value is an object that has a text of its own, as ids and decimals from database drivers do. */
export function hasToString(value: unknown): value is { toString(): string } {
  if (!isObject(value) || typeof value.toString !== 'function') return false
  // An object from another realm has that realm's `Object.prototype`.
  const holder = Object.getPrototypeOf(value) as object | null
  const isBare = holder !== null && Object.getPrototypeOf(holder) === null && !Object.hasOwn(value, 'toString')
  return value.toString !== Object.prototype.toString && !isBare
}

/** Whether the value is a list or an object with members. A date and bytes are scalars. */
export function isComposite(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !(value instanceof Date) && !ArrayBuffer.isView(value)
}

/** A function that makes its value at the first call, and then keeps it. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined
  return () => (made ??= { value: make() }).value
}

/** The entry under `key`, made and stored on first use. */
export function cached<K, V>(
  store: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => NoInfer<V>,
): V {
  let value = store.get(key)
  if (value === undefined) store.set(key, (value = make()))
  return value
}

/** The same text as V8 keeps it for a key, in one piece, so that it is quick to copy and to compare. */
export function interned(text: string): string {
  const holder = Object.create(null) as Record<string, boolean>
  holder[text] = true
  return Object.keys(holder)[0] as string
}

/** Whether two values are equal at every depth. */
export function isDeepEqual(a: unknown, b: unknown): boolean {
  if (a === b || typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b
  if (a instanceof Date || b instanceof Date) return a.valueOf() === b.valueOf()
  const keys = Object.keys(a)
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === Object.keys(b).length &&
    keys.every((key) => isDeepEqual((a as Members)[key], (b as Members)[key]))
  )
}

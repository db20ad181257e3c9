// What the core knows of our own formats beyond the Format interface. A copy of one that an app has changed has none of it.
import type { Side } from '../../schemas/values/generate/sides.js'
import { lazy } from '../../schemas/values/objects.js'
import type { Payload, Writer } from './format.js'

const formats = new WeakSet<object>()

/** Notes a format as ours. Gives it back. */
export function builtIn<Ours extends object>(format: Ours): Ours {
  formats.add(format)
  return format
}

/** Whether the format is one of ours. */
export const isBuiltIn = (format: object): boolean => formats.has(format)

/** For a built-in format's writer of plain values, the one that takes the handler's. */
export const handlerWriters = new WeakMap<object, () => Writer>()

/** A format's writer that can also write straight from the handler's value. Each side's code is made at first use. */
export function withHandlerWriter<Written extends Payload>(
  make: (side: Side) => (value: unknown) => Written,
): (value: unknown) => Written {
  const plain = lazy(() => make('plain'))
  const writer = (value: unknown): Written => plain()(value)
  handlerWriters.set(
    writer,
    lazy(() => make('handler')),
  )
  return writer
}

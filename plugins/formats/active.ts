import type { CommonOptions, Format } from './format.js'
import { essenceOf } from './media-type.js'

/** A format with the options and media types that it has in one place. */
export interface ActiveFormat {
  format: Format
  options: CommonOptions
  mediaTypes: string[]
}

/** The format with its options, which are checked here. */
export function activated(format: Format, options: CommonOptions): ActiveFormat {
  format.checkOptions?.(options)
  const own = format.mediaTypesFor?.(options) ?? format.mediaTypes
  return { format, options, mediaTypes: [...new Set([...(options.mediaTypes ?? []), ...own])] }
}

/** The format that reads or writes a media type. Of two that claim it, the later one. */
export function formatFor(formats: ActiveFormat[], essence: string): ActiveFormat | undefined {
  return (
    formats.findLast(({ mediaTypes }) => mediaTypes.some((type) => essenceOf(type) === essence)) ??
    formats.findLast(({ format }) => format.suffix !== undefined && essence.endsWith(format.suffix))
  )
}

/** The same for a body that is read. */
export function readingFormatFor(formats: ActiveFormat[], essence: string): ActiveFormat | undefined {
  return formatFor(formats, essence) ?? formats.findLast(({ format }) => format.alsoReads?.includes(essence))
}

// `#channel` in Node: any of WCF's bindings that we speak, and replies that are read as they come.
import { TEMPLATES } from './templates.js'

export { jsonFormat } from '../formats/json/format.js'
export { streamReader } from '../formats/rows/bind.js'
export { xmlFormat } from '../formats/xml/format.js'
export { followHref } from '../formats/xml/read/hrefs.js'
export { channelOf } from './node-channel.js'
export { rereading } from './rereading.js'
export { senderOf } from './sender.js'

/** The code for operations with a `uriTemplate`. */
export const templates: Partial<typeof TEMPLATES> = TEMPLATES

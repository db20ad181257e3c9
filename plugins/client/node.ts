// `#client`: what the client has only in Node. A browser's bundle has browser.ts in its place.
export { checkClientOptions } from './option-rules.js'
export { channelOf } from './bindings.js'

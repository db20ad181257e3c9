// `#client` in a browser's bundle.
import type * as node from './node.js'

export const checkClientOptions: typeof node.checkClientOptions = () => {}

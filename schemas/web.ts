// `#schemas` in a browser's bundle, where size counts for more than speed. A contract is checked and described where it
// is served or tested, which is in Node.
import type * as node from './node.js'

export const keywordsOf: typeof node.keywordsOf = () => ({})
export const sharingOf: typeof node.sharingOf = () => ({})
export const checkService: typeof node.checkService = () => {}
export const checkXsdType: typeof node.checkXsdType = () => {}
export const amountText: typeof node.amountText = () => undefined
export const shortNumber: typeof node.shortNumber = () => undefined
export const fromCanonical: typeof node.fromCanonical = () => NaN
export const integerText: typeof node.integerText = String
export const isoText: typeof node.isoText = (time) => new Date(time).toISOString()
export const refuseEmptyLoops: typeof node.refuseEmptyLoops = () => {}
export const checkAnnotations: typeof node.checkAnnotations = () => {}

// `#schemas`: what only refuses a contract, describes it, or makes it faster. A bundle has web.ts in its place.
export { checkAnnotations } from './contract/read/annotation-checks.js'
export { keywordsOf } from './contract/read/keywords.js'
export { refuseEmptyLoops } from './contract/read/loops.js'
export { checkService } from './contract/service/checks.js'
export { sharingOf } from './contract/read/sharing.js'
export { checkXsdType } from './contract/xsd-types.js'
export { amountText, fromCanonical, integerText, isoText, shortNumber } from './values/scalars/fast-paths.js'

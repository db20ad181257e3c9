// `#schemas`: what only refuses a contract, describes it, or makes it faster. A bundle has web.ts in its place.
export { checkAnnotations } from './contract/annotation-checks.js'
export { keywordsOf } from './contract/keywords.js'
export { refuseEmptyLoops } from './contract/loops.js'
export { checkService } from './contract/service-checks.js'
export { sharingOf } from './contract/sharing.js'
export { checkXsdType } from './contract/xsd-types.js'
export { amountText, fromCanonical, integerText, isoText, shortNumber } from './values/scalars/fast-paths.js'

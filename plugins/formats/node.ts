// `#formats`: what only refuses a contract or an option, or makes reading faster. A bundle has web.ts in its place.
import { DataContractNames } from './xml/layout/data-contracts.js'

export { checkFormOptions, checkJsonOptions, checkXmlOptions } from './option-rules.js'
export { checkFields, checkText } from './xml/layout/checks.js'
export { leavesReader } from './xml/read/leaves.js'

/** .NET's names for types whose default namespace is this one. */
export const dataContractNames = (namespace: string): DataContractNames => new DataContractNames(namespace)

/** `wcf()` calls this, so that only a bundle which has it has those names. */
export function includeDataContracts(): void {}

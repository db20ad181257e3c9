// `#formats` in a browser's bundle, where size counts for more than speed.
import type * as node from './node.js'
import { DataContractNames } from './xml/layout/data-contracts.js'

const pass = (): void => {}

export { pass as checkFields, pass as checkText }
export { pass as checkFormOptions, pass as checkJsonOptions, pass as checkXmlOptions }
export const leavesReader: typeof node.leavesReader = () => (_cursor, _values, first) => first

export let dataContractNames: typeof node.dataContractNames = () => {
  throw new Error("in a browser, naming: 'datacontract' comes only with wcf()")
}

export function includeDataContracts(): void {
  dataContractNames = (namespace) => new DataContractNames(namespace)
}

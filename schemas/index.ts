export type * from './contract/contract.js'
export { contractOf } from './contract/read-schema.js'
export * from './vocabulary/types.js'
export * from './vocabulary/service.js'

export type * from './contract.js'
export { contractOf } from './read-schema.js'
export * from './vocabulary.js'
export * from './service.js'

import { builtIn, withHandlerWriter } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import type { CommonOptions } from '../format.js'
import { optionChecker } from '../options.js'
import { bsonReader } from './read.js'
import { bsonWriter } from './write.js'

/** BSON's options. It has only those that every format takes. */
export type BsonOptions = CommonOptions

declare module '../format.js' {
  interface FormatOptions {
    bson: BsonOptions
  }
}

/** BSON as a format, for `codec`, `createClient` and `app.addFormat`. */
export const bsonFormat: SyncFormat<BsonOptions, Uint8Array> = builtIn<SyncFormat<BsonOptions, Uint8Array>>({
  name: 'bson',
  mediaTypes: ['application/bson'],
  checkOptions: optionChecker('bson', {}),
  direct: { read: true },
  reader: bsonReader,
  writer: (contract) => withHandlerWriter((side) => bsonWriter(contract, side)),
})

// The data contracts of a .NET service in the CLR namespace `Library`, each under its C# declaration.
import { Type } from '@sinclair/typebox'
import {
  Bytes,
  DateTime,
  DateTimeOffset,
  Decimal,
  Enumeration,
  Extend,
  Int64,
  Nullable,
  Variants,
} from 'fastify-formats/schemas'

// A .NET string can always be null.
const Text = Nullable(Type.String())

// enum State { Draft = 0, Printed = 5 }
const State = Enumeration({ Draft: 0, Printed: 5 }, { title: 'State' })

// [DataContract, KnownType(typeof(Ebook))] class Copy { string Shelf; }
// [DataContract] class Ebook : Copy { byte[] Checksum; }
const Copy = Type.Object({ Shelf: Text }, { title: 'Copy' })
const Ebook = Extend(Copy, { Checksum: Nullable(Bytes()) }, { title: 'Ebook' })

export const Book = Type.Object(
  {
    Id: Int64(), // long
    Title: Text,
    isbn: Nullable(Type.String(), { wireName: 'ISBN-13', order: 1 }), // [DataMember(Name = "ISBN-13", Order = 1)]
    Price: Decimal(),
    Rating: Nullable(Type.Number()), // double?
    State,
    Added: DateTime(),
    Due: Nullable(DateTimeOffset()),
    Tags: Nullable(Type.Array(Type.String())), // List<string>
    Copies: Nullable(Type.Record(Type.String(), Variants([Copy, Ebook], { discriminator: 'kind' }))), // Dictionary<string, Copy>
  },
  { title: 'Book' },
)

// The detail of WebFaultException<NotFound>
export const NotFound = Type.Object({ Id: Int64() }, { title: 'NotFound' })

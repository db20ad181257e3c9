// The record types of [MC-NBFX].
// Other files copy these tables into constants of their own: V8 folds those into plain numbers, but not imports.

/** The first byte of each record. A text record's, plus one, also ends the element. */
export const Type = {
  End: 0x01,
  Comment: 0x02,
  Array: 0x03,
  // Names come in four forms: add `Prefixed` for a prefix that is spelled out, and `Keyed` for a dictionary's key.
  Attribute: 0x04,
  Xmlns: 0x08,
  Element: 0x40,
  // These begin runs of 26, one for each prefix from a to z.
  KeyedAttributeA: 0x0c,
  AttributeA: 0x26,
  KeyedElementA: 0x44,
  ElementA: 0x5e,
  ElementZ: 0x77,
  Zero: 0x80,
  One: 0x82,
  False: 0x84,
  True: 0x86,
  Int8: 0x88,
  Int16: 0x8a,
  Int32: 0x8c,
  Int64: 0x8e,
  Float: 0x90,
  Double: 0x92,
  Decimal: 0x94,
  DateTime: 0x96,
  Chars8: 0x98,
  Chars16: 0x9a,
  Chars32: 0x9c,
  Bytes8: 0x9e,
  Bytes16: 0xa0,
  Bytes32: 0xa2,
  StartList: 0xa4,
  EndList: 0xa6,
  Empty: 0xa8,
  Dictionary: 0xaa,
  UniqueId: 0xac,
  TimeSpan: 0xae,
  Guid: 0xb0,
  UInt64: 0xb2,
  Bool: 0xb4,
  Unicode8: 0xb6,
  Unicode16: 0xb8,
  Unicode32: 0xba,
  QName: 0xbc,
} as const

/** What is added to `Type.Attribute`, `Type.Xmlns` or `Type.Element` for the other forms of a name. */
export const Form = {
  Prefixed: 1,
  Keyed: 2,
} as const

/** The characters of markup. */
export const Char = {
  Tab: 0x09,
  Newline: 0x0a,
  Return: 0x0d,
  Space: 0x20,
  Bang: 0x21,
  Quote: 0x22,
  Ampersand: 0x26,
  Apostrophe: 0x27,
  Plus: 0x2b,
  Minus: 0x2d,
  Point: 0x2e,
  Slash: 0x2f,
  Zero: 0x30,
  Colon: 0x3a,
  Less: 0x3c,
  Equals: 0x3d,
  Greater: 0x3e,
  Question: 0x3f,
  T: 0x54,
  Z: 0x5a,
  SmallA: 0x61,
  SmallZ: 0x7a,
} as const

/** Whether a record starts an element. */
export const isElement = (type: number): boolean => type >= Type.Element && type <= Type.ElementZ

/** Whether a record is an attribute or a namespace declaration. */
export const isAttribute = (type: number): boolean => type >= Type.Attribute && type < Type.Element

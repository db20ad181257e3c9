// The reader's short cut for what most of a message is: an element with a keyed name, no attributes and one value.
import type { Input } from './input.js'
import type { Output } from './output.js'
import * as records from './records.js'
import { copyWords } from './space.js'
import type { Texts } from './texts.js'

const { Char, Form, Type } = records

/** Reads such elements for as long as they come, and stops before anything else. */
export function putLeaves(input: Input, output: Output, texts: Texts): void {
  const { bytes, end } = input
  for (let from = input.at; from + 4 < end; from = input.at) {
    const type = bytes[from] as number
    const isLettered = type >= Type.KeyedElementA && type < Type.ElementA
    if (!isLettered && type !== Type.Element + Form.Keyed) return
    let key = bytes[++from] as number
    if (key > 0x7f) key = (key & 0x7f) | ((bytes[++from] as number) << 7)
    const text = bytes[++from] as number
    const dictionary = key & 1 ? texts.session : texts.fixed
    if (text <= Type.Zero || text > Type.Chars8 + 1 || (text & 1) === 0 || key > 0x3fff) return
    if (dictionary === undefined || key >> 1 >= dictionary.nameLengths.length) return
    const length = dictionary.nameLengths[key >> 1] as number
    if (length === 0 || length > output.bound - output.at) return

    const names = dictionary.space.view
    const start = dictionary.starts[key >> 1] as number
    const first = names.getInt32(start, true)
    const second = names.getInt32(start + 4, true)
    const prefix = (Char.SmallA + type - Type.KeyedElementA) | (Char.Colon << 8)
    let { view, at } = output
    view.setInt32(at, Char.Less | (prefix << 8), true)
    at += isLettered ? 3 : 1
    view.setInt32(at, first, true)
    view.setInt32(at + 4, second, true)
    if (length > 8) copyWords(names, start + 8, length - 8, view, at + 8)
    view.setUint8(at + length, Char.Greater)
    output.at = at + length + 1

    input.at = from + 1
    if (text === Type.Chars8 + 1) texts.chars(input.byte(), false)
    else texts.value(text, false)

    output.room(length)
    ;({ view, at } = output)
    view.setInt32(at, Char.Less | (Char.Slash << 8) | (prefix << 16), true)
    at += isLettered ? 4 : 2
    view.setInt32(at, first, true)
    view.setInt32(at + 4, second, true)
    if (length > 8) copyWords(names, start + 8, length - 8, view, at + 8)
    view.setUint8(at + length, Char.Greater)
    output.at = at + length + 1
  }
}

// An object's writer is generated: constant keys and tags joined ahead of time are what makes it fast.
import type { Contract } from '../../schemas/contract.js'
import { fallback, nullIsAbsent } from '../../schemas/encode.js'
import { within } from '../../schemas/fault.js'
import { escapeXmlName } from '../../schemas/names.js'
import { shown, take, type Members } from '../../schemas/objects.js'
import { allowsNull, extraFor } from '../../schemas/traits.js'
import { asList, asObject, stepInto } from '../../schemas/walk.js'
import { generate, js, type Code } from '../format/generate.js'
import { escapeAttribute, escapeText } from './escape.js'
import type { Field, ObjectContent } from './layout.js'
import { closesTag, namedWriter, taggedWriter, textWriter, type Write, type Writing } from './writing.js'

/** A member's value goes through `write`, between two constants. `nil` stands for all three when it is null. */
interface Piece {
  open: string
  write: Write
  close: string
  nil: string
}

export function itemsWriter(write: Write): Write {
  return (value) => {
    const items = asList(value)
    let text = ''
    let index = 0
    try {
      for (; index < items.length; index++) text += write(items[index])
    } catch (error) {
      throw within(error, index)
    }
    return text
  }
}

function pieceOf(field: Field, writing: Writing): Piece {
  const { options, prefixes } = writing
  if (field.place === 'text')
    return { open: '', write: textWriter(field.contract, options, escapeText), close: '', nil: '' }
  if (field.place === 'attribute') {
    const write = textWriter(field.contract, options, escapeAttribute)
    return { open: ` ${prefixes.attribute(field)}="`, write, close: '"', nil: '' }
  }
  const tag = prefixes.element(field)
  const nil = `<${tag}${prefixes.instance('nil', 'true')}/>`
  if (field.place === 'repeated') {
    const write = itemsWriter(taggedWriter(field, tag, writing))
    return { open: '', write, close: '', nil: allowsNull(field.contract) ? '' : nil }
  }
  const open = closesTag(field.content) ? `<${tag}` : `<${tag}>`
  return { open, write: writing.contentWriter(field.content), close: `</${tag}>`, nil }
}

function extrasWriter(
  content: ObjectContent,
  writing: Writing,
  discriminator: string | undefined,
): (value: Members) => string {
  const { contract, namespace } = content
  const writers = new Map([...content.extras].map(([type, slot]) => [type, namedWriter(slot, writing)]))
  const declared = new Set([discriminator, ...contract.members.map((member) => member.wireName)])
  return (value) => {
    let text = ''
    for (const key of Object.keys(value)) {
      const write = declared.has(key) ? undefined : writers.get(extraFor(contract, key) as Contract)
      if (!write || value[key] === undefined) continue
      const tag = writing.prefixes.element({ local: escapeXmlName(key), namespace })
      text += stepInto(key, (member) => write(tag, member), value[key])
    }
    return text
  }
}

/** `discriminator` is a variant's tag, which is no extra member. */
export function objectWriter(content: ObjectContent, writing: Writing, discriminator?: string): Write {
  return generate<Write>((use) => {
    const steps: Code[] = []
    // Constant text that is not written yet, so that it can be joined to the next.
    let pending = ''

    function add(field: Field): void {
      const { member } = field
      const key = member.wireName
      const { open, write, close, nil } = pieceOf(field, writing)
      const lacks = nullIsAbsent(member) ? js`value === undefined || value === null` : js`value === undefined`
      steps.push(
        js`key = ${key}`,
        key in Object.prototype ? js`value = ${use(take)}(source, key)` : js`value = source[${key}]`,
      )
      if (member.required || member.default !== undefined) {
        steps.push(js`if (${lacks}) value = ${use(fallback)}(${use(member)})`)
        if (!allowsNull(member.contract)) {
          steps.push(js`text += ${pending + open} + ${use(write)}(value)`)
          pending = close
          return
        }
      }
      const ifNull = allowsNull(member.contract) ? pending + nil : pending
      steps.push(js`text += value === undefined ? ${pending} : value === null ? ${ifNull}
        : ${pending + open} + ${use(write)}(value) + ${close}`)
      pending = ''
    }

    content.fields.filter((field) => field.place === 'attribute').forEach(add)
    if (closesTag(content)) pending += '>'
    content.fields.filter((field) => field.place !== 'attribute').forEach(add)
    const extras = content.extras.size > 0 ? js`+ ${use(extrasWriter(content, writing, discriminator))}(source)` : js``
    return js`function (given) {
      const source = typeof given === 'object' && given !== null && given.toJSON === undefined && !Array.isArray(given)
        ? given : ${use(asObject)}(${use(shown)}(given))
      let text = '', key, value
      try {
        ${steps}
      } catch (error) {
        throw ${use(within)}(error, key)
      }
      return text + ${pending} ${extras}
    }`
  })
}

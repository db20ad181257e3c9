// An element that stands in an envelope, and the Body that is made of such.
import { Fault, excerpt, repeated } from '../../schemas/values/fault.js'
import type { Side } from '../../schemas/values/generate/sides.js'
import { encoder } from '../../schemas/values/walk/encode.js'
import { cached, lazy, put, take, type Members } from '../../schemas/values/objects.js'
import { requireValue } from '../../schemas/values/scalars/parse.js'
import type { Element, Field, ObjectContent } from '../formats/xml/layout/layout.js'
import type { LayoutOptions } from '../formats/xml/options.js'
import { withPosition } from '../formats/xml/read/context.js'
import { elementReader } from '../formats/xml/read/document.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import { namespacesAgree, type Name } from '../formats/xml/syntax/names.js'
import { documentWriter } from '../formats/xml/write/document.js'
import { readRawElement } from '../formats/xml/read/raw.js'
import { idOf } from '../formats/xml/read/references.js'

/** The type that WCF publishes for a Body that may hold anything. */
export const MESSAGE_BODY: Name = { local: 'MessageBody', namespace: 'http://schemas.microsoft.com/Message' }

/** Whether an element of a document has this name, where both give a namespace. */
export const isNamed = (name: Name, found: Name): boolean =>
  name.local === found.local && namespacesAgree(name.namespace, found.namespace)

/** An element that stands in an envelope. It is read to the plain value. */
export class Message<Of extends Element = Element> {
  readonly element: Of
  readonly #read: () => (cursor: Cursor) => unknown
  readonly #writers = new Map<Side, (value: unknown) => string>()
  readonly #options: LayoutOptions

  constructor(element: Of, options: LayoutOptions) {
    this.element = element
    this.#read = lazy(() => elementReader(element, options))
    this.#options = options
  }

  read(cursor: Cursor): unknown {
    const { start } = cursor
    try {
      return requireValue(this.#read()(cursor), this.element.contract)
    } catch (error) {
      throw withPosition(error, this.element.local, start)
    }
  }

  write(value: unknown, side: Side): string {
    const alone = { before: '', after: '', margin: '' }
    return cached(this.#writers, side, () => documentWriter(this.element, this.#options, side, alone))(value)
  }
}

/** What a Body holds, as an object: a wrapper's children, or its own elements. */
export interface Body {
  /** The wrapper, or each of the elements. */
  messages: Message[]
  /** It takes any other elements too, as markup. */
  isOpen?: boolean
  /** The cursor is on the Body's first element if `hasElement`, and ends after the Body. */
  read(cursor: Cursor, hasElement: boolean): Members
  write(value: unknown, side: Side): string
}

/** The fault of a Body that holds something else. */
export function wrongElement({ local }: Name, cursor: Cursor | undefined): Fault {
  return new Fault('value', `must hold <${local}>, found ${cursor ? `<${excerpt(cursor.local)}>` : 'an empty Body'}`)
}

/** Passes the elements that follow in a Body, if references may have named them. Gives whether another element comes. */
function passReferenced(cursor: Cursor): boolean {
  for (; cursor.nextChild(); cursor.pass()) if (idOf(cursor) === undefined) return true
  return false
}

/** A Body with one element, whose children are the members. In the rpc style, a reply's wrapper may have any name. */
export function wrappedBody(wrapper: Element, options: LayoutOptions, isRpc: boolean): Body {
  const message = new Message(wrapper, options)
  return {
    messages: [message],
    write: (value, side) => message.write(value, side),
    read(cursor, hasElement) {
      if (!hasElement || (cursor.local !== wrapper.local && !isRpc))
        throw wrongElement(wrapper, hasElement ? cursor : undefined)
      const value = message.read(cursor) as Members
      if (passReferenced(cursor)) throw new Fault('value', 'must have one element in its Body')
      return value
    },
  }
}

/** A Body whose elements are the members of `holder`, which is not written itself. */
export function bareBody({ contract, content }: Element, options: LayoutOptions): Body {
  const { fields } = content as ObjectContent
  const messages = fields.filter(({ place }) => place !== 'any').map((field) => new Message<Field>(field, options))
  const any = fields.find(({ place }) => place === 'any')
  const rules = any?.content.kind === 'raw' ? any.content.rules : undefined
  return {
    messages,
    isOpen: any !== undefined,
    write(given, side) {
      const value = (side === 'plain' ? given : encoder(contract)(given)) as Members
      const partOf = (field: Field): string => {
        const part = take(value, field.member.wireName)
        if (part === undefined) return ''
        // Encoding has checked the markup.
        return messages.find(({ element }) => element === field)?.write(part, 'plain') ?? (part as string)
      }
      return fields.map(partOf).join('')
    },
    read(cursor, hasElement) {
      const value: Members = {}
      let markup = ''
      for (let isOn = hasElement; isOn; isOn = cursor.nextChild()) {
        const message = messages.find(({ element }) => isNamed(element, cursor))
        const wireName = message?.element.member.wireName ?? ''
        if (message && Object.hasOwn(value, wireName)) throw withPosition(repeated(), cursor.local, cursor.start)
        if (message) put(value, wireName, message.read(cursor))
        else if (rules) markup += readRawElement(cursor, rules)
        else if (idOf(cursor) !== undefined && Object.keys(value).length > 0) cursor.pass()
        else throw new Fault('value', `has <${excerpt(cursor.local)}> in its Body, which the operation has not`)
      }
      if (any) put(value, any.member.wireName, markup)
      return value
    },
  }
}

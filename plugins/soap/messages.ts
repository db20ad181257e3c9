// An element that stands in an envelope, and the Body that is made of such.
import { Fault, excerpt, repeated } from '../../schemas/values/fault.js'
import type { Side } from '../../schemas/values/generate/sides.js'
import { encoder } from '../../schemas/values/walk/encode.js'
import { cached, lazy, put, take, type Members } from '../../schemas/values/objects.js'
import { requireValue } from '../../schemas/values/scalars/parse.js'
import type { Element, Field, ObjectContent } from '../formats/xml/layout/layout.js'
import type { XmlOptions } from '../formats/xml/options.js'
import { withPosition } from '../formats/xml/read/context.js'
import { elementReader } from '../formats/xml/read/document.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import { namespacesAgree, type Name } from '../formats/xml/syntax/names.js'
import { documentWriter } from '../formats/xml/write/document.js'

/** Whether an element of a document has this name, where both give a namespace. */
export const isNamed = (name: Name, found: Name): boolean =>
  name.local === found.local && namespacesAgree(name.namespace, found.namespace)

/** An element that stands in an envelope. It is read to the plain value. */
export class Message<Of extends Element = Element> {
  readonly element: Of
  readonly #read: () => (cursor: Cursor) => unknown
  readonly #writers = new Map<Side, (value: unknown) => string>()
  readonly #options: XmlOptions

  constructor(element: Of, options: XmlOptions) {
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
  /** The cursor is on the Body's first element if `hasElement`, and ends after the Body. */
  read(cursor: Cursor, hasElement: boolean): Members
  write(value: unknown, side: Side): string
}

/** The fault of a Body that holds something else. */
export function wrongElement({ local }: Name, cursor: Cursor | undefined): Fault {
  return new Fault('value', `must hold <${local}>, found ${cursor ? `<${excerpt(cursor.local)}>` : 'an empty Body'}`)
}

/** A Body with one element, whose children are the members. */
export function wrappedBody(wrapper: Element, options: XmlOptions): Body {
  const message = new Message(wrapper, options)
  return {
    messages: [message],
    write: (value, side) => message.write(value, side),
    read(cursor, hasElement) {
      if (!hasElement || cursor.local !== wrapper.local) throw wrongElement(wrapper, hasElement ? cursor : undefined)
      const value = message.read(cursor) as Members
      if (cursor.nextChild()) throw new Fault('value', 'must have one element in its Body')
      return value
    },
  }
}

/** A Body whose elements are the members of `holder`, which is not written itself. */
export function bareBody({ contract, content }: Element, options: XmlOptions): Body {
  const messages = (content as ObjectContent).fields.map((field) => new Message<Field>(field, options))
  return {
    messages,
    write(given, side) {
      const value = (side === 'plain' ? given : encoder(contract)(given)) as Members
      const partOf = (message: Message<Field>): string => {
        const part = take(value, message.element.member.wireName)
        return part === undefined ? '' : message.write(part, 'plain')
      }
      return messages.map(partOf).join('')
    },
    read(cursor, hasElement) {
      const value: Members = {}
      for (let isOn = hasElement; isOn; isOn = cursor.nextChild()) {
        const message = messages.find(({ element }) => isNamed(element, cursor))
        if (!message)
          throw new Fault('value', `has <${excerpt(cursor.local)}> in its Body, which the operation has not`)
        const { wireName } = message.element.member
        if (Object.hasOwn(value, wireName)) throw withPosition(repeated(), cursor.local, cursor.start)
        put(value, wireName, message.read(cursor))
      }
      return value
    },
  }
}

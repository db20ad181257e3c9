// Shapes as calls of TypeBox and the vocabulary.
import { cached, isObject } from '../../../schemas/values/objects.js'
import { Code, block, comment, entry, isEmpty, literal } from './code.js'
import type { Identifiers } from './order.js'
import { DISCRIMINATOR, type Declaration, type Property, type Shape } from '../shapes.js'

/** The last word of a URI that says anything, in capitals. */
function wordOf(namespace: string): string {
  const words = namespace
    .match(/[A-Za-z][A-Za-z\d]+/g)
    ?.filter((word) => !/^(v\d+|xsd|wsdl|ns|org|com|net|https?|urn|www)$/i.test(word))
  return `${(words?.at(-1) ?? '').replace(/([a-z])([A-Z])/g, '$1_$2').toUpperCase()}_NS`.replace(/^_/, '')
}

/** Writes the schemas of one module. */
export class SchemaPrinter {
  /** The functions that have been used, and the constant for each namespace. */
  readonly used = new Set<string>()
  readonly namespaces = new Map<string, string>()
  /** The declarations that stand above what is being written. */
  readonly defined = new Set<Declaration>()
  readonly #identifiers: Identifiers
  readonly #isTyped: boolean

  constructor(identifiers: Identifiers, isTyped: boolean) {
    this.#identifiers = identifiers
    this.#isTyped = isTyped
  }

  /** The value with constants in place of its namespaces. */
  withConstants(value: unknown): unknown {
    if (!isObject(value) || value instanceof Code) return value
    const constant = (uri: string): Code =>
      new Code(cached(this.namespaces, uri, () => this.#identifiers.take(wordOf(uri))))
    const isUri = (key: string, member: unknown): member is string =>
      /^(typeN|n)amespace$/.test(key) && typeof member === 'string' && member !== ''
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [
        key,
        isUri(key, member) ? constant(member) : this.withConstants(member),
      ]),
    )
  }

  /** A call, with its options unless there are none. */
  call(name: string, given: string[], options?: object): string {
    this.used.add(name.replace(/[.<].*/s, ''))
    const all = [...given, ...(isEmpty(options) ? [] : [literal(this.withConstants(options))])]
    const line = all.join(', ')
    return all.length > 1 && line.split('\n').some((part) => part.length > 90 && !/^\s/.test(part))
      ? name + block('(', all, ')')
      : `${name}(${line})`
  }

  /** An object of schemas. */
  properties(properties: Property[], first: string[] = []): string {
    const member = ({ key, shape, optional, doc }: Property): string =>
      comment(doc) + entry(key, this.schema(shape, optional))
    return block('{', [...first, ...properties.map(member)], '}')
  }

  schema(shape: Shape, optional = false): string {
    if (optional) return this.call('Type.Optional', [this.schema(shape)])
    const { facets = [], model, strict } = shape.rules ?? {}
    let text = this.#bare(shape)
    for (const { memberTypes, ...others } of facets) {
      const types = memberTypes?.map((each) => new Code(this.schema(each)))
      text = this.call('Restricted', [text], { ...others, memberTypes: types })
    }
    if (model) text = this.call('ContentModel', [text, literal(model)])
    return strict ? this.call('Strict', [text], strict) : text
  }

  #bare(shape: Shape): string {
    const { options } = shape
    switch (shape.kind) {
      case 'call':
        return this.call(shape.name, shape.values === undefined ? [] : [literal(shape.values)], options)
      case 'ref': {
        const { name } = shape.to
        if (this.defined.has(shape.to)) return isEmpty(options) ? name : this.call('Annotated', [name], options)
        if (this.#isTyped) this.used.add('TSchema')
        return this.#isTyped
          ? this.call(`Lazy<${name}>`, [`(): TSchema => ${name}`], options)
          : this.call('Lazy', [`() => ${name}`], options)
      }
      case 'nullable':
        return this.call('Nullable', [this.schema(shape.of)], options)
      case 'array':
        return this.call('Type.Array', [this.schema(shape.of)], options)
      case 'record':
        return this.call('Type.Record', [this.schema(shape.key), this.schema(shape.of)], {
          ...options,
          propertyNames: shape.keys && new Code(this.schema(shape.keys)),
        })
      case 'union':
        return this.call(
          'Type.Union',
          [
            block(
              '[',
              shape.of.map((each) => this.schema(each)),
              ']',
            ),
          ],
          options,
        )
      case 'object':
        return this.call(
          shape.base ? 'Extend' : 'Type.Object',
          [...(shape.base ? [shape.base.name] : []), this.properties(shape.properties)],
          options,
        )
      case 'choice':
        return this.call(
          'Choice',
          [
            this.properties(
              shape.properties,
              shape.groups.map(({ name }) => `...${name}.properties`),
            ),
          ],
          options,
        )
      case 'variants':
        return this.call(
          'Variants',
          [
            block(
              '{',
              shape.of.map(([tag, { name }]) => entry(tag, name)),
              '}',
            ),
          ],
          { discriminator: DISCRIMINATOR, ...options },
        )
    }
  }
}

// The OpenAPI schema of a contract's XML, with `xml` objects taken from the layout that the writer uses.
import type { Contract } from '../../schemas/contract/contract.js'
import type { Members } from '../../schemas/values/objects.js'
import { allowsNull, mayBeAbsent } from '../../schemas/contract/traits.js'
import { rootOf } from '../formats/xml/layout/arrange.js'
import type { Content, Field, Slot } from '../formats/xml/layout/layout.js'
import type { Name } from '../formats/xml/syntax/names.js'
import type { XmlOptions } from '../formats/xml/options.js'
import { Prefixes } from '../formats/xml/write/prefixes.js'
import { SchemaWriter, anyOf, objectSchema, withoutUndefined, type Target } from './schema-writer.js'

export function xmlSchemaFor(contract: Contract, options: XmlOptions, target: Target): Members {
  const root = rootOf(contract, options)
  const prefixes = new Prefixes(root, options)
  const writer = new SchemaWriter<Content>(target)

  function xmlOf(name: Name, isAttribute = false): Members {
    const [prefix, local] = (isAttribute ? prefixes.attribute(name) : prefixes.element(name)).split(':')
    return withoutUndefined({
      name: name.local,
      namespace: name.namespace || undefined,
      prefix: local && prefix,
      attribute: isAttribute || undefined,
    })
  }

  function slotSchema({ contract, content }: Slot): Members {
    const schema = writer.once(
      content,
      'contract' in content ? `${content.contract.name ?? 'Recursive'}Xml` : undefined,
      () => writer.annotated(shape(content), 'contract' in content ? writer.notes(content.contract) : {}),
    )
    return allowsNull(contract) && content.kind !== 'any' && contract.kind !== 'null' ? writer.nullable(schema) : schema
  }

  function element(slot: Slot & Name): Members {
    const wrapped = ['list', 'tuple', 'dictionary'].includes(slot.content.kind) ? { wrapped: true } : {}
    return writer.annotated(slotSchema(slot), { xml: { ...xmlOf(slot), ...wrapped } })
  }

  function field(each: Field): Members {
    if (each.place === 'element') return element(each)
    if (each.place === 'repeated') return { type: 'array', items: element(each), xml: { wrapped: false } }
    // OpenAPI has no word for an element's own text.
    return writer.annotated(slotSchema(each), { xml: each.place === 'text' ? { 'x-text': true } : xmlOf(each, true) })
  }

  function shape(content: Content): Members {
    switch (content.kind) {
      case 'scalar':
        return writer.scalar(content.contract)
      case 'any':
        return {}
      case 'list':
        return { type: 'array', items: element(content.item) }
      case 'tuple':
        return writer.tuple(content.items.map(element))
      case 'record':
        return { type: 'object', additionalProperties: slotSchema(content.value) }
      case 'dictionary': {
        const pair = objectSchema([content.key, content.value].map((part) => [part.local, element(part), true]))
        return { type: 'array', items: { ...pair, xml: xmlOf(content.entry) } }
      }
      case 'object':
        return objectSchema(
          content.fields.map((each) => [
            each.member.wireName,
            writer.annotated(field(each), { description: each.member.description }),
            !mayBeAbsent(each.member),
          ]),
          anyOf([...content.extras.values()].map(slotSchema)),
        )
      case 'union':
        return { anyOf: content.options.map(slotSchema) }
      case 'variants':
        return {
          anyOf: content.options.map((option) =>
            slotSchema({ contract: option.content.contract, content: option.content }),
          ),
        }
    }
  }

  return options.wrap
    ? { ...objectSchema([[root.local, element(root), true]]), xml: { name: options.wrap } }
    : element(root)
}

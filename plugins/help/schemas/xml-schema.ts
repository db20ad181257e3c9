// The OpenAPI schema of a contract's XML, with `xml` objects taken from the layout that the writer uses.
import type { Contract } from '../../../schemas/contract/contract.js'
import { cached, type Members } from '../../../schemas/values/objects.js'
import { nonNull, jsonContentOf, isScalar, isTextual, mayBeAbsent } from '../../../schemas/contract/traits.js'
import { rootOf } from '../../formats/xml/layout/arrange.js'
import {
  leavesOf,
  slotsOf,
  type Content,
  type Field,
  type ObjectContent,
  type Slot,
} from '../../formats/xml/layout/layout.js'
import { declaredName } from '../../formats/xml/layout/type-names.js'
import type { Name } from '../../formats/xml/syntax/names.js'
import type { XmlOptions } from '../../formats/xml/options.js'
import { Prefixes } from '../../formats/xml/write/prefixes.js'
import { jsonSchemaFor } from './json-schema.js'
import { spellingOf } from './keywords.js'
import { SchemaWriter, beyond, objectSchema, withoutUndefined, type Property, type Target } from './writer.js'

const wrapping = ({ kind }: Content): Members =>
  ['list', 'tuple', 'dictionary'].includes(kind) ? { wrapped: true } : {}

/** The `xml` object of a type's own element. */
function xmlOfType(type: Contract, content: Content): Members {
  const namespace = ('namespace' in content && content.namespace) || undefined
  return withoutUndefined({ name: declaredName(type).local, namespace, ...wrapping(content) })
}

/** The schema of a contract's XML. What it refers to is added to the target's definitions. */
export function xmlSchemaFor(contract: Contract, options: XmlOptions, target: Target): Members {
  const root = rootOf(contract, options)
  const prefixes = new Prefixes(root, options)
  const writer = new SchemaWriter<Slot>(target, 'Xml', spellingOf({}))

  function xmlOf(name: Name, isAttribute = false): Members {
    const [prefix, local] = (isAttribute ? prefixes.attribute(name) : prefixes.element(name)).split(':')
    return withoutUndefined({
      name: name.local,
      namespace: name.namespace || undefined,
      prefix: local && prefix,
      attribute: isAttribute || undefined,
    })
  }

  // A shared type has a content for each namespace that it is used in, and a nullable one has its inner type's.
  const nodes = new Map<Content, Map<Contract, Slot>>()
  function nodeOf(contract: Contract, content: Content): Slot {
    const known = cached(nodes, content, () => new Map<Contract, Slot>())
    return cached(known, contract, () => ({ contract, content }))
  }

  function whole(contract: Contract, content: Content): Members {
    const isNullable = contract.kind === 'nullable' && content.kind !== 'any'
    const inner = isScalar(contract) && content.kind === 'scalar' ? { kind: 'scalar' as const, contract } : content
    const schema = isNullable ? writer.nullable(slotSchema({ contract: contract.of, content })) : shape(inner)
    return writer.annotated(schema, writer.notes(contract))
  }

  /** `xml` is what the place says of it. A reference stays bare if its type says the same. */
  function slotSchema({ contract, content }: Slot, xml?: Members): Members {
    const type = writer.sharedType(contract)
    if (!type) {
      const make = (): Members => whole(contract, content)
      // Any loop passes through the inner type, which has the name.
      const name = `${contract.name ?? 'Recursive'}Xml`
      const schema = contract.kind === 'nullable' ? make() : writer.once(nodeOf(contract, content), name, make)
      return writer.annotated(schema, { xml })
    }
    const own = { xml: isTextual(type) ? undefined : xmlOfType(type, content) }
    const reference = writer.shared(nodeOf(type, content), type, () => writer.annotated(whole(type, content), own))
    const remarks = (each: Contract): Members => (isScalar(each) ? whole(each, content) : writer.notes(each))
    return writer.annotated(reference, beyond({ ...remarks(contract), xml }, { ...remarks(type), ...own }))
  }

  function element(slot: Slot & Name): Members {
    return slotSchema(slot, { ...xmlOf(slot), ...wrapping(slot.content) })
  }

  function field(each: Field): Members {
    if (each.place === 'element') return element(each)
    if (each.place === 'repeated') {
      const { contract: list } = each.member
      const notes = { ...writer.notes(nonNull(list)), ...writer.notes(list) }
      return { type: 'array', items: element(each), ...notes, xml: { wrapped: false } }
    }
    // OpenAPI has no word for an element's own text, nor for what no member names.
    if (each.place === 'any' || each.place === 'attributes')
      return { type: 'object', xml: { 'x-any': true, ...(each.place === 'attributes' && { attribute: true }) } }
    return slotSchema(each, each.place === 'text' ? { 'x-text': true } : xmlOf(each, true))
  }

  /** OpenAPI cannot say that elements of several names keep an order, so each option is a member of its own. */
  function property(each: Field): Property {
    const { member, owner } = each
    const schema = writer.annotated(field(each), writer.memberNotes(member))
    const repeats = owner?.place === 'choices' && each.place === 'element'
    return [
      owner?.member.wireName ? `${owner.member.wireName}.${member.wireName}` : member.wireName,
      repeats ? { type: 'array', items: schema, xml: { wrapped: false } } : schema,
      !mayBeAbsent(member) && each.place !== 'any' && each.place !== 'attributes',
    ]
  }

  function object(content: ObjectContent): Members {
    const others = writer.either([...content.extras.values()].map((slot) => slotSchema(slot)))
    const schema = objectSchema(leavesOf(content).map(property), others)
    return content.contract.choice ? { ...schema, minProperties: 1, maxProperties: 1 } : schema
  }

  function shape(content: Content): Members {
    switch (content.kind) {
      case 'scalar': {
        const held = jsonContentOf(content.contract)
        return held ? writer.jsonText(() => jsonSchemaFor(held, {}, target)) : writer.scalar(content.contract)
      }
      case 'simple': {
        const { contract: type } = content
        const item = type.kind === 'list' && jsonSchemaFor(type.item, {}, target)
        return item ? { type: 'string', 'x-list': item } : { type: 'string', format: type.xml.type }
      }
      case 'raw':
        return {}
      case 'choices':
        return object(content.holder)
      case 'any':
        return {}
      case 'list':
        return { type: 'array', items: element(content.item) }
      case 'tuple':
        return writer.tuple(content.items.map(element), content.rest && element(content.rest))
      case 'record':
        return { type: 'object', additionalProperties: slotSchema(content.value) }
      case 'dictionary': {
        const pair = objectSchema([content.key, content.value].map((part) => [part.local, element(part), true]))
        return { type: 'array', items: { ...pair, xml: xmlOf(content.entry) } }
      }
      case 'object':
        return object(content)
      case 'union':
        return writer.union(content.options.map((slot) => slotSchema(slot)))
      case 'variants':
        return writer.union(slotsOf(content).map((slot) => slotSchema(slot)))
    }
  }

  const schema = root.options ? writer.union(root.options.map(element), true) : element(root)
  return target.definitions.link(
    options.wrap ? { ...objectSchema([[root.local, schema, true]]), xml: { name: options.wrap } } : schema,
  )
}

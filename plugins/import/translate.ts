// From documents to all that a module has.
import { SERIALIZATION } from '../formats/xml/layout/type-names.js'
import { ComplexTypes } from './xsd/complex-types.js'
import { Components, nameOf } from './xsd/components.js'
import { Context } from './xsd/context.js'
import { ImportError, attributeOf, childrenOf, isTrue, type Node } from './load/document.js'
import { endpointsOf } from './wsdl/endpoints.js'
import { hasEncodedOperations, servicesOf } from './wsdl/services.js'
import { annotated, ruled, type Property } from './shapes.js'
import type { Translation } from './translation.js'
import { simpleShape } from './xsd/simple-types.js'
import { targetOf, type Sources } from './load/sources.js'

/** What is imported. */
export interface TranslateOptions {
  /** Only these operations, and the types that they need. */
  operations?: string[]
  /** `xs:dateTime` is a `Date`. */
  dates?: boolean
  /** Reading and writing add nothing to a document and lose nothing. */
  exact?: boolean
}

function checkOperations(wanted: string[], components: Components): void {
  const known = components
    .all('portType')
    .flatMap((portType) => childrenOf(portType, 'operation').map((each) => attributeOf(each, 'name')))
  const unknown = wanted.find((name) => !known.includes(name))
  if (unknown !== undefined)
    throw new ImportError(`there is no operation ${unknown}; there are ${[...new Set(known)].join(', ') || 'none'}`)
}

function elementsOf(nodes: Node[], context: Context, types: ComplexTypes): Property[] {
  const taken = new Set<string>()
  // So that a name that is free is never taken by another's number.
  const names = new Set(nodes.map((node) => nameOf(node).local))
  return nodes.map((node) => {
    const { local } = nameOf(node)
    let key = local
    for (let count = 2; taken.has(key) || (key !== local && names.has(key)); count++) key = local + count
    taken.add(key)
    const shape = types.elements.shapeOf(node, undefined)
    const named = annotated(shape, { xml: { name: context.keyOf(node) } })
    const type = types.elements.typeOf(node)
    // A complex type is strict already.
    const isSimple = typeof type === 'string' || type.local === 'simpleType'
    return {
      key,
      shape:
        context.isStrict && isSimple && type !== 'anyType'
          ? ruled(named, { strict: named.rules?.strict ?? {} })
          : named,
    }
  })
}

/** Translates all that the documents define, or all that some operations need. */
export function translate(
  sources: Sources,
  { operations, dates = false, exact = false }: TranslateOptions,
): Translation {
  const components = new Components(sources)
  if (operations) checkOperations(operations, components)
  const isWanted = (name: string): boolean => operations?.includes(name) ?? true
  const context = new Context(components, { dates, exact, isEncoded: hasEncodedOperations(components, isWanted) })
  const types = new ComplexTypes(context)
  const services = servicesOf(context, types, isWanted)

  // WCF puts the same few declarations in every WSDL.
  const globals = (...kinds: string[]): Node[] =>
    operations ? [] : components.all(...kinds).filter((node) => targetOf(node) !== SERIALIZATION)
  for (const type of globals('simpleType', 'complexType')) {
    if (type.local === 'simpleType') simpleShape(type, type, context)
    else types.declared(type)
  }
  const elements = elementsOf(
    globals('element').filter((node) => !isTrue(node, 'abstract')),
    context,
    types,
  )
  const endpoints = endpointsOf(sources.definitions, services, context)
  return {
    declarations: context.finish(),
    elements,
    services,
    endpoints,
    warnings: [...context.warnings],
  }
}

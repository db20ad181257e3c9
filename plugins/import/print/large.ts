// TypeScript writes an inferred type out in full in a declaration file. Types that share their parts then grow with each
// level, until the compiler refuses them. So the type of a large schema gets a name, and is referred to by that name.
import { usesOf, type Declaration, type Shape } from '../shapes.js'
import type { Translation } from '../translation.js'
import { comment } from './code.js'
import type { Identifiers } from './order.js'

/** The most schemas that one type may be written out as, and the most for all the entries of a table. */
const [MOST, MOST_IN_TABLE] = [300, 5000]

/** The number of schemas in a shape, without those that it refers to. */
function ownSize(shape: Shape): number {
  const parts = 'properties' in shape ? shape.properties.map((each) => each.shape) : []
  if (shape.kind === 'union') parts.push(...shape.of)
  else if ('of' in shape && shape.kind !== 'variants') parts.push(shape.of)
  return parts.reduce((sum, part) => sum + ownSize(part), 1)
}

/** The declarations whose types need a name. `order` has each one after those that it uses. */
export function largeDeclarations(order: Declaration[], { elements = [], services }: Translation): Set<Declaration> {
  const entries = services
    .flatMap(({ operations, callbacks = [] }) => [...operations, ...callbacks])
    .reduce((sum, { faults }) => sum + 2 + faults.length, 0)
  const most = Math.min(MOST, MOST_IN_TABLE / Math.max(1, entries, elements.length))
  const large = new Set<Declaration>()
  const [written, whole] = [new Map<Declaration, number>(), new Map<Declaration, number>()]
  for (const declaration of order) {
    const { shape } = declaration
    const uses = usesOf(shape)
    const sum = (sizeOf: (use: (typeof uses)[number]) => number | undefined): number =>
      uses.reduce((all, use) => all + (sizeOf(use) ?? 0), ownSize(shape))
    // A base's members are written out in each type that extends it. The type of variants is that of their values.
    const size = sum(({ to, needed }) => (large.has(to) && !needed ? 0 : written.get(to)))
    whole.set(
      declaration,
      sum(({ to }) => whole.get(to)),
    )
    written.set(declaration, size)
    if (((shape.kind === 'variants' ? whole.get(declaration) : size) as number) > most) large.add(declaration)
  }
  return large
}

/** The export of a schema whose type is an interface. `value` is the schema's code. */
export function namedSchemaText({ name, doc }: Declaration, value: string, identifiers: Identifiers): string {
  const type = identifiers.take(`T${name}`)
  return [
    `const _${name} = ${value}`,
    `type _${name} = typeof _${name}`,
    `export interface ${type} extends _${name} {}`,
    `${comment(doc)}export const ${name}: ${type} = _${name}`,
  ].join('\n')
}

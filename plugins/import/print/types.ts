// Static types as they are written out, for the recursive types, of which TypeScript can infer none.
import { block, comment, keyText, quoted } from './code.js'
import { DISCRIMINATOR, type Declaration, type Property, type Shape } from '../shapes.js'

const nameText = (key: string): string => (key === '__proto__' ? quoted(key) : keyText(key))

function membersOf(properties: Property[]): string {
  return block(
    '{',
    properties.map(
      ({ key, shape, optional, doc }) => `${comment(doc)}${nameText(key)}${optional ? '?' : ''}: ${typeText(shape)}`,
    ),
    '}',
    '',
  )
}

function alternatives(types: string[]): string {
  const line = types.join(' | ')
  return line.length < 90 && !line.includes('\n')
    ? line
    : types.map((type) => `\n  | ${type.replaceAll('\n', '\n    ')}`).join('')
}

function typeText(shape: Shape): string {
  switch (shape.kind) {
    case 'call':
      return shape.type
    case 'ref':
      return shape.to.name
    case 'nullable':
      return `${typeText(shape.of)} | null`
    case 'array':
      return /^\w+$/.test(typeText(shape.of)) ? `${typeText(shape.of)}[]` : `(${typeText(shape.of)})[]`
    case 'record':
      return `{ [key: ${typeText(shape.key)}]: ${typeText(shape.of)} }`
    case 'union':
      return alternatives(shape.of.map(typeText))
    case 'choice':
      return alternatives([
        ...shape.groups.map(({ name }) => name),
        ...shape.properties.map((each) => membersOf([{ ...each, doc: undefined }])),
      ])
    case 'variants':
      return alternatives(shape.of.map(([tag, { name }]) => `({ ${DISCRIMINATOR}: ${quoted(tag)} } & ${name})`))
    case 'object': {
      const own = shape.properties.map(({ key }) => quoted(key)).join(' | ') || 'never'
      return `${shape.base ? `Omit<${shape.base.name}, ${own}> & ` : ''}${membersOf(shape.properties)}`
    }
  }
}

/** The declaration of a named schema's type. */
export function typeDeclaration({ name, shape }: Declaration): string {
  if (shape.kind !== 'object') return `export type ${name} = ${typeText(shape)}`.replace(' \n', '\n')
  return `export interface ${name} ${shape.base ? `extends ${shape.base.name} ` : ''}${membersOf(shape.properties)}`
}

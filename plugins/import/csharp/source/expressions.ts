// Names and constant expressions, from the parser's nodes.
import type { Node } from 'web-tree-sitter'
import { simpleName, type Expression, type TypeName } from './syntax.js'

const ESCAPES: Record<string, string> = {
  0: '\0',
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
}

/** A node's child in a field. */
export const field = (node: Node, name: string): Node | null => node.childForFieldName(name)

/** A node's named children, without comments. */
export const partsOf = (node: Node | null | undefined): Node[] =>
  node?.namedChildren.filter(({ type }) => type !== 'comment') ?? []

function unescaped(text: string): string {
  return text.replace(/\\(?:u(\w{4})|U(00(?:0\w|10)\w{4})|x([\da-fA-F]{1,4})|(.))/g, (_, ...groups: string[]) => {
    const [digits, letter = ''] = [groups.slice(0, 3).find(Boolean), groups[3]]
    return digits ? String.fromCodePoint(parseInt(digits, 16) || 0) : (ESCAPES[letter] ?? letter)
  })
}

/** An identifier's name. `@class` is `class`. */
export const identifierOf = (node: Node | null | undefined): string => unescaped(node?.text.replace(/^@/, '') ?? '')

/** The name of a type, or a dotted name in an expression. */
export function nameOf(node: Node | null | undefined): TypeName {
  if (!node) return simpleName('object')
  switch (node.type) {
    case 'qualified_name':
      return [...nameOf(field(node, 'qualifier')), ...nameOf(field(node, 'name'))]
    case 'member_access_expression':
      return [...nameOf(field(node, 'expression')), ...nameOf(field(node, 'name'))]
    case 'alias_qualified_name':
      return [
        ...simpleName(field(node, 'alias')?.text.replace(/^global$/, '$&::') ?? ''),
        ...nameOf(field(node, 'name')),
      ]
    case 'generic_name': {
      const [name, list] = partsOf(node)
      return simpleName(identifierOf(name), ...partsOf(list).map(nameOf))
    }
    case 'array_type':
      return simpleName(field(node, 'rank')?.text.includes(',') ? '[,]' : '[]', nameOf(field(node, 'type')))
    case 'nullable_type':
      return simpleName('?', nameOf(field(node, 'type')))
    case 'tuple_type':
      return simpleName('ValueTuple', ...partsOf(node).map((element) => nameOf(field(element, 'type'))))
    case 'primary_constructor_base_type':
      return nameOf(field(node, 'type'))
    default:
      return simpleName(identifierOf(node))
  }
}

const literal = (value: string | bigint | number | boolean | null): Expression => ({ kind: 'literal', value })
const operation = (operator: string, operands: Expression[]): Expression => ({ kind: 'operation', operator, operands })

function rawText(text: string): string {
  const lines = text.replace(/^"+|"+$/g, '').split('\n')
  const margin = lines.at(-1)?.length
  return lines.length === 1
    ? (lines[0] as string)
    : lines
        .slice(1, -1)
        .map((line) => line.slice(margin))
        .join('\n')
}

function interpolated(node: Node): Expression {
  const isVerbatim = /^\$?@/.test(node.text)
  const parts = partsOf(node).flatMap((part): Expression[] => {
    if (part.type === 'interpolation')
      return [expressionOf(partsOf(part).find(({ type }) => type !== 'interpolation_brace'))]
    if (!/^(string_content|escape_sequence)$/.test(part.type)) return []
    const text = part.text.replace(/([{}])\1/g, '$1')
    return [literal(isVerbatim ? text.replaceAll('""', '"') : unescaped(text))]
  })
  return operation('+', [literal(''), ...parts])
}

/** What is not a constant gives `other`. */
export function expressionOf(node: Node | null | undefined): Expression {
  switch (node?.type) {
    case 'string_literal':
    case 'character_literal':
      return literal(unescaped(node.text.slice(1, -1)))
    case 'verbatim_string_literal':
      return literal(node.text.slice(2, -1).replaceAll('""', '"'))
    case 'raw_string_literal':
      return literal(rawText(node.text))
    case 'interpolated_string_expression':
      return interpolated(node)
    case 'integer_literal':
      return literal(BigInt(node.text.replace(/_|[ul]+$/gi, '')))
    case 'real_literal':
      return literal(Number(node.text.replace(/_|[fdm]$/gi, '')))
    case 'boolean_literal':
    case 'null_literal':
      return literal(JSON.parse(node.text) as boolean | null)
    case 'identifier':
    case 'member_access_expression':
      return { kind: 'name', name: nameOf(node) }
    case 'typeof_expression':
      return { kind: 'typeof', name: nameOf(field(node, 'type')) }
    case 'cast_expression':
    case 'checked_expression':
    case 'parenthesized_expression':
    case 'argument':
      return expressionOf(partsOf(node).at(-1))
    case 'prefix_unary_expression':
      return operation(`${node.child(0)?.type}x`, partsOf(node).map(expressionOf))
    case 'binary_expression':
      return operation(field(node, 'operator')?.type ?? '', partsOf(node).map(expressionOf))
    case 'invocation_expression': {
      const [argument] = field(node, 'function')?.text === 'nameof' ? partsOf(field(node, 'arguments')) : []
      return argument ? literal(nameOf(partsOf(argument)[0]).at(-1)?.name ?? '') : { kind: 'other' }
    }
    default:
      return { kind: 'other' }
  }
}

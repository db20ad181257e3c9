// From the parser's tree to a file's declarations. The bodies of methods are passed over.
import type { Node, Parser } from 'web-tree-sitter'
import { docLines, parameterDoc, summaryOf } from './comments.js'
import { expressionOf, field, identifierOf, nameOf, partsOf } from './expressions.js'
import { simpleName } from './syntax.js'
import type { AttributeSyntax, Declared, MemberSyntax, Scope, SourceFile, TypeSyntax, WebFault } from './syntax.js'

const TYPE = /^(class|struct|interface|enum|record)_declaration$/
const MOST_ERRORS = 5
const ofType = (nodes: Node[], type: string): Node[] => nodes.filter((node) => node.type === type)
const lineOf = (node: Node): number => node.startPosition.row + 1

function aliased(name: string, scope: Scope | undefined): string | undefined {
  return scope && (scope.usings.find(({ alias }) => alias === name)?.target.at(-1)?.name ?? aliased(name, scope.parent))
}

function attributesIn(list: Node, scope: Scope): AttributeSyntax[] {
  const parts = partsOf(list)
  const target = ofType(parts, 'attribute_target_specifier')[0]?.text.replace(/\W/g, '')
  return ofType(parts, 'attribute').map((node) => {
    const written = nameOf(field(node, 'name')).at(-1)?.name ?? ''
    const given = partsOf(ofType(partsOf(node), 'attribute_argument_list')[0])
    const args = given.map((argument, at) => {
      // `name: value` is a parameter of the constructor, and `Name = value` a property.
      const isProperty = argument.children.some(({ type }) => type === '=')
      return [isProperty ? identifierOf(field(argument, 'name')) : at, expressionOf(partsOf(argument).at(-1))] as const
    })
    const name = (aliased(written, scope) ?? aliased(`${written}Attribute`, scope) ?? written).replace(
      /(?<!^Xml(Any)?)Attribute$/,
      '',
    )
    return { name, target, args: new Map(args), scope, file: scope.file, line: lineOf(node) }
  })
}

function declaredBy(node: Node, scope: Scope, comment = '', name = field(node, 'name')): Declared {
  const parts = node.namedChildren
  return {
    name: identifierOf(name),
    doc: comment ? summaryOf(comment) : undefined,
    modifiers: ofType(parts, 'modifier').map(({ text }) => text),
    attributes: ofType(parts, 'attribute_list').flatMap((list) => attributesIn(list, scope)),
    file: scope.file,
    line: lineOf(name ?? node),
  }
}

function parametersOf(list: Node | null | undefined, scope: Scope, comment: string): MemberSyntax[] {
  if (!list) return []
  // The grammar gives a `params` parameter no node of its own.
  return [...ofType(partsOf(list), 'parameter'), ...(field(list, 'name') ? [list] : [])].map((node) => {
    const declared = declaredBy(node, scope)
    return {
      ...declared,
      kind: 'parameter',
      type: nameOf(field(node, 'type')),
      doc: parameterDoc(comment, declared.name),
    }
  })
}

function webFaultsOf(method: Node, file: SourceFile): WebFault[] {
  if (!method.text.includes('WebFaultException')) return []
  return method.descendantsOfType('object_creation_expression').flatMap((node) => {
    const { name, args: [detail] = [] } = nameOf(field(node, 'type')).at(-1) ?? {}
    const status = expressionOf(partsOf(field(node, 'arguments'))[1])
    return name === 'WebFaultException' && detail ? [{ detail, status, file, line: lineOf(node) }] : []
  })
}

function routesIn(root: Node): SourceFile['routes'] {
  return root.descendantsOfType('object_creation_expression').flatMap((node) => {
    const given = nameOf(field(node, 'type')).at(-1)?.name === 'ServiceRoute' ? partsOf(field(node, 'arguments')) : []
    const [path, , service] = given.map(expressionOf)
    if (path?.kind !== 'literal' || service?.kind !== 'typeof') return []
    return { path: String(path.value), factory: given[1]?.text ?? '', service: service.name }
  })
}

function accessorsOf(node: Node): Partial<MemberSyntax> {
  const accessors = partsOf(field(node, 'accessors'))
  const access = (names: RegExp): MemberSyntax['getter'] => {
    const accessor = accessors.find((each) => names.test(field(each, 'name')?.text ?? ''))
    return (
      accessor &&
      (ofType(accessor.namedChildren, 'modifier').some(({ text }) => text !== 'readonly') ? 'hidden' : 'open')
    )
  }
  if (accessors.length === 0) return { getter: 'open' }
  const value = field(node, 'value')
  return {
    getter: access(/^get$/),
    setter: access(/^(set|init)$/),
    isAutomatic: accessors.every((each) => !field(each, 'body')),
    value: value ? expressionOf(value) : undefined,
  }
}

function membersOf(node: Node, scope: Scope, comment: string): MemberSyntax[] {
  switch (node.type) {
    case 'field_declaration': {
      const [variables] = ofType(node.namedChildren, 'variable_declaration')
      return ofType(partsOf(variables), 'variable_declarator').map((variable) => {
        const [name, value] = partsOf(variable)
        const type = nameOf(variables && field(variables, 'type'))
        return { ...declaredBy(node, scope, comment, name), kind: 'field', type, value: value && expressionOf(value) }
      })
    }
    case 'property_declaration':
      return [
        {
          ...declaredBy(node, scope, comment),
          kind: 'property',
          type: nameOf(field(node, 'type')),
          ...accessorsOf(node),
        },
      ]
    case 'method_declaration': {
      const [type, parameters] = [
        nameOf(field(node, 'returns')),
        parametersOf(field(node, 'parameters'), scope, comment),
      ]
      return [
        {
          ...declaredBy(node, scope, comment),
          kind: 'method',
          type,
          parameters,
          webFaults: webFaultsOf(node, scope.file),
        },
      ]
    }
    case 'enum_member_declaration': {
      const value = field(node, 'value')
      return [
        {
          ...declaredBy(node, scope, comment),
          kind: 'value',
          type: simpleName('int'),
          value: value ? expressionOf(value) : undefined,
        },
      ]
    }
    default:
      return []
  }
}

/** The children of a block, each with the doc comment before it. */
function* commented(block: Node | null): Iterable<[Node, string]> {
  let comment = ''
  for (const node of block?.namedChildren ?? []) {
    if (node.type === 'comment') comment += docLines(node.text)
    else {
      yield [node, comment]
      comment = ''
    }
  }
}

/** A record's parameters are properties. */
function recordMembers(list: Node | undefined, scope: Scope, comment: string): MemberSyntax[] {
  return parametersOf(list, scope, comment).map((parameter) => ({
    ...parameter,
    ...{ kind: 'property', modifiers: ['public'], getter: 'open', setter: 'open', isAutomatic: true },
    attributes: parameter.attributes.filter(({ target }) => target !== undefined),
  }))
}

function typeOf(node: Node, scope: Scope, comment: string): TypeSyntax {
  const parts = partsOf(node)
  const written = node.type.replace('_declaration', '')
  const isStruct = written === 'record' && node.children.some(({ type }) => type === 'struct')
  const type: TypeSyntax = {
    ...declaredBy(node, scope, comment),
    kind: isStruct ? 'struct' : written === 'record' ? 'class' : (written as TypeSyntax['kind']),
    parameters: partsOf(ofType(parts, 'type_parameter_list')[0]).map((each) => identifierOf(field(each, 'name'))),
    bases: partsOf(ofType(parts, 'base_list')[0])
      .filter((each) => each.type !== 'argument_list')
      .map(nameOf),
    members: written === 'record' ? recordMembers(ofType(parts, 'parameter_list')[0], scope, comment) : [],
    nested: [],
    scope,
  }
  for (const [child, doc] of commented(field(node, 'body'))) {
    if (TYPE.test(child.type)) type.nested.push(typeOf(child, scope, doc))
    else type.members.push(...membersOf(child, scope, doc))
  }
  return type
}

function readBlock(block: Node | null, outer: Scope): void {
  const { file } = outer
  let scope = outer
  for (const [node, comment] of commented(block)) {
    if (TYPE.test(node.type)) file.types.push(typeOf(node, scope, comment))
    else if (node.type === 'global_attribute') file.attributes.push(...attributesIn(node, scope))
    else if (node.type === 'ERROR') readBlock(node, scope)
    else if (node.type === 'using_directive') {
      const [alias, words] = [field(node, 'name'), node.children.map(({ type }) => type)]
      const using = {
        alias: alias ? identifierOf(alias) : undefined,
        isStatic: words.includes('static'),
        target: nameOf(partsOf(node).at(-1)),
      }
      ;(words.includes('global') ? file.globalUsings : scope.usings).push(using)
    } else if (node.type.endsWith('namespace_declaration')) {
      const inner = nameOf(field(node, 'name')).reduce<Scope>(
        (parent, { name }) => ({
          file,
          parent,
          namespace: parent.namespace ? `${parent.namespace}.${name}` : name,
          usings: [],
        }),
        scope,
      )
      if (node.type === 'namespace_declaration') readBlock(field(node, 'body'), inner)
      else scope = inner
    }
  }
}

/** The lines of the errors that are not within a method's body. */
function errorLines(node: Node): number[] {
  // The grammar does not allow a semicolon after a nested enum.
  if (node.isError || node.isMissing) return node.text === ';' ? [] : [lineOf(node)]
  return node.hasError && !/^(block|arrow_expression_clause)$/.test(node.type) ? node.children.flatMap(errorLines) : []
}

/** Puts the declarations of a text into its file. */
export function readDeclarations(parser: Parser, text: string, file: SourceFile): void {
  const tree = parser.parse(text)
  if (!tree) return
  try {
    readBlock(tree.rootNode, { file, namespace: '', usings: [] })
    if (text.includes('ServiceRoute')) file.routes = routesIn(tree.rootNode)
    for (const line of [...new Set(errorLines(tree.rootNode))].slice(0, MOST_ERRORS))
      file.remarks.push([line, 'this is not understood as C#, so a declaration may be missing'])
  } finally {
    tree.delete()
  }
}

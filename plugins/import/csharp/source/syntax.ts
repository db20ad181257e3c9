// The declarations of a C# file, as they are written. No name is resolved yet.

/** A file and what it declares. */
export interface SourceFile {
  /** As messages show it. */
  path: string
  /** The folder of its project. Two projects may each have a type of one name. */
  project: string
  /** The command names it, so its services are imported. Other files only define types. */
  isEntry: boolean
  /** Its text names an attribute of contracts. */
  mayHaveContracts?: boolean
  types: TypeSyntax[]
  /** Those of the assembly. */
  attributes: AttributeSyntax[]
  globalUsings: Using[]
  /** The `ServiceRoute`s that its code creates. */
  routes: { path: string; factory: string; service: TypeName }[]
  /** Warnings that matter only if the file is used. */
  remarks: [line: number, message: string][]
}

/** Where something stands. */
export interface Place {
  file: Pick<SourceFile, 'path'>
  line: number
}

/** A `using` directive. */
export interface Using {
  alias?: string
  isStatic: boolean
  target: TypeName
}

/** A file, or a namespace's block. `namespace A.B` is two scopes. */
export interface Scope {
  file: SourceFile
  namespace: string
  usings: Using[]
  parent?: Scope
}

/** One part of a dotted name. An array is the name `[]` and a nullable type the name `?`, with one argument. */
export interface NamePart {
  name: string
  args: TypeName[]
}

/** A type as it is written. Its first part is `global::` if it has that prefix. */
export type TypeName = NamePart[]

/** What a constant can be made of. */
export type Expression =
  | { kind: 'literal'; value: string | bigint | number | boolean | null }
  | { kind: 'name' | 'typeof'; name: TypeName }
  | { kind: 'operation'; operator: string; operands: Expression[] }
  | { kind: 'other' }

/** An attribute. Its name has no namespace, and no `Attribute` at its end. */
export interface AttributeSyntax extends Place {
  name: string
  /** Such as `return` or `field`. */
  target?: string
  /** By name, or by position. */
  args: Map<string | number, Expression>
  scope: Scope
}

/** What types and members have in common. */
export interface Declared extends Place {
  name: string
  doc?: string
  modifiers: string[]
  attributes: AttributeSyntax[]
}

/** A `WebFaultException` that a method's body creates. */
export interface WebFault extends Place {
  detail: TypeName
  status: Expression
}

/** A member of a type, a value of an enum, or a parameter. */
export interface MemberSyntax extends Declared {
  kind: 'field' | 'property' | 'method' | 'value' | 'parameter'
  /** Of a method, it is the result. */
  type: TypeName
  value?: Expression
  /** A property's accessors. `hidden` is less visible than the property. */
  getter?: 'open' | 'hidden'
  setter?: 'open' | 'hidden'
  /** The compiler gives the property a field. */
  isAutomatic?: boolean
  parameters?: MemberSyntax[]
  webFaults?: WebFault[]
}

/** A type's declaration, or one part of a partial type. */
export interface TypeSyntax extends Declared {
  kind: 'class' | 'struct' | 'interface' | 'enum'
  parameters: string[]
  bases: TypeName[]
  members: MemberSyntax[]
  nested: TypeSyntax[]
  scope: Scope
}

/** A name with one part. */
export const simpleName = (name: string, ...args: TypeName[]): TypeName => [{ name, args }]

/** A name, for messages. */
export function nameText(name: TypeName): string {
  const partText = ({ name: own, args }: NamePart): string =>
    args.length === 0 ? own : `${own}<${args.map(nameText).join(', ')}>`
  return name.map(partText).join('.').replace('global::.', '')
}

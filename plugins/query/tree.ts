// A checked query. Members are named as the handler has them.

/** An `integer` is a number or a bigint, a `decimal` a string of digits; `date`, `time` and `duration` are milliseconds. */
export type ValueType =
  | 'null'
  | 'boolean'
  | 'integer'
  | 'decimal'
  | 'number'
  | 'string'
  | 'guid'
  | 'date'
  | 'time'
  | 'duration'
  | 'object'
  | 'list'

export type Value = null | boolean | number | bigint | string

export type Comparison = 'eq' | 'ne' | 'gt' | 'ge' | 'lt' | 'le'
export type Arithmetic = 'add' | 'sub' | 'mul' | 'div' | 'mod'

export type FunctionName =
  | 'concat'
  | 'contains'
  | 'endswith'
  | 'indexof'
  | 'length'
  | 'startswith'
  | 'substring'
  | 'tolower'
  | 'toupper'
  | 'trim'
  | 'year'
  | 'month'
  | 'day'
  | 'hour'
  | 'minute'
  | 'second'
  | 'fractionalseconds'
  | 'totaloffsetminutes'
  | 'date'
  | 'time'
  | 'round'
  | 'floor'
  | 'ceiling'
  | 'count'

export interface LiteralNode {
  kind: 'literal'
  type: ValueType
  value: Value
}

export interface MemberNode {
  kind: 'member'
  type: ValueType
  /** 0 for the row; 1 for the variable of the outermost `any` or `all`, and so on. */
  level: number
  path: string[]
}

/** The operands of a comparison, and of arithmetic on numbers, have one type, or one is null. */
export type Expression =
  | LiteralNode
  | MemberNode
  | { kind: 'compare'; type: 'boolean'; operator: Comparison; left: Expression; right: Expression }
  | { kind: 'logic'; type: 'boolean'; operator: 'and' | 'or'; left: Expression; right: Expression }
  | { kind: 'not'; type: 'boolean'; operand: Expression }
  | { kind: 'in'; type: 'boolean'; operand: Expression; values: LiteralNode[] }
  | { kind: 'arithmetic'; type: ValueType; operator: Arithmetic; left: Expression; right: Expression }
  | { kind: 'convert'; type: ValueType; operand: Expression }
  | { kind: 'call'; type: ValueType; name: FunctionName; operands: Expression[] }
  | { kind: 'lambda'; type: 'boolean'; operator: 'any' | 'all'; list: MemberNode; level: number; test: Expression }

export interface Ordering {
  by: Expression
  descending: boolean
}

export interface Query {
  filter?: Expression
  orderBy: Ordering[]
  skip: number
  /** The size of this page: `$top`, or `maxTop` if that is less. */
  top?: number
  select?: string[][]
  /** Whether the client asked for the total. */
  count: boolean
}

export interface QueryLimits {
  /** Characters in one option. */
  length: number
  /** Brackets, calls and `not` within each other. */
  depth: number
  /** Members, literals and operators in one option. The values of one `in` count as one. */
  nodes: number
  /** `any` and `all` within each other. */
  lambdas: number
}

export const DEFAULT_QUERY_LIMITS: QueryLimits = { length: 4096, depth: 32, nodes: 400, lambdas: 2 }

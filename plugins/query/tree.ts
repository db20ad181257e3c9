// A checked query. Members are named as the handler has them.

/** An `integer` is a number or a bigint, a `decimal` a string of digits, `bytes` hex in lower case; `date`, `time` and `duration` are milliseconds. */
export type ValueType =
  | 'null'
  | 'boolean'
  | 'integer'
  | 'decimal'
  | 'number'
  | 'string'
  | 'guid'
  | 'bytes'
  | 'date'
  | 'time'
  | 'duration'
  | 'object'
  | 'list'

/** A literal's value. Its `ValueType` says what it stands for. */
export type Value = null | boolean | number | bigint | string

/** OData's operators that compare two values. */
export type Comparison = 'eq' | 'ne' | 'gt' | 'ge' | 'lt' | 'le'
/** OData's operators on numbers, dates and durations. */
export type Arithmetic = 'add' | 'sub' | 'mul' | 'div' | 'mod'

/** The functions that a query may call. */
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
  | 'totalseconds'
  | 'date'
  | 'time'
  | 'round'
  | 'floor'
  | 'ceiling'
  | 'count'

/** A constant in an expression. */
export interface LiteralNode {
  kind: 'literal'
  type: ValueType
  value: Value
}

/** A member of the row, or of a list's item, by the handler's names. */
export interface MemberNode {
  kind: 'member'
  type: ValueType
  /** 0 for the row; 1 for the variable of the outermost `any` or `all`, and so on. */
  level: number
  path: string[]
}

/** A typed node of a query. The operands of a comparison, and of arithmetic on numbers, have one type, or one is null. */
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

/** One term of `$orderby`. */
export interface Ordering {
  by: Expression
  descending: boolean
}

/** A request's query, checked against the route's contract, as `request.takeQuery()` gives it. */
export interface Query {
  filter?: Expression
  orderBy: Ordering[]
  skip: number
  /** The size of this page: `$top`, or `maxTop` if that is less. */
  top?: number
  /** The paths that a row must have: those of `$select`, and those that decide what the row shows. */
  select?: string[][]
  /** Whether the client asked for the total. */
  count: boolean
}

/** The bounds on a query's size. One that is beyond them is a 400. */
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

/** The bounds on a query where `limits` sets none. */
export const DEFAULT_QUERY_LIMITS: QueryLimits = { length: 4096, depth: 32, nodes: 400, lambdas: 2 }

// Primitive types and enums, which both serializers have.
import { annotated, call, type Options, type Shape } from '../../shapes.js'
import { builtInShape } from '../../xsd/built-ins.js'
import { PRIMITIVES } from '../model/library.js'
import { isLibrary, type ClrType } from '../model/program.js'
import type { Member, Reflection } from '../model/reflection.js'
import type { Place } from '../source/syntax.js'

/** Any value. */
export const UNKNOWN = call('Type.Unknown', 'unknown')
/** Any text. */
export const STRING = call('Type.String', 'string')

/** The shape, or null. */
export const nullable = (of: Shape): Shape => (of.kind === 'nullable' || of === UNKNOWN ? of : { kind: 'nullable', of })

/** The type within a `T?`, or the type itself. */
export const underlying = (type: ClrType): ClrType => (isLibrary(type, 'Nullable') ? (type.args[0] ?? type) : type)

/** Whether it is an enum. */
export const isEnum = ({ definition }: ClrType): boolean => definition?.parts[0].kind === 'enum'

/** The XML Schema type of a primitive type, or of `byte[]`. */
export function xsdTypeOf(type: ClrType): string | undefined {
  if (isLibrary(type, '[]') && isLibrary(type.args[0] as ClrType, 'Byte')) return 'base64Binary'
  return isLibrary(type, type.name) ? PRIMITIVES.get(type.name)?.xsd : undefined
}

/** The shape of such a type. With `dates`, a `DateTime` is a `Date`. */
export function primitiveShape(xsd: string, dates: boolean): Shape | undefined {
  if (xsd === 'char') return annotated(STRING, { xml: { type: xsd } })
  return xsd === 'duration' ? annotated(STRING, { format: xsd }) : builtInShape(xsd, { dates, exact: false })
}

/** The name of a type's export: `Box`, `PageOfBox`, or `OrderLine` for a nested type. */
export function exportNameOf({ name, args, definition }: ClrType, isNested = true): string {
  let own = name === '[]' ? 'Array' : name
  for (let outer = isNested ? definition?.outer : undefined; outer; outer = outer.outer) own = outer.parts[0].name + own
  return args.length > 0 ? `${own}Of${args.map((each) => exportNameOf(each)).join('')}` : own
}

/** The shape of a type that no contract can have. It warns. */
export function unknownShape(type: ClrType, at: Place, reflection: Reflection): Shape {
  const cause = type.isMissing ? 'is not found (--source names more files)' : 'has no members that the source shows'
  reflection.warn(at, `the type ${type.name} ${cause}, so it takes any value`)
  return UNKNOWN
}

/** An enum's values, by their names on the wire. */
export function enumValuesOf(
  type: ClrType,
  wireName: (member: Member) => string | undefined,
  reflection: Reflection,
): Map<string, [Member, number]> {
  const isFlags = reflection.attributesOf(type, 'Flags').length > 0
  const values = new Map<string, [Member, number]>()
  for (const [member, number] of reflection.valuesOf(type)) {
    const wished = wireName(member) ?? member.name
    const fits = !values.has(wished) && !(isFlags && /^$|\s/.test(wished))
    if (!fits) reflection.warn(member.syntax, `${member.name} cannot be called "${wished}", so it keeps its C# name`)
    values.set(fits ? wished : member.name, [member, number])
  }
  return values
}

/** The shape of an enum. */
export function enumShape(
  type: ClrType,
  values: Map<string, [Member, number]>,
  options: Options,
  reflection: Reflection,
): Shape {
  if (values.size === 0) return builtInShape('int', { dates: false, exact: false }) as Shape
  const numbers = Object.fromEntries([...values].map(([name, [, number]]) => [name, number]))
  const names = Object.keys(numbers)
  const union = names.map((name) => JSON.stringify(name)).join(' | ')
  if (reflection.attributesOf(type, 'Flags').length > 0) return call('Flags', `(${union})[]`, options, numbers)
  const own = names.map((name) => values.get(name)?.[0].name)
  const isRenamed = own.some((name, at) => name !== names[at])
  return call('Enumeration', union, { ...options, 'x-enum-varnames': isRenamed ? own : undefined }, numbers)
}

/** The value that a constant initializer gives a member, as a `default`. */
export function initialValueOf(member: Member, reflection: Reflection): unknown {
  const value = reflection.constants.evaluate(member.syntax.value, member.site)
  const xsd = xsdTypeOf(underlying(member.type())) ?? ''
  if (typeof value === 'string' || typeof value === 'boolean') return /^(string|boolean)$/.test(xsd) ? value : undefined
  if (typeof value !== 'bigint' && typeof value !== 'number') return undefined
  if (/^(long|unsignedLong|decimal)$/.test(xsd)) return String(value)
  return /^(unsigned)?(byte|short|int|float|double)$/i.test(xsd) ? Number(value) : undefined
}

/** The plain value of a primitive value type's `default`. */
export const zeroOf = (type: ClrType): unknown =>
  isLibrary(type, type.name) ? PRIMITIVES.get(type.name)?.zero : undefined

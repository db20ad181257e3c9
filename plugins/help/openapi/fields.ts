// What travels as named pieces of text: parameters, and the fields of a form.
import { TEXT, type Contract, type Member } from '../../../schemas/contract/contract.js'
import { possibleMembers } from '../../../schemas/contract/members.js'
import { nonNull, isNested, mayBeAbsent } from '../../../schemas/contract/traits.js'
import { isObject, type Members } from '../../../schemas/values/objects.js'
import { jsonSchemaFor, type JsonFlavor } from '../schemas/json-schema.js'
import { spellingOf } from '../schemas/keywords.js'
import { withoutUndefined, type Property, type Target } from '../schemas/writer.js'

const asJson = spellingOf({})

/** Exact numbers are text here, so that no client rounds them. */
export const PARAMETER: JsonFlavor = {
  suffix: 'Parameter',
  scalars: {
    int64: { type: 'string', pattern: '^-?\\d+$' },
    decimal: { type: 'string', pattern: '^-?\\d+(\\.\\d+)?$' },
  },
  spell: (contract, value) =>
    value !== null && ['int64', 'decimal'].includes(nonNull(contract).kind)
      ? `${value as string}`
      : asJson(contract, value),
}

/** Bytes travel as they are: as a file in a multipart body, or as the whole body. */
export const BINARY: JsonFlavor = { suffix: 'Binary', scalars: { bytes: { type: 'string', format: 'binary' } } }

/** OpenAPI's `style` for the members that its default would describe wrongly. */
export function stylesOf(contract: Contract): Record<string, Members> {
  const nested = possibleMembers(contract).filter((member) => isNested(member.contract))
  return Object.fromEntries(nested.map(({ wireName }) => [wireName, { style: 'deepObject', explode: true }]))
}

function schemaOfMember(member: Member, target: Target, flavour: JsonFlavor): Members {
  const holder: Contract = { kind: 'object', members: [member], extras: [], closed: false, xml: {}, facets: {} }
  const [schema = {}] = Object.values(jsonSchemaFor(holder, {}, target, flavour).properties as Record<string, Members>)
  return schema
}

/** The parameters of one part of a request, as @fastify/swagger takes them for OpenAPI 3. */
export function parametersOf(contract: Contract, target: Target): Property[] {
  return possibleMembers(contract).map((member) => {
    const { description } = member
    // A parameter takes its description from here, and can have several examples in any version.
    const examples = (member.keywords ?? member.contract.keywords)?.examples
    const schema = schemaOfMember(member, target, PARAMETER)
    const more = withoutUndefined({
      description,
      ...(Array.isArray(examples) && { examples: examples.map((each) => PARAMETER.spell?.(member.contract, each)) }),
    })
    if (more.examples) delete schema.example
    const isBare = '$ref' in schema && Object.keys(more).length > 0
    return [member.wireName, { ...(isBare ? { allOf: [schema] } : schema), ...more }, !mayBeAbsent(member)]
  })
}

const IN_SWAGGER_2 =
  /^(x-|(type|format|default|enum|pattern|multipleOf|uniqueItems|(exclusiveM|m)(in|ax)(imum|Length|Items))$)/

/** Swagger 2 has fewer keywords for a parameter than for a schema, and it needs a type. */
function simple(schema: Members): Members {
  const kept = Object.entries(schema).filter(([key]) => IN_SWAGGER_2.test(key) && !/^x-(any|one)Of$/.test(key))
  const items = schema.type === 'array' && { items: simple(isObject(schema.items) ? schema.items : {}) }
  const type = schema.type === undefined || schema.type === 'object' ? 'string' : schema.type
  return { ...Object.fromEntries(kept), type, ...items }
}

/** The same for Swagger 2, which has only scalars and their lists. An object is one parameter for each key within it. */
export function flatParametersOf(contract: Contract, target: Target, place: string): Property[] {
  const flavour = place === 'multipart' ? BINARY : PARAMETER
  const repeats = place !== 'params' && place !== 'headers'

  function flatten(member: Member, key: string, required: boolean, trail: Contract[]): Property[] {
    const inner = nonNull(member.contract)
    if (trail.includes(inner)) return []
    // Without `Bytes`, the way to declare a file is an object with no members.
    if (place === 'multipart' && inner.kind === 'object' && inner.members.length === 0)
      return flatten({ ...member, contract: { ...TEXT, kind: 'bytes' } }, key, required, trail)
    if (isNested(inner)) {
      const isSure = required && member.contract.kind === 'object'
      const parts =
        inner.kind === 'list' ? [{ ...member, wireName: '0', contract: inner.item }] : possibleMembers(inner)
      return parts.flatMap((part) =>
        flatten(part, `${key}[${part.wireName}]`, isSure && !mayBeAbsent(part), [...trail, inner]),
      )
    }
    const schema = simple(schemaOfMember(member, { ...target, inPlace: true }, flavour))
    const more = {
      description: member.description,
      collectionFormat: schema.type === 'array' && repeats ? 'multi' : undefined,
      ...(place === 'multipart' && schema.format === 'binary' && { type: 'file', format: undefined }),
    }
    return [[key, withoutUndefined({ ...schema, ...more }), required]]
  }

  return possibleMembers(contract).flatMap((member) => flatten(member, member.wireName, !mayBeAbsent(member), []))
}

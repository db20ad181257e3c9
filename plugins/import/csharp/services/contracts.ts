// Finds the service contracts, and the methods that are their operations.
import { cached } from '../../../../schemas/values/objects.js'
import { isLibrary, type ClrType } from '../model/program.js'
import type { Attribute, Member, Reflection } from '../model/reflection.js'

/** A `[ServiceContract]`, or an ASMX class. */
export interface ServiceContract {
  type: ClrType
  name: string
  namespace: string
  isAsmx: boolean
  /** The classes that serve it. */
  classes: ClrType[]
}

/** An operation's method, whichever of the patterns for asynchronous calls it has. */
export interface Method {
  name: string
  member: Member
  /** The contract that declares it, which may be a base of the service's. */
  owner: ServiceContract
  /** With those on the method that implements it. */
  attributes: (name: string, target?: string) => Attribute[]
  inputs: Member[]
  /** The `out` and `ref` parameters. */
  outputs: Member[]
  result?: ClrType
  implementations: Member[]
}

const MARKS = ['OperationContract', 'WebGet', 'WebInvoke', 'WebMethod']

/** A type's name with its namespace, as configuration has it. */
export function fullNameOf({ definition }: ClrType): string {
  const names: string[] = []
  for (let each = definition; each; each = each.outer) names.unshift(each.parts[0].name)
  return [definition?.parts[0].scope.namespace, ...names].filter(Boolean).join('.')
}

/** The name that WCF gives a contract or a fault. */
export function wcfNameOf({ name, args }: ClrType): string {
  if (name === '[]') return `ArrayOf${wcfNameOf(args[0] as ClrType)}`
  return args.length > 0 ? [`${name}Of`, ...args.map(wcfNameOf)].join('_') : name
}

/** Whether a file that the command names declares the type. */
export const isInEntry = ({ definition }: ClrType): boolean =>
  definition?.parts.some(({ scope }) => scope.file.isEntry) === true

const hasMark = (member: Member): boolean => MARKS.some((name) => member.attributes(name).length > 0)

/** The contracts of one import. */
export class Contracts {
  readonly #reflection: Reflection
  readonly #contracts = new Map<ClrType, ServiceContract | undefined>()

  constructor(reflection: Reflection) {
    this.#reflection = reflection
  }

  /** Those that the entries declare, or that a class of the entries serves. */
  ofEntries(): ServiceContract[] {
    const reflection = this.#reflection
    const { program } = reflection
    const [found, generic] = [new Set<ServiceContract>(), new Set<ClrType>()]
    for (const type of program.definitions.map((definition) => program.open(definition))) {
      const isEntry = isInEntry(type)
      if (type.args.length > 0) {
        if (isEntry && this.#contractOf(type)) generic.add(type)
        continue
      }
      const ancestors = program.ancestorsOf(type)
      const own = this.#contractOf(type)
      // A generic contract of the entries is a service only where another gives it its arguments.
      if (own && ancestors.some((each) => each.args.length > 0 && isInEntry(each) && this.#contractOf(each)))
        found.add(own)
      const serves = !reflection.isAbstract(type) && !ancestors.some((each) => isLibrary(each, /ClientBase$/))
      const served = [type, ...(serves ? ancestors : [])].flatMap((each) => this.#contractOf(each) ?? [])
      for (const contract of served) {
        if (serves) contract.classes.push(type)
        const isInherited = served.some((other) => program.ancestorsOf(other.type).includes(contract.type))
        if ((isEntry || isInEntry(contract.type)) && !isInherited) found.add(contract)
      }
    }
    const closed = [...found].flatMap(({ type }) => [type, ...program.ancestorsOf(type)])
    for (const type of generic)
      if (!closed.some(({ definition }) => definition === type.definition))
        reflection.warn(
          reflection.syntaxOf(type),
          `no type gives the generic contract ${type.name} its arguments, so it is no service`,
        )
    return [...found]
  }

  /** A contract's operations, with those that it inherits. */
  methodsOf(contract: ServiceContract): Method[] {
    const reflection = this.#reflection
    const types = [contract.type, ...reflection.program.ancestorsOf(contract.type)]
    for (const { name } of reflection.program.basesOf(contract.type).filter(({ isMissing }) => isMissing))
      if (
        contract.type.definition?.parts[0].kind === 'interface' &&
        name !== 'IDisposable' &&
        !name.endsWith('IClientChannel')
      )
        reflection.warn(
          reflection.syntaxOf(contract.type),
          `the base ${name} is not found, so its operations are missing`,
        )
    const methods = new Map<string, Method>()
    for (const type of types.filter(({ definition }) => definition)) {
      const owner = contract.isAsmx ? contract : (this.#contractOf(type) ?? contract)
      for (const method of reflection
        .membersOf(type)
        .filter(hasMark)
        .map((member) => this.#method(member, type, owner, contract))) {
        const known = methods.get(method.name)
        const signature = ({ inputs }: Method): string => inputs.map((each) => each.type().id).join()
        if (!known) methods.set(method.name, method)
        else if (signature(known) !== signature(method))
          reflection.warn(method.member.syntax, `this ${method.name} is left out, since another operation has its name`)
        // The same operation in another pattern may be the one that has the attributes.
        else
          methods.set(method.name, {
            ...known,
            attributes: (...given) =>
              [known, method].map((each) => each.attributes(...given)).find((all) => all.length > 0) ?? [],
          })
      }
    }
    return [...methods.values()]
  }

  /** The operations of the callback contracts. As in WCF, they take their names from the service's contract. */
  callbacksOf(contract: ServiceContract): Method[] {
    const reflection = this.#reflection
    const found = new Map<string, Method>()
    // A base comes first, since a callback belongs to the first contract that has it.
    for (const type of [contract.type, ...reflection.program.ancestorsOf(contract.type)].reverse()) {
      const [attribute] = reflection.attributesOf(type, 'ServiceContract')
      const [callbackType, owner] = [attribute?.type(), this.#contractOf(type)]
      if (!attribute || !callbackType || !owner) continue
      if (!callbackType.definition)
        reflection.warn(
          attribute.place,
          `the callback contract ${callbackType.name} is not found, so its callbacks are missing`,
        )
      for (const method of this.methodsOf({ ...owner, type: callbackType, classes: [] }))
        if (!found.has(method.name)) found.set(method.name, { ...method, owner })
    }
    return [...found.values()]
  }

  #contractOf(type: ClrType): ServiceContract | undefined {
    return cached(this.#contracts, type, () => {
      const reflection = this.#reflection
      const [wcf] = reflection.attributesOf(type, 'ServiceContract')
      const isAsmx =
        !wcf &&
        type.definition?.parts.some(({ members }) =>
          members.some(({ attributes }) => attributes.some(({ name }) => name === 'WebMethod')),
        ) === true
      const [attribute = reflection.attributesOf(type, 'WebService')[0]] = [wcf]
      if (!attribute && !isAsmx) return undefined
      const namespace = attribute?.text('Namespace') ?? 'http://tempuri.org/'
      return { type, name: attribute?.text('Name') ?? wcfNameOf(type), namespace, isAsmx: !wcf, classes: [] }
    })
  }

  #method(member: Member, type: ClrType, owner: ServiceContract, { classes }: ServiceContract): Method {
    const reflection = this.#reflection
    reflection.syntaxOf(type)
    const [mark] = [...member.attributes('OperationContract'), ...member.attributes('WebMethod')]
    const isBegin =
      member.name.startsWith('Begin') &&
      (mark?.flag('AsyncPattern') ?? member.syntax.type.at(-1)?.name === 'IAsyncResult')
    const end = isBegin
      ? reflection.membersOf(type).find(({ name }) => name === member.name.replace('Begin', 'End'))
      : undefined
    if (isBegin && !end) reflection.warn(member.syntax, `${member.name} has no End method, so it has no result`)
    const returned = isBegin ? end?.type() : member.type()
    const isTask = returned !== undefined && isLibrary(returned, /Task$/)
    const result = isTask ? returned.args[0] : returned
    const implementations = classes
      .flatMap((each) => [each, ...reflection.program.ancestorsOf(each)])
      .flatMap((each) => (each.definition?.parts[0].kind === 'class' ? reflection.membersOf(each) : []))
      .filter(({ name, parameters }) => name === member.name && parameters.length === member.parameters.length)
    return {
      ...{ member, owner, implementations },
      name:
        mark?.text('Name', 'MessageName') ??
        (isBegin ? member.name.slice(5) : isTask ? member.name.replace(/(?<=.)Async$/, '') : member.name),
      attributes: (name, target) =>
        [member, ...(end ? [end] : []), ...implementations]
          .map((each) => each.attributes(name, target))
          .find((all) => all.length > 0) ?? [],
      inputs: member.parameters
        .slice(0, isBegin ? -2 : undefined)
        .filter(({ is, syntax }) => !is('out') && syntax.type.at(-1)?.name !== 'CancellationToken'),
      outputs: (isBegin ? (end?.parameters ?? []) : member.parameters).filter(({ is }) => is('out') || is('ref')),
      result: result && !isLibrary(result, 'Void') ? result : undefined,
    }
  }
}

// The rules of a `Strict` type: what a lenient reader would skip or put in order is refused.
import type { Contract, StrictRules } from '../../contract/contract.js'
import { escapeXmlName } from '../../contract/names.js'
import { isSimpleType, placeOf } from '../../contract/places.js'
import { takesNamespace, type StartTag, type StrictOptions } from '../../contract/xsd.js'
import { Fault, excerpt, mismatch } from '../fault.js'
import { oneOf } from '../scalars/parse.js'
import { automatonOf } from './automaton.js'
import { impliedModelOf } from './content-model.js'

/** Attributes that belong to the message and not to the value: schema locations, .NET's references, and SOAP's own. */
const TECHNICAL =
  /^http:\/\/(www\.w3\.org\/(2001\/XMLSchema-instance|2003\/05\/soap-en\w+)|schemas\.xmlsoap\.org\/soap\/en\w+\/|schemas\.microsoft\.com\/2003\/10\/Serialization\/)$/

/** Makes the rules of one `Strict` type. They also check the start tags of its scalar children. */
export function strictRules({ anyAttribute = { not: [] }, types }: StrictOptions): StrictRules {
  /** The names that `xsi:type` may have. Another type may have members or facets that the contract does not know. */
  function typesOf(contract: Contract): readonly string[] | undefined {
    if (isSimpleType(contract)) return contract.strict === rules ? types : undefined
    return contract.name === undefined ? [] : [escapeXmlName(contract.name)]
  }

  const rules: StrictRules = {
    tagCheck(contract, declared) {
      const isOpen =
        contract.kind === 'object' && contract.members.some((each) => placeOf(each.contract) === 'attributes')
      const hasType = declared.some(({ local, namespace }) => local === 'type' && TECHNICAL.test(namespace))
      const names = hasType ? undefined : typesOf(contract)
      const isAllowed = ({ local, namespace }: StartTag['attributes'][number], tag: StartTag): boolean =>
        declared.some((each) => each.local === local && each.namespace === namespace) ||
        (isOpen && takesNamespace(anyAttribute, namespace)) ||
        TECHNICAL.test(namespace) ||
        (tag.isInEnvelope && local === 'id' && namespace === '')
      return (tag) => {
        const stray = tag.attributes.find((attribute) => !isAllowed(attribute, tag))
        if (stray) return new Fault('value', `has the attribute ${excerpt(stray.local)}, which its type does not allow`)
        if (tag.type === undefined || names?.includes(tag.type.replace(/^.*:/, '')) !== false) return undefined
        return mismatch(`of an xsi:type that is ${oneOf(names)}`, tag.type)
      }
    },
    start: (contract) => contract.facets.rule?.start?.() ?? automatonOf(impliedModelOf(contract)),
  }
  return rules
}

import { TEXT, type Contract, type Member } from './contract.js'

/** OData's JSON around a list. */
export function envelopeOf(list: Contract): Contract {
  const member = (name: string, contract: Contract): Member => ({
    name,
    wireName: name,
    contract,
    required: name === 'value',
  })
  const members = [
    member('@odata.count', { ...TEXT, kind: 'integer' }),
    member('value', list),
    member('@odata.nextLink', TEXT),
  ]
  return { kind: 'object', members, extras: [], closed: false, xml: {}, facets: {} }
}

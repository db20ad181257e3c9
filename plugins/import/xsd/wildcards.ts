// The namespaces that `any` and `anyAttribute` take.
import { takesNamespace, type Wildcard } from '../../../schemas/contract/xsd.js'
import { attributeOf, type Node } from '../load/document.js'
import { targetOf } from '../load/sources.js'

/** `##any`. */
export const ANY_NAMESPACE: Wildcard = { not: [] }

/** Whether the wildcard takes every namespace. */
export const takesAll = (wildcard: Wildcard): boolean => 'not' in wildcard && wildcard.not.length === 0

/** The wildcard that a node states. */
export function wildcardOf(node: Node): Wildcard {
  const text = /^any/.test(node.local) ? (attributeOf(node, 'namespace') ?? '##any') : '##any'
  if (text === '##any') return ANY_NAMESPACE
  if (text === '##other') return { not: [...new Set([targetOf(node), ''])] }
  const words = text.split(/\s+/).filter(Boolean)
  return { only: words.map((word) => (word === '##local' ? '' : word === '##targetNamespace' ? targetOf(node) : word)) }
}

function combined(a: Wildcard, b: Wildcard, holds: (inA: boolean, inB: boolean) => boolean): Wildcard {
  const named = [...new Set([a, b].flatMap((each) => ('only' in each ? each.only : each.not)))]
  const takes = (namespace: string): boolean => holds(takesNamespace(a, namespace), takesNamespace(b, namespace))
  return holds('not' in a, 'not' in b) ? { not: named.filter((each) => !takes(each)) } : { only: named.filter(takes) }
}

/** What both take. One that is absent does not count. */
export const intersection = (a?: Wildcard, b?: Wildcard): Wildcard | undefined =>
  a && b ? combined(a, b, (inA, inB) => inA && inB) : (a ?? b)

/** What either takes. */
export const union = (a?: Wildcard, b?: Wildcard): Wildcard | undefined =>
  a && b ? combined(a, b, (inA, inB) => inA || inB) : (a ?? b)

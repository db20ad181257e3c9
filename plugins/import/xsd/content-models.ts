// A complex type's particles as the model that `ContentModel` takes, where its members alone would allow more.
import type { Particle as ModelParticle } from '../../../schemas/contract/xsd.js'
import { nameOf } from './components.js'
import type { Context } from './context.js'
import { standInsOf } from './derivation.js'
import type { Model, Particle } from './models.js'
import { listOf, mayBeEmpty, repeatsElement } from './slots.js'
import { ANY_NAMESPACE, takesAll, wildcardOf } from './wildcards.js'

/** Without `--exact`, a wildcard takes any number of elements that no member names. */
function particleOf(particle: Particle, context: Context): ModelParticle {
  const { min, max, use } = particle
  const occurs = { min: min === 1 ? undefined : min, max: max === 1 ? undefined : max }
  const isOnce = min === 1 && max === 1
  if ('parts' in particle) {
    const parts = particle.parts.map((part) => particleOf(part, context))
    if (isOnce && parts.length === 1) return parts[0] as ModelParticle
    if (particle.kind === 'choice') return { choice: parts, ...occurs }
    return use.local === 'all' ? { all: parts, ...occurs } : { sequence: parts, ...occurs }
  }
  if (particle.kind === 'any')
    return context.exact ? { any: wildcardOf(use), ...occurs } : { any: ANY_NAMESPACE, min: 0, max: Infinity }
  const nodes = particle.kind === 'element' ? [particle.node] : standInsOf(particle.node, context)
  const [element = '', ...others] = new Set(nodes.map((node) => nameOf(node).local))
  if (others.length > 0) return { choice: [element, ...others], ...occurs }
  return isOnce ? element : { element, ...occurs }
}

/** Whether the members that the particle becomes allow just what it allows. */
function isSaidByMembers(particle: Particle, context: Context): boolean {
  const { min, max, use } = particle
  if (particle.kind === 'any') return !context.exact || (min === 0 && max === Infinity && takesAll(wildcardOf(use)))
  if (!('parts' in particle)) return true
  const { kind, parts } = particle
  // A strict reader takes members only in their order.
  if (use.local === 'all' && context.isStrict && parts.length > 1) return false
  if (!parts.every((part) => isSaidByMembers(part, context))) return false
  const isOne = (part: Particle): boolean =>
    !('parts' in part) && part.kind !== 'any' && part.min === 1 && part.max === 1
  if ((kind === 'choice' || parts.length === 1) && min <= 1 && parts.every(isOne)) return true
  return max === 1 && (kind === 'sequence' || parts.length === 1) && (min === 1 || parts.every(mayBeEmpty))
}

/** The content model of a type, if it needs one. */
export function contentModelOf({ particles, isMixed }: Model, context: Context): ModelParticle | undefined {
  if (particles.length === 0) return undefined
  const [{ use }] = particles as [Particle]
  const whole: Particle = { kind: 'sequence', parts: particles, use: use.parent ?? use, min: 1, max: 1 }
  // In mixed content the elements are one list, of any length.
  const isFree = ({ min, max }: ReturnType<typeof listOf>): boolean => min === 0 && max === Infinity
  const isOneList = (each: Particle): boolean =>
    !('parts' in each) || each.max > 1 || (each.parts.length === 1 && isOneList(each.parts[0] as Particle))
  const isSaid =
    isSaidByMembers(whole, context) &&
    !repeatsElement(particles, context) &&
    (!isMixed || (isOneList(whole) && isFree(listOf(particles))))
  return isSaid ? undefined : particleOf(whole, context)
}

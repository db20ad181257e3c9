// Keeps values whole across a validator that would change or refuse them although they fit the contract.
import { checker } from '../values/check.js'
import { compiler } from '../values/compile.js'
import type { Contract } from '../contract/contract.js'
import { isObject, put, take, type Members } from '../values/objects.js'
import { anywhere, extraFor, isEndless } from '../contract/traits.js'
import { stepInto } from '../values/walk.js'

/** Puts a value back, once validation is over. */
export type Restore = () => void

/** Looks at `holder[key]` and what is within it. */
export type Shield = (holder: Members, key: string, restores: Restore[]) => void

const nothing: Shield = () => undefined

function isMixed(contract: Contract): boolean {
  if (contract.kind === 'enum') return new Set(contract.values.map((value) => typeof value)).size > 1
  return contract.kind === 'union' || isEndless(contract)
}

const hasEndlessList = anywhere(isEndless)

export const needsShield = anywhere(isMixed)

function eachMember(shieldAt: (key: string) => Shield | undefined): Shield {
  return (holder, key, restores) => {
    const value = holder[key]
    if (typeof value !== 'object' || value === null) return
    for (const name of Object.keys(value))
      stepInto(name, () => shieldAt(name)?.(value as Members, name, restores), value)
  }
}

/** Ajv coerces a value for each option that it tries, so under `string | number` the number 5 comes out as "5". */
export function unionShield(root: Contract): Shield {
  const shieldOf: (contract: Contract) => Shield = compiler((contract: Contract): Shield => {
    if (!needsShield(contract)) return nothing
    if (isMixed(contract)) {
      const check = checker(contract, 'certain')
      // Ajv would wrap a scalar that fits no option in one list after another, until its stack ran out.
      const refuse = hasEndlessList(contract) ? checker(contract) : undefined
      return (holder, key, restores) => {
        const value = holder[key]
        const violation = refuse?.(value)
        if (violation) throw violation()
        if (check(value)) return
        const copy = typeof value === 'object' ? structuredClone(value) : value
        restores.push(() => put(holder, key, copy))
      }
    }
    switch (contract.kind) {
      case 'nullable':
        return shieldOf(contract.of)
      case 'list':
      case 'record': {
        const shield = shieldOf(contract.kind === 'list' ? contract.item : contract.value)
        return eachMember(() => shield)
      }
      case 'tuple': {
        const items = contract.items.map(shieldOf)
        return eachMember((index) => items[Number(index)])
      }
      case 'object': {
        const members = new Map(contract.members.map((member) => [member.wireName, shieldOf(member.contract)]))
        const extras = new Map(contract.extras.map((extra) => [extra.contract, shieldOf(extra.contract)]))
        return eachMember((name) => members.get(name) ?? extras.get(extraFor(contract, name) as Contract))
      }
      case 'variants': {
        const shields = new Map(contract.variants.map((variant) => [variant.tag, shieldOf(variant.contract)]))
        return (holder, key, restores) => {
          const value = holder[key]
          if (isObject(value)) shields.get(take(value, contract.discriminator) as string)?.(holder, key, restores)
        }
      }
      default:
        return nothing
    }
  })
  return shieldOf(root)
}

const withinValue = eachMember(() => nonFiniteShield)

/** Validators refuse INF and NaN, which XML has. They are shown the nearest finite number, so bounds still hold. */
export const nonFiniteShield: Shield = (holder, key, restores) => {
  const value = holder[key]
  if (typeof value !== 'number') return withinValue(holder, key, restores)
  if (Number.isFinite(value)) return
  put(holder, key, Math.sign(value) * Number.MAX_VALUE || 0)
  restores.push(() => put(holder, key, value))
}

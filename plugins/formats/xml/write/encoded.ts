// Under SOAP encoding, each element says what its type is.
import { nonNull } from '../../../../schemas/contract/traits.js'
import type { Slot } from '../layout/layout.js'
import { builtInType, declaredName } from '../layout/type-names.js'
import { SOAP_ENCODING, XSD, type Name } from '../syntax/names.js'

/** The name for `xsi:type`, if the type has one. Variants and unions write their own. */
export function encodedTypeOf({ contract, content }: Slot): Name | undefined {
  if (content.kind === 'scalar') return { local: builtInType(content.contract, true), namespace: XSD }
  if (content.kind === 'list') return { local: 'Array', namespace: SOAP_ENCODING }
  const { local, namespace } = declaredName(nonNull(contract))
  return content.kind === 'object' && local && namespace ? { local, namespace } : undefined
}

/** The type of an array's items. */
export const itemTypeOf = (item: Slot): Name => encodedTypeOf(item) ?? { local: 'anyType', namespace: XSD }

// C# data contracts from a seed, and the interface ISamples with an operation for each.
import fc from 'fast-check'

const SCALARS =
  'int long short byte sbyte ushort uint ulong bool char float double decimal DateTime DateTimeOffset TimeSpan Guid'.split(
    ' ',
  )
const NAMES = 'a B c1 Zed _x Über id Id name value Key Item'.split(' ')

export function generatedSource(seed, count) {
  const draws = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: count * 400 })
  const below = (limit) => draws.pop() % limit
  const pick = (...options) => options[below(options.length)]
  const [values, references, generics, declarations] = [[...SCALARS], ['string', 'Uri', 'byte[]'], [], []]
  const bases = []

  function typeOf(depth, parameters = []) {
    const inner = () => typeOf(depth - 1, parameters)
    const key = () => pick('string', 'int', pick(...values.filter((each) => !/float|double|char|Date/.test(each))))
    const simple = [
      () => pick(...values),
      () => `${pick(...values)}?`,
      () => pick(...references),
      ...parameters.map((each) => () => each),
    ]
    const nested = [
      () => `${inner()}[]`,
      () => `${pick('List', 'IList', 'Collection', 'IEnumerable', 'HashSet')}<${inner()}>`,
      () => `${pick('Dictionary', 'IDictionary')}<${key()}, ${inner()}>`,
      ...(generics.length > 0 ? [() => `${pick(...generics)}<${inner()}>`] : []),
    ]
    return pick(...simple, ...(depth > 0 ? nested : []))()
  }

  function membersOf(index, style, parameters, own) {
    return [...new Set(Array.from({ length: 1 + below(5) }, () => pick(...NAMES)))].map((stem) => {
      const options = [
        pick('', '', `Name = "${stem} ${index}-n"`),
        pick('', '', `Order = ${below(3)}`),
        pick('', '', 'IsRequired = true', 'EmitDefaultValue = false'),
      ]
      const attribute =
        style === 'DataContract' ? pick(...Array(5).fill(`[DataMember(${options.filter(Boolean)})]`), '') : ''
      // Mono does not know the default of every type.
      const mayOmit = attribute.includes('EmitDefault')
      const type = mayOmit
        ? pick('int', 'bool', 'string', 'int?', 'int[]')
        : own && below(8) === 0
          ? own
          : typeOf(2, parameters)
      return `${attribute} ${pick('public', 'public', 'public', 'internal')} ${type} ${stem}${index}${pick(';', ' { get; set; }')}`
    })
  }

  for (let index = 0; index < count; index++) {
    const [space, name] = [pick('One', 'One.Two', 'Three'), `T${index}`]
    const full = `global::${space}.${name}`
    const naming = [
      pick('', '', `Name = "Named${index}"`),
      pick('', '', 'Namespace = "urn:x"', 'Namespace = ""'),
    ].filter(Boolean)
    const kind = pick('enum', 'flags', 'struct', 'class', 'class', 'derived', 'generic', 'collection')
    const style = /struct|class/.test(kind) ? pick('DataContract', 'DataContract', 'Serializable', '') : 'DataContract'
    const mark = style === 'DataContract' ? `[DataContract(${naming})]` : style && `[${style}]`
    const body = (...given) => `{\n${membersOf(index, style, ...given).join('\n')}\n}`
    const texts = {
      enum: () =>
        `${mark} public enum ${name} { [EnumMember] A = ${below(2)}, [EnumMember(Value = "b-${index}")] B, [EnumMember] C = B * 10 - 30 }`,
      flags: () =>
        `[Flags] public enum ${name} { ${pick('None, ', '')}A = 1, B = 1 << 1, ${pick('AB = A | B, ', '')}C = 8 }`,
      struct: () => `${mark} public struct ${name} ${body()}`,
      class: () => `${mark} public class ${name} ${body([], name)}`,
      derived:
        () => `[DataContract, KnownType(typeof(${name}Sub))] public ${pick('abstract', '')} class ${name} ${bases.length > 0 && below(2) ? `: ${pick(...bases)}` : ''} ${body([], name)}
        ${mark.replace('""', '"urn:y"')} public class ${name}Sub : ${name} { [DataMember] public int A; }`,
      generic: () =>
        `[DataContract(${naming.filter((each) => each.startsWith('Namespace'))})] public class ${name}<T> ${body(['T'])}`,
      collection: () =>
        `[CollectionDataContract(${[...naming, ...pick([], ['ItemName = "each"'])]})] public class ${name} : ${pick(`List<${typeOf(1)}>`, `Dictionary<string, ${typeOf(1)}>`)} {}`,
    }
    declarations.push(`namespace ${space} { ${texts[kind]()} }`)
    ;(kind === 'generic' ? generics : /enum|flags|struct/.test(kind) ? values : references).push(full)
    if (kind === 'class' && style === 'DataContract') bases.push(full)
  }
  const roots = [
    ...[...values, ...references].filter((each) => each.startsWith('global')),
    ...Array.from({ length: count }, () => typeOf(2)),
  ]
  const usings = [
    '',
    '.Collections.Generic',
    '.Collections.ObjectModel',
    '.Runtime.Serialization',
    '.ServiceModel',
    '.ServiceModel.Web',
  ]
  return [
    ...usings.map((each) => `using System${each};`),
    ...declarations,
    '[ServiceContract] public interface ISamples {',
    ...roots.map((type, index) => `[OperationContract, WebInvoke] ${type} Echo${index}(${type} value);`),
    '}',
  ].join('\n')
}

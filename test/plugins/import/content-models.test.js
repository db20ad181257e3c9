// Generated content models, through the importer, against a regular expression of the same model.
import fc from 'fast-check'
import t from 'tap'
import { automatonOf } from '../../../build/modules/schemas/values/xsd/automaton.js'
import { holding, imported, schema } from '../../support/importing.js'

const seed = Number(process.env.SEED ?? 29)
const numRuns = Number(process.env.RUNS ?? 150)
const LETTERS = ['a', 'b', 'c', 'd']
const counts = fc.constantFrom([1, 1], [1, 1], [1, 1], [0, 1], [0, Infinity], [1, Infinity], [2, 3], [0, 2])
const { group } = fc.letrec((tie) => ({
  leaf: fc.record({ counts, name: fc.constantFrom(...LETTERS) }),
  group: fc.record({
    counts,
    kind: fc.constantFrom('sequence', 'choice'),
    parts: fc.array(fc.oneof({ maxDepth: 2 }, tie('leaf'), tie('leaf'), tie('group')), { minLength: 1, maxLength: 3 }),
  }),
}))

function xsdOf({ counts: [min, max], name, kind, parts }) {
  const occurs = `minOccurs="${min}" maxOccurs="${max === Infinity ? 'unbounded' : max}"`
  return name
    ? `<xs:element name="${name}" type="xs:int" ${occurs}/>`
    : `<xs:${kind} ${occurs}>${parts.map(xsdOf).join('')}</xs:${kind}>`
}
const patternOf = ({ counts: [min, max], name, kind, parts }) =>
  `(?:${name ?? parts.map(patternOf).join(kind === 'choice' ? '|' : '')}){${min},${max === Infinity ? '' : max}}`

const wordsOf = (length) =>
  length === 0 ? [''] : ['', ...wordsOf(length - 1).flatMap((word) => LETTERS.map((letter) => letter + word))]
const WORDS = wordsOf(4)
const models = fc.sample(group, { seed, numRuns })
const source = schema(models.map((model, at) => holding(`r${at}`, xsdOf(model))).join(''))
const documentOf = (at, word) =>
  `<r${at} xmlns="urn:t">${[...word].map((name, n) => `<${name}>${n}</${name}>`).join('')}</r${at}>`
const wordOf = (xml) => xml.replace(/<\/[^>]*>|<r[^>]*>|[<>\d]/g, '')

function again({ decode, encode }, document) {
  try {
    return encode(decode(document))
  } catch (error) {
    if (error.statusCode !== 400) throw error
  }
}

/** The models and words for which `holds` is false. It is given whether the word is valid, and what was written. */
async function failures(args, holds) {
  const { xml } = await imported(source, args)
  return models.flatMap((model, at) => {
    const [codec, pattern] = [xml(`r${at}`), new RegExp(`^${patternOf(model)}$`)]
    const isRight = (word) => holds(pattern, word, again(codec, documentOf(at, word)), documentOf(at, word))
    return WORDS.filter((word) => !isRight(word))
      .slice(0, 1)
      .map((word) => `${pattern.source} ${word}`)
  })
}

t.test('with --exact, a document comes back unchanged if it is valid, and is refused if not', async (t) => {
  t.strictSame(
    await failures(
      ['--exact'],
      (pattern, word, written, given) => written === (pattern.test(word) ? given : undefined),
    ),
    [],
  )
})

t.test('without it, a valid document comes back unchanged, and nothing invalid is written', async (t) => {
  const holds = (pattern, word, written, given) =>
    pattern.test(word) ? written === given : written === undefined || pattern.test(wordOf(written))
  t.strictSame(await failures([], holds), [])
})

t.test('large and nested counts are not unfolded', async (t) => {
  let state = automatonOf({
    sequence: [
      { element: 'a', max: 1000 },
      { element: 'b', min: 0 },
    ],
    min: 2,
    max: 20,
  })
  for (let count = 0; count < 20_000; count++) state = state.afterElement('a')
  t.ok(state.isFinal)
  t.equal(state.afterElement('a'), undefined)
})

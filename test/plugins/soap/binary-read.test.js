import { createHash } from 'node:crypto'
import fc from 'fast-check'
import t from 'tap'
import { IncomingStrings } from '../../../build/modules/plugins/soap/encodings/binary/session.js'
import { STATIC_STRINGS } from '../../../build/modules/plugins/soap/encodings/binary/static-strings.js'
import { binaryReadsOrRefuses, bytesOf, decodeBinary, STRUCTURES, textOf, VALUES } from '../../support/binary.js'

const read = (notation, strings, most) => textOf(bytesOf(notation), strings, most)
const valueOf = (notation) => read(`40 'a' ${notation} 01`).slice(3, -4)
const hex64 = (value) => Buffer.from(BigUint64Array.of(value).buffer).toString('hex')
const holds = (t, name, property) => t.doesNotThrow(() => fc.assert(property, { seed: 17, numRuns: 3000 }), name)
const UNIX_TICKS = 621_355_968_000_000_000n

t.test('the static dictionary is that of [MC-NBFS]', async (t) => {
  t.equal(
    createHash('sha256')
      .update(`${STATIC_STRINGS.join('\n')}\n`)
      .digest('hex'),
    '97c4a06dba65d4b85b3555c5506894701be5f63ea7dc32e98af97273311f7dae',
  )
})

t.test('each text record, in content, as its end and in an attribute', async (t) => {
  for (const [record, text] of VALUES) {
    const ending = (parseInt(record.slice(0, 2), 16) + 1).toString(16) + record.slice(2)
    t.equal(
      read(`40 'a' 04 'b' ${record} 40 'c' ${ending} 42 0e ${ending} ${record} 01`),
      `<a b="${text}"><c>${text}</c><Body>${text}</Body>${text}</a>`,
      record,
    )
  }
})

t.test('each form of name, lists, comments, joined bytes, arrays and escapes', async (t) => {
  for (const [records, xml] of STRUCTURES) t.equal(read(records), xml)
  for (const [record, text] of VALUES.filter(([record]) => /^(8[ace]|9[0246]|ae|b[04])/.test(record))) {
    const [type, value] = [(parseInt(record.slice(0, 2), 16) + 1).toString(16), record.slice(2)]
    t.equal(read(`40 'a' 03 40 'i' 01 ${type} 02 ${value} ${value} 01`), `<a><i>${text}</i><i>${text}</i></a>`)
  }
})

t.test('numbers and dates agree with slower arithmetic', async (t) => {
  const nearRound = fc.tuple(fc.bigInt(0n, 92n), fc.bigInt(0n, 17n), fc.bigInt(-2n, 2n))
  const longs = fc.oneof(
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    nearRound.map(([a, b, c]) => a * 10n ** b + c),
  )
  holds(
    t,
    'longs',
    fc.property(longs, (n) => valueOf(`8e ${hex64(n)}`) === String(n)),
  )
  const doubles = fc.oneof(
    fc.double({ noNaN: true }),
    fc.integer().map((n) => n / 1000),
  )
  const parse = (type, array) =>
    Number(valueOf(type + Buffer.from(array.buffer).toString('hex')).replace('INF', 'Infinity'))
  holds(
    t,
    'doubles',
    fc.property(doubles, (n) => Object.is(parse('92', Float64Array.of(n)), n)),
  )
  holds(
    t,
    'floats',
    fc.property(fc.float({ noNaN: true }), (n) => Object.is(Math.fround(parse('90', Float32Array.of(n))), n)),
  )
  const decimal = (digits, scale) => {
    const [whole, places = ''] = valueOf(
      `94 0000 ${scale.toString(16).padStart(2, '0')} 00 00000000 ${hex64(digits)}`,
    ).split('.')
    return BigInt(whole + places) === digits && places.length === scale
  }
  holds(t, 'decimals', fc.property(fc.bigInt(0n, 2n ** 32n), fc.nat(12), decimal))
  const date = (seconds, rest) => {
    const day = new Date(Number(seconds - UNIX_TICKS / 10_000_000n) * 1000).toISOString().slice(0, 19)
    const fraction = `.${String(rest).padStart(7, '0')}`.replace(/\.?0*$/, '')
    return valueOf(`96 ${hex64(seconds * 10_000_000n + rest)}`) === day + fraction
  }
  holds(t, 'dates', fc.property(fc.bigInt(0n, 315_537_897_599n), fc.bigInt(0n, 9_999_999n), date))
})

t.test("a local date keeps its instant, in this machine's zone", async (t) => {
  const local = (ticks) => valueOf(`96 ${hex64((1n << 63n) | BigInt.asUintN(62, ticks))}`)
  process.env.TZ = 'America/St_Johns'
  t.equal(local(UNIX_TICKS + 1n), '1969-12-31T20:30:00.0000001-03:30')
  process.env.TZ = 'UTC'
  t.equal(local(UNIX_TICKS), '1970-01-01T00:00:00+00:00')
  t.equal(local(-36_000_000_000n), '0001-01-01T00:00:00+01:00', 'the least date, from further east')
})

t.test('a fault names the cause and the byte', async (t) => {
  for (const [records, reason] of [
    ['', 'it ends before any element at byte 0'],
    ["40 'a' 78", 'unknown record 0x78 at byte 3'],
    ["40 'a' a5", 'unknown record 0xa5 at byte 3'],
    ["40 'a'", 'it ends within an element at byte 3'],
    ["40 'a' 9d ffffff7f", 'it ends within a record at byte 8'],
    ["40 'a' 9d ffffffff", 'a length is negative at byte 4'],
    ['42 ffffffff08', 'a number has more than 31 bits at byte 1'],
    ['01', 'record 0x01 cannot be outside the root element at byte 0'],
    ['82', 'there is text outside the root element at byte 0'],
    ["40 'a' 80 04 'b' 80", "record 0x04 cannot be in an element's content at byte 4"],
    ["40 'a' 04 'b' 81", "record 0x81 cannot be an attribute's value at byte 6"],
    ["40 'a' a4 a4", 'record 0xa4 cannot be in a list at byte 4'],
    ["40 'a><b' 01", 'a name is not an XML name at byte 1'],
    ["41 'p:q' 'a' 01", 'a name is not an XML name at byte 1'],
    ["40 '' 01", 'a name is not an XML name at byte 1'],
    ["40 'a' 42 04 81 01 01", 'a name is not an XML name at byte 4'],
    ["40 'a' 04 'xmlns' 80 01", 'an attribute is named xmlns at byte 4'],
    ["40 'a' 05 'xmlns' 'p' 80 01", 'an attribute is named xmlns at byte 4'],
    ['42 ce07', 'the static dictionary has no key 974 at byte 1'],
    ['42 01', "the session's dictionary has no key 1 at byte 1"],
    ["40 'a' 99 02 c0bc", 'text is not UTF-8 at byte 5'],
    ["40 'a' 99 03 eda080", 'text is not UTF-8 at byte 5'],
    ["40 'a' b7 01 00", 'UTF-16 text has an odd length at byte 4'],
    ["40 'a' b5 02", 'a boolean is neither 0 nor 1 at byte 4'],
    ["40 'a' bd 1a 02", 'a prefix is not a letter at byte 4'],
    [`40 'a' 95 00001d00 ${'00'.repeat(12)}`, 'a decimal has a wrong scale or sign at byte 4'],
    ["40 'a' 97 004037f47528ca2b", 'a date is not within the years 1 to 9999 at byte 4'],
    ["03 40 'a' 01 99 01", "record 0x99 cannot be the type of an array's values at byte 5"],
    ["03 40 'a' 01 b5 00", 'an array is empty at byte 6'],
    ["03 40 'a' 01 b5 ffffffff07", 'an array is longer than the message at byte 6'],
  ])
    t.throws(() => read(records), { kind: 'syntax', message: `is not valid binary XML: ${reason}` })
})

t.test('a message that is cut anywhere is refused', async (t) => {
  const whole = bytesOf(`40 'r' ${[...VALUES, ...STRUCTURES].map(([records]) => records).join(' ')} 01`)
  const isRefused = (_, length) => {
    textOf(whole)
    try {
      return !textOf(whole.subarray(0, length))
    } catch (error) {
      return error.kind === 'syntax'
    }
  }
  t.ok(whole.every(isRefused))
})

t.test('the text cannot grow past its limit', async (t) => {
  for (const [records, xml] of STRUCTURES) {
    t.equal(read(records, undefined, Buffer.byteLength(xml)), xml)
    t.throws(() => read(records, undefined, Buffer.byteLength(xml) - 1), { kind: 'items' })
  }
  const name = `e807 ${'61'.repeat(1000)}`
  const before = process.memoryUsage().arrayBuffers
  for (const records of [
    `${'aa01'.repeat(1e5)}`,
    `${'420181'.repeat(1e5)}`,
    `03 4201 01 b5 a08d06 ${'00'.repeat(1e5)}`,
  ])
    t.throws(() => read(`ea07 ${name} 4201 ${records} 01`, new IncomingStrings(2048), 1e6), { kind: 'items' })
  t.ok(process.memoryUsage().arrayBuffers - before < 1e7)
  t.equal(
    decodeBinary(bytesOf('420e'.repeat(2e5) + '01'.repeat(2e5)), Infinity).length,
    13 * 2e5,
    'depth needs no stack',
  )
})

t.test('a session gathers strings, and only a bad table breaks it', async (t) => {
  const strings = new IncomingStrings(12)
  t.equal(read("06 'one' '<' 42 01 ab 03", strings), '<one>&lt;</one>')
  t.throws(() => read("04 'two' 42 03 01", strings), { message: /a name is not an XML name/ })
  t.throws(() => read('00 42 05 01', strings, 5), { kind: 'items' })
  t.equal(strings.isBroken, false)
  t.equal(read("02 'x' 42 05 ab 07", strings), '<two>x</two>')
  t.throws(() => read('01 00 42 01 01', strings), { kind: 'items', message: /dictionary larger than 12 bytes/ })
  t.equal(strings.isBroken, true)
  t.throws(() => read('00 42 01 01', strings), { message: /refused earlier/ })
  for (const table of ['', '05 00', '02 05 61 42 0e 01 00 00', '02 01 ff 42 0e 01']) {
    const fresh = new IncomingStrings(99)
    t.throws(() => read(table, fresh), { kind: 'syntax' })
    t.equal(fresh.isBroken, true)
  }
})

t.test('damaged messages', async (t) => holds(t, 'are read or refused', binaryReadsOrRefuses))

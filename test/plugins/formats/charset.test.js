import { Type } from '@sinclair/typebox'
import iconv from 'iconv-lite'
import t from 'tap'
import { FORM, JSON_TYPE, XML, testReads, testRefusals } from '../../support/app.js'
import { holding } from '../../support/samples.js'

const Text = holding(Type.String())
const documents = {
  [XML]: (text) => `<r><v>${text}</v></r>`,
  [JSON_TYPE]: (text) => `{"v":"${text}"}`,
  [FORM]: (text) => `v=${text}`,
}
const bytes = (hex) => Buffer.from(hex, 'hex').toString('latin1')
const latin1 = (text) => Buffer.from(text, 'latin1')

// The bytes are spelled out, so that the test does not lean on the library that decodes them.
const LEGACY = [
  ['windows-1252', '80e9', '€é'],
  ['ISO-8859-1', 'eb', 'ë'],
  ['iso-8859-15', 'a4', '€'],
  ['windows-1251', 'c4e0', 'Да'],
  ['Shift_JIS', '955c8ea6', '表示'],
  ['EUC-JP', 'c6fccbdc', '日本'],
  ['GB2312', 'd6d0cec4', '中文'],
  ['Big5', 'a4a4a4e5', '中文'],
  ['ks_c_5601-1987', 'c7d1', '한'],
]

for (const [type, document] of Object.entries(documents)) {
  const v = 'é😀\uFFFD'
  t.test(type, (t) => {
    for (const [charset, hex, text] of LEGACY) {
      testReads(t, `${type}; Charset="${charset}"`, [[charset, Text, latin1(document(bytes(hex))), { v: text }]])
    }
    for (const charset of ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be']) {
      const [marked, bare] = [`\ufeff${document(v)}`, document(v)].map((text) => iconv.encode(text, charset))
      testReads(t, `${type}; charset=latin1`, [[`a ${charset} mark wins over the parameter`, Text, marked, { v }]])
      testReads(t, `${type}; charset=${charset.replace(/[lb]e$/, '')}`, [
        [`${charset} without a mark`, Text, bare, { v }],
      ])
      testReads(t, type, [[`${charset} with no word of it`, Text, bare, { v }]])
    }
    for (const charset of ['klingon', 'base64', 'utf-7', '__proto__', 'constructor']) {
      testRefusals(t, `${type}; charset=${charset}`, [
        [charset, Text, document(''), 'UNKNOWN_CHARSET', new RegExp(charset)],
      ])
    }
    for (const [charset, hex] of [
      ['UTF-8', 'eb'],
      ['UTF-8', 'eda080'],
      ['us-ascii', 'e9'],
      ['shift_jis', 'a0ff'],
    ]) {
      testRefusals(t, `${type}; charset=${charset}`, [
        [
          `${hex} in ${charset}`,
          Text,
          latin1(document(bytes(hex))),
          'INVALID_BYTES',
          new RegExp(`not valid ${charset}`),
        ],
      ])
    }
    const wide = (text) => Buffer.from(`\ufeff${document(text)}`, 'utf16le')
    testRefusals(t, type, [
      ['half a surrogate pair', Text, wide('\ud800'), 'INVALID_BYTES', /utf-16le/],
      ['half a UTF-16 unit', Text, wide('a').subarray(0, -1), 'INVALID_BYTES', /utf-16le/],
    ])
    t.end()
  })
}

const declared = (encoding, text) => `<?xml version="1.0" encoding='${encoding}'?><r><v>${text}</v></r>`
testReads(t, XML, [
  ['by the declaration', Text, latin1(declared('Windows-1252', '\x80')), { v: '€' }],
  ['UTF-8 that declares UTF-16', Text, declared('utf-16', 'é'), { v: 'é' }],
])
testReads(t, `${XML}; charset=utf-8`, [
  ['the parameter wins over the declaration', Text, declared('latin1', 'é'), { v: 'é' }],
])
testRefusals(t, XML, [['an unknown declared encoding', Text, declared('klingon', ''), 'UNKNOWN_CHARSET', /klingon/]])
testReads(t, `${FORM}; charset=shift_jis`, [['escapes in a legacy charset', Text, 'v=%95\\%8E%A6+', { v: '表示 ' }]])
testReads(t, FORM, [["a browser's _charset_ field", Text, '_charset_=windows-1252&v=%80', { v: '€' }]])
testRefusals(t, FORM, [['a Latin-1 escape sent as UTF-8', Text, 'v=Zo%EB', 'INVALID_BYTES', /^body\/v .*UTF-8/]])

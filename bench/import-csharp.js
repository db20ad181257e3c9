// The time to import a C# repository of 2,000 files: 1,700 data contracts with some logic, and 300 services.
import { execFileSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { printTable } from './measure.js'

const [TYPES, SERVICES] = [1700, 300]
const SCALARS = ['string', 'int', 'long?', 'decimal', 'DateTime', 'bool', 'Guid', 'byte[]']
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n')

const logic = (at) => `
    public int Count${at}(IEnumerable<string> words) {
      var total = 0;
      foreach (var word in words.Where(each => each.Length > ${at})) { if (word != "a") total += word.Length; }
      return total;
    }`

const type = (n) => `[DataContract] public class Type${n} ${n % 10 > 7 ? `: Type${n - 1}` : ''} {
    ${times(10, (at) => `/// <summary>A field.</summary>\n[DataMember] public ${SCALARS[(n + at) % 8]} Field${n}_${at} { get; set; }`)}
    [DataMember] public List<Type${n >> 1}> Others${n} { get; set; }
    ${times(12, logic)}
  }`

const service = (n) => `[ServiceContract] public interface IService${n} {
    ${times(5, (at) => `[OperationContract, WebInvoke(UriTemplate = "do${at}/{id}")] Type${n * 5 + at} Do${at}(string id, Type${n} given);`)}
  }`

const folder = 'build/bench-import-csharp'
rmSync(folder, { recursive: true, force: true })
mkdirSync(folder, { recursive: true })
let size = 0
for (let n = 0; n < TYPES + SERVICES; n++) {
  const text = `using System; using System.Collections.Generic;\nnamespace Large {\n${n < TYPES ? type(n) : service(n - TYPES)}\n}`
  size += text.length
  writeFileSync(`${folder}/File${n}.cs`, text)
}

const start = performance.now()
execFileSync(process.execPath, ['dist/plugins/cli.js', 'import', folder, '--out', `${folder}/large.ts`])
printTable(
  [`${TYPES + SERVICES} C# files of ${(size / 1e6).toFixed(1)} MB`, 'Seconds'],
  [['Import', ((performance.now() - start) / 1000).toFixed(2)]],
)

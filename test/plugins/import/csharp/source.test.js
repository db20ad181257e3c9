// Finding and reading C# files, and resolving their names.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import iconv from 'iconv-lite'
import t from 'tap'
import { csharp } from '../../../support/csharp.js'
import { attempt, command, folderWith, imported, testFailures } from '../../../support/importing.js'

const keysOf = ({ properties }) => Object.keys(properties)
const contract = (name, members = '') => `[DataContract] public class ${name} { ${members} }`
const short = (errors) => errors.map((line) => line.replace(/^warning: .*case-\w+\//, ''))

t.test('a file is read however it was saved', async (t) => {
  const text = csharp(
    `\r\n/// <summary>Größe &amp; <see cref="T:Mass"/></summary>\r\n${contract('Box', '[DataMember] int Höhe;')}\r\n`,
  )
  const results = []
  for (const [charset, addBOM] of [
    ['utf8'],
    ['utf8', true],
    ['utf16le', true],
    ['utf16be', true],
    ['utf16le'],
    ['cp1252'],
  ]) {
    const { text: module, errors } = await imported({ 'a.cs': iconv.encode(text, charset, { addBOM }) })
    results.push(module)
    t.match(short(errors), charset === 'cp1252' ? [/^a.cs:2: .*--charset/] : { length: 0 })
  }
  t.equal(new Set(results).size, 1)
  t.match(results[0], /\/\*\* Größe & Mass \*\/[^]*'Höhe'/)
  const russian = iconv.encode(csharp(contract('Box', '[DataMember] int Вес;')), 'cp1251')
  t.same(keysOf((await imported({ 'a.cs': russian }, ['--charset', 'windows-1251'])).module.Box), ['Вес'])
  const project = '<Project Sdk="x"><PropertyGroup><CodePage>1251</CodePage></PropertyGroup></Project>'
  t.same(keysOf((await imported({ 'a.csproj': project, 'a.cs': russian })).module.Box), ['Вес'])
})

t.test('directives', async (t) => {
  const source = `#define OWN
    ${csharp('')}
    #region it's "open
    #if A && !(B || false)
    [DataContract(Name = "First")] class Box {
    #elif OWN == true // a comment
    [DataContract(Name = "Second")] class Box {
      #if NEVER
      this is " no C#
      #endif
    #else
    class Box {
    #endif
      const string Text = @"
#if NEVER";
      [DataMember(Name = Text)] int a; }
    #endregion`
  const { module, errors } = await imported({ 'a.cs': source })
  t.match([module.Box.title, module.Box.properties.a.wireName], ['Second', '\n#if NEVER'])
  t.match(short(errors), [/^a.cs:5: an #if leaves this out/])
  t.equal((await imported({ 'a.cs': source }, ['--define', 'A'])).module.Box.title, 'First')
})

t.test('a project gives its files, its symbols and the projects that it refers to', async (t) => {
  const { module, errors } = await imported({
    'Web/Web.csproj': `<Project xmlns="urn:msbuild">
      <PropertyGroup Condition="'$(Configuration)' == 'Debug'"><DefineConstants>DEBUG</DefineConstants></PropertyGroup>
      <PropertyGroup Condition="'$(Configuration)' == 'Release'"><DefineConstants>TRACE;LIVE</DefineConstants></PropertyGroup>
      <ItemGroup><Compile Include="CODE\\a%20b.cs" /><Compile Include="..\\Shared\\**\\*.cs" /><Compile Include="gone.cs" />
      <ProjectReference Include="..\\Model\\Model.csproj" /></ItemGroup></Project>`,
    'Web/Code/a b.cs': csharp(
      `\n#if LIVE && !DEBUG\n${contract('Order', '[DataMember] Line Line; [DataMember] Old Old;')}\n#endif`,
    ),
    'Web/Unlisted.cs': csharp(contract('Unlisted')),
    'Shared/deep/s.cs': csharp(contract('Shared')),
    'Model/Model.csproj': '<Project Sdk="x"><ItemGroup><Compile Remove="Old/**" /></ItemGroup></Project>',
    'Model/Line.cs': csharp(contract('Line') + contract('Unused')),
    'Model/Old/Old.cs': csharp(contract('Old')),
    'Model/obj/Line.cs': 'class Line { int Stale; }',
  })
  t.same(Object.keys(module), ['Line', 'Order', 'Shared', 'services', 'settings'])
  t.match(short(errors), [/Web.csproj:4: gone.cs is not found/, /a b.cs:3: the type Old is not found/])
})

t.test('names are resolved as in C#', async (t) => {
  const at = (namespace) =>
    `namespace ${namespace} { public class Part { public int In${namespace.replace('.', '')}; } }`
  const folder = folderWith({
    'types/all.cs': `global using Global; ${['A', 'A.B', 'Used', 'Aliased'].map(at).join('')}
      namespace Global { public class Wide { public int InGlobal; } }
      public class Base { public class Inner { public int InBase; } public const string Start = "x"; }
      public static class Names { public const string Last = $"{Base.Start}{{" + nameof(A.B.Part) + "\\u0021"; }`,
    'main.cs': `using System.Runtime.Serialization; using Used; using Other = Aliased; using static Names;
      using Member = System.Runtime.Serialization.DataMemberAttribute;
      namespace A.B.C;
      [System.Runtime.Serialization.DataContractAttribute(Name = Last)] class Main : Base {
        [Member] Part near; [DataMember] global::A.Part far; [DataMember] B.Part relative; [DataMember] Other.Part aliased;
        [DataMember] Inner inherited; [DataMember] Wide wide; [DataMember] System.Nullable<System.Int32> @int; }`,
  })
  const out = join(folder, 'out.js')
  const { errors } = await command('import', join(folder, 'main.cs'), '--source', join(folder, 'types'), '--out', out)
  const module = await import(pathToFileURL(out))
  const { title, properties } = module.Main
  t.strictSame([title, errors], ['x{Part!', []])
  t.same(
    Object.values(properties).map(({ anyOf: [type] }) => type.format ?? keysOf(type)[0]),
    ['InAB', 'InA', 'InAB', 'InAliased', 'InBase', 'InGlobal', 'int32'],
  )
})

t.test('source that cannot be right gives warnings, and the rest', async (t) => {
  const { module, errors } = await imported({
    'a.cs': csharp(`
      [DataContract] class Ring : Ring { [DataMember(Name = A)] int kept; const string A = B, B = A; }
      [DataContract] class Deep<T> { [DataMember] Deep<List<T>> next; }
      class Own : List<Own> {}
      [DataContract] enum Huge : ulong { Small, Large = 1UL << 60 }
      [DataContract] class Uses : Missing { [DataMember] Deep<int> deep; [DataMember] Own own; [DataMember] int[,] grid; }
      [DataContract] class Broken { [DataMember] int first; int ) ; [DataMember] int last; }`),
  })
  t.same([keysOf(module.Ring), keysOf(module.Broken), module.Huge.enum], [['kept'], ['first', 'last'], ['Small']])
  const wanted = [
    /:7: this is not understood/,
    /:2: Name of \[DataMember\]/,
    /:5: Huge.Large is left out/,
    /:6: the base Missing/,
    /:6: the type Own/,
    /:6: the type \[,\]/,
    /:3: the type Deep/,
  ]
  for (const pattern of wanted) t.match(errors.join('\n'), pattern)
})

t.test('text from the source stays text', async (t) => {
  const evil = "'`${process.exit()}\\\\*/\\u2028"
  const { module } = await imported({
    'a.cs': csharp(`/// */ process.exit() /*
      [DataContract(Name = "${evil}", Namespace = "${evil}")] class services { [DataMember(Name = "${evil}")] int __proto__; }`),
  })
  const text = "'`${process.exit()}\\*/\u2028"
  t.match(module.Services, { title: text, xml: { namespace: text } })
  t.same(keysOf(module.Services), ['__proto__'])
})

t.test('a failure leaves the output whole', async (t) => {
  const { out, folder } = await attempt({ 'a.cs': csharp(contract('Box')) })
  const before = readFileSync(out, 'utf8')
  writeFileSync(join(folder, 'a.cs'), '// nothing')
  t.match(await command('import', folder, '--out', out), { status: 1, errors: [/has no service and no public type/] })
  t.equal(readFileSync(out, 'utf8'), before)
})

t.test('without the grammar, the command says what to install', async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'formats-'))
  t.teardown(() => rmSync(folder, { recursive: true }))
  for (const name of ['dist', 'package.json']) cpSync(name, join(folder, name), { recursive: true })
  cpSync('node_modules/@fastify/error', join(folder, 'node_modules/@fastify/error'), { recursive: true })
  symlinkSync(resolve('node_modules/ajv-formats'), join(folder, 'node_modules/ajv-formats'))
  writeFileSync(join(folder, 'a.cs'), 'public class A {}')
  const { status, stderr } = spawnSync(process.execPath, ['dist/plugins/cli.js', 'import', 'a.cs', '--out', 'a.js'], {
    cwd: folder,
    encoding: 'utf8',
    env: {},
  })
  t.equal(status, 1)
  t.match(stderr, /^error: .*\n +npm install .*web-tree-sitter@.* tree-sitter-c-sharp@/)
})

testFailures(t, [
  ['a source that is not there', { 'a.cs': '' }, /cannot read nowhere/, ['--source', 'nowhere']],
  ['an unknown charset', { 'a.cs': '' }, /--charset does not know/, ['--charset', 'klingon']],
  ['an unknown operation', { 'a.cs': '' }, /no operation Go/, ['--operations', 'Go']],
  ['options of C# for a schema', '<a/>', /only for C#/, ['--define', 'A']],
])

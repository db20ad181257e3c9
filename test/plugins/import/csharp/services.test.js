// Services from C#, called as their old clients call them.
import t from 'tap'
import { JSON_TYPE, XML, get, post } from '../../../support/app.js'
import { csharp, served } from '../../../support/csharp.js'
import { imported } from '../../../support/importing.js'

const envelope = (body, header = '') =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Header>${header}</s:Header><s:Body>${body}</s:Body></s:Envelope>`

async function soap(app, url, soapaction, ...parts) {
  const { body } = await app.inject({
    method: 'POST',
    url,
    headers: { 'content-type': 'text/xml', soapaction },
    payload: envelope(...parts),
  })
  return /<s:Body>(.*)<\/s:Body>/s.exec(body)?.[1].replace(/ xmlns:i="[^"]*"/g, '') ?? body
}

const config = (model) => `<configuration><system.serviceModel>${model}</system.serviceModel></configuration>`
const ECHO = csharp(`namespace Shop {
  [ServiceContract] public interface IEcho { [OperationContract] string Say(string word); }
  public class Echo : IEcho { public string Say(string word) { return word; } } }`)

t.test('methods of every kind', async (t) => {
  const { module, errors, text } = await imported({
    'a.cs': csharp(`using System.Threading.Tasks;
      [ServiceContract(Namespace = "urn:base")] interface IStore<T> { [OperationContract] T Load(int id); }
      public struct Spot { public int X; }
      [ServiceContract(Name = "Desk", Namespace = "")] interface IDesk : IStore<Spot> {
        /// <summary>Divides.</summary> <param name="by">Not zero.</param>
        [OperationContract] [return: MessageParameter(Name = "whole")] int Divide([MessageParameter(Name = "n")] int a, int by, out int rest, ref string log);
        [OperationContract(AsyncPattern = true, Action = "urn:count")] IAsyncResult BeginCount(string word, AsyncCallback done, object state);
        long EndCount(IAsyncResult result);
        [OperationContract(Action = "urn:count")] Task<long> CountAsync(string word);
        [OperationContract(IsOneWay = true)] Task TellAsync(params string[] words);
        [OperationContract, FaultContract(typeof(Spot)), FaultContract(typeof(string), Name = "Why")] void Fail();
        void NoOperation();
      }`),
  })
  t.strictSame(errors, [])
  t.same(Object.keys(module.services.IDesk.operations), ['Divide', 'Count', 'Tell', 'Fail', 'Load'])
  t.match(text, /Divides\.[^]*Not zero\./)
  const app = await served(module, 'IDesk', {
    Divide: ({ a, by, log }) => ({ whole: Math.trunc(a / by), rest: a % by, log: `${log}!` }),
    Count: ({ word }) => BigInt(word.length),
    Load: ({ id }) => ({ X: id }),
    Fail: (_input, _request, _reply, fail) => fail('Why', 'no'),
  })
  const call = (...given) => soap(app, '/IDesk.svc', ...given)
  t.equal(
    await call('urn:Desk/Divide', '<Divide><n>7</n><by>2</by><log>a</log></Divide>'),
    '<DivideResponse><whole>3</whole><rest>1</rest><log>a!</log></DivideResponse>',
  )
  t.match(await call('urn:count', '<Count><word>abc</word></Count>'), '<CountResult>3<')
  t.match(
    await call('urn:base/IStoreOf_Spot/Load', '<Load xmlns="urn:base"/>'),
    /^<LoadResponse xmlns="urn:base".*X>0</,
  )
  t.equal(await call('urn:Desk/Tell', '<Tell/>'), '')
  t.match(await call('urn:Desk/Fail', '<Fail/>'), '<detail><Why>no</Why>')
})

t.test('web operations', async (t) => {
  const { module, errors } = await imported({
    'a.cs': csharp(`using System.Net;
      [DataContract] public enum State { [EnumMember(Value = "on-hold")] Held = 5 }
      [DataContract] public class Row { [DataMember(EmitDefaultValue = false)] public int N; [DataMember(EmitDefaultValue = false)] public string S; [DataMember] public char C; }
      [ServiceContract] public class Desk {
        [WebGet(ResponseFormat = WebMessageFormat.Json)] public Row Find(State state) { throw new WebFaultException<string>("no", HttpStatusCode.NotFound); }
        [WebInvoke(Method = WebRequestMethods.Http.Put, UriTemplate = "files/{*name}")] public Stream Save(string name, Stream file) { return file; }
        [OperationContract] public int Plain(int n) { return n; }
        [WebInvoke(BodyStyle = WebMessageBodyStyle.Wrapped, ResponseFormat = WebMessageFormat.Json)] public bool Try(string key, out int value) { value = 0; return true; }
      }`),
  })
  t.strictSame(errors, [])
  let isFound = true
  const app = await served(module, 'Desk', {
    Find: ({ state }, _request, _reply, fail) => (isFound ? { N: 0, S: null, C: state[0] } : fail('NotFound', 'no')),
    Save: ({ file }) => file,
    Plain: ({ n }) => n + 1,
    Try: () => ({ TryResult: true, value: 2 }),
  })
  t.equal((await app.inject('/find?state=held')).body, '{"C":"o"}')
  isFound = false
  t.match(await app.inject('/find?state=5'), { statusCode: 404, body: '"no"' })
  t.equal(
    (await app.inject({ method: 'PUT', url: '/files/a/b', headers: { 'content-type': XML }, payload: '<' })).body,
    '<',
  )
  t.equal(
    (await post(app, '/Plain', JSON_TYPE, '1', JSON_TYPE)).body,
    '<int xmlns="http://schemas.microsoft.com/2003/10/Serialization/">2</int>',
  )
  t.equal((await post(app, '/Try', JSON_TYPE, '{}')).body, '{"TryResult":true,"value":2}')
})

t.test('what WCF would refuse is a warning, and the service starts', async (t) => {
  const { module, errors } = await imported({
    'a.cs': csharp(`[ServiceContract] interface IOdd {
      [WebInvoke] void Two(int a, int b);
      [WebGet(UriTemplate = "x/{a}")] void Lacks(string a, int b);
      [WebGet(UriTemplate = "X/{other}?c={c}")] void Same(string other, int c);
      [WebGet(UriTemplate = Elsewhere.Path)] void Unknown();
      [WebGet(UriTemplate = "y/{a}?ids={ids}")] void Unbound(int[] ids);
      [WebGet(UriTemplate = "z/{")] void Bad();
      [WebInvoke] void Two(string a);
    }`),
  })
  t.same(errors.map((line) => Number(/a.cs:(\d+)/.exec(line)[1])).sort(), [2, 3, 4, 5, 5, 6, 6, 7, 8])
  t.same(Object.keys(module.services.IOdd.operations), ['Two', 'Lacks', 'Unbound'])
  t.equal((await (await served(module, 'IOdd', () => {})).inject('/x/1?b=2')).statusCode, 200)
})

t.test('web.config and .svc give the address and the settings', async (t) => {
  const { module, errors } = await imported({
    'Shop.csproj': '<Project Sdk="x"/>',
    'Echo.cs': ECHO,
    'Api/Echo.svc': '<%@ ServiceHost Language="C#" Service="Shop.Echo, Shop" %>',
    'Web.config': config(`<services configSource="Config\\services.xml"/>
      <bindings><webHttpBinding><binding name="open" crossDomainScriptAccessEnabled="true"/></webHttpBinding></bindings>
      <behaviors><endpointBehaviors><behavior name="web">
      <webHttp automaticFormatSelectionEnabled="True" defaultOutgoingResponseFormat="Json" defaultBodyStyle="Wrapped"/></behavior></endpointBehaviors></behaviors>`),
    'config/services.xml': `<services><service name="Shop.Echo">
      <endpoint address="json" binding="webHttpBinding" bindingConfiguration="open" behaviorConfiguration="web" contract="Shop.IEcho"/>
      <endpoint address="soap" binding="basicHttpBinding" contract="Shop.IEcho"/>
      <endpoint binding="netNamedPipeBinding" contract="Shop.IEcho"/>
      <endpoint address="mex" binding="mexHttpBinding" contract="IMetadataExchange"/></service></services>`,
  })
  t.match(errors, [/services.xml:4: the netNamedPipeBinding endpoint is not imported/])
  const app = await served(module, 'IEcho', ({ word }) => word)
  const say = async (query, accept) =>
    (await post(app, `/Api/Echo.svc/json/Say${query}`, JSON_TYPE, '{"word":"a"}', accept)).body
  t.equal(await say('?callback=f', '*/*'), 'f({"SayResult":"a"});')
  t.match(await say('', XML), /^<SayResponse/)
  t.match(
    await soap(
      app,
      '/Api/Echo.svc/soap',
      'http://tempuri.org/IEcho/Say',
      '<Say xmlns="http://tempuri.org/"><word>b</word></Say>',
    ),
    '<SayResult>b<',
  )
})

for (const [name, files, expected] of [
  [
    'a script factory',
    {
      'a.svc':
        '<%@ ServiceHost Service="Shop.Echo" Factory="System.ServiceModel.Activation.WebScriptServiceHostFactory" %>',
    },
    { prefix: '/a.svc', script: 'wcf' },
  ],
  [
    'an activation',
    {
      'web.config': config(
        '<serviceHostingEnvironment><serviceActivations><add relativeAddress="~/b.svc" service="Shop.Echo"/></serviceActivations></serviceHostingEnvironment>',
      ),
    },
    { soap: '/b.svc' },
  ],
  [
    'a route',
    {
      'Global.cs':
        'namespace Shop { class G { void Start() { Add(new ServiceRoute("v1", new WebServiceHostFactory(), typeof(Echo))); } } }',
    },
    { prefix: '/v1' },
  ],
  [
    'a standard endpoint',
    {
      'App.config':
        config(`<services><service name="Shop.Echo"><endpoint address="http://127.0.0.1:1/c/" kind="webHttpEndpoint" contract="Shop.IEcho"/></service></services>
      <standardEndpoints><webHttpEndpoint><standardEndpoint crossDomainScriptAccessEnabled="true"/></webHttpEndpoint></standardEndpoints>`),
    },
    { prefix: '/c', jsonp: true },
  ],
]) {
  t.test(`the host is ${name}`, async (t) => {
    const { hosts, services } = (await imported({ 'a.csproj': '<Project Sdk="x"/>', 'a.cs': ECHO, ...files })).module
    t.strictSame(hosts.IEcho, { contract: services.IEcho, ...expected })
  })
}

t.test('ASMX, for SOAP and for scripts', async (t) => {
  const { module, errors } = await imported({
    'Pets.asmx.cs': csharp(`namespace Zoo {
      public class Pet { public string Name { get; set; } [XmlAttribute("age")] public int Age; }
      public class Key : SoapHeader { public string Value; }
      [WebService(Namespace = "urn:zoo"), ScriptService] public class Pets : WebService {
        public Key Given;
        [WebMethod(MessageName = "All"), SoapHeader("Given")] public List<Pet> List(int age) { return null; }
        [WebMethod, ScriptMethod(UseHttpGet = true)] public string Hello(string name) { return name; } } }`),
  })
  t.strictSame(errors, [])
  const app = await served(module, 'Pets', {
    All: ({ age }, request) => [{ Name: request.soap?.headers.Key.Value ?? null, Age: age }],
    Hello: ({ name }) => name,
  })
  t.equal(
    (await post(app, '/Pets.asmx/All', JSON_TYPE, '{age: 2}')).body,
    '{"d":[{"__type":"Zoo.Pet","Age":2,"Name":null}]}',
  )
  t.equal((await get(app, '/Pets.asmx/Hello?name="a"')).body, '{"d":"a"}')
  t.match(
    await soap(
      app,
      '/Pets.asmx',
      'urn:zoo/All',
      '<All xmlns="urn:zoo"><age>3</age></All>',
      '<Key xmlns="urn:zoo"><Value>k</Value></Key>',
    ),
    '<AllResult><Pet age="3"><Name>k</Name></Pet></AllResult>',
  )
})

t.test('message contracts', async (t) => {
  const { module, errors } = await imported({
    'a.cs': csharp(`
      [MessageContract(WrapperName = "Ask", WrapperNamespace = "urn:m")] class Question { [MessageHeader] public string Token; [MessageBodyMember(Name = "q")] public int Number; }
      [MessageContract] class Answer { [MessageBodyMember] public int B; [MessageBodyMember] public int A; }
      [ServiceContract] interface IQuiz { [OperationContract] Answer Go(Question question); }`),
  })
  t.strictSame(errors, [])
  const app = await served(module, 'IQuiz', ({ Number }, { soap }) => ({ A: Number, B: soap.headers.Token.length }))
  t.equal(
    await soap(
      app,
      '/IQuiz.svc',
      'http://tempuri.org/IQuiz/Go',
      '<Ask xmlns="urn:m"><q>1</q></Ask>',
      '<Token xmlns="http://tempuri.org/">ab</Token>',
    ),
    '<Answer xmlns="http://tempuri.org/"><A>1</A><B>2</B></Answer>',
  )
})

t.test('--operations takes only the types that they need', async (t) => {
  const source = csharp(
    '[DataContract] class A {} [DataContract] class B {} [ServiceContract] interface I { [WebGet] A One(); [OperationContract] B Two(); }',
  )
  const { module } = await imported({ 'a.cs': source }, ['--operations', 'Two'])
  t.same(Object.keys(module), ['B', 'hosts', 'services', 'settings'])
  t.match(module.services.I.operations, { Two: { method: 'POST', uriTemplate: 'Two' } })
})

t.test('callbacks take their names from the contract that declares them', async (t) => {
  const { module, errors } = await imported({
    'Desk.cs': csharp(`
      interface IEvents { [OperationContract(IsOneWay = true)] void Changed(string v); }
      interface IMoreEvents : IEvents { [OperationContract] int Ask(string v); }
      [ServiceContract(Namespace = "urn:base", CallbackContract = typeof(IEvents))] interface IBase { [OperationContract] void A(); }
      [ServiceContract(Namespace = "urn:desk", CallbackContract = typeof(IMoreEvents))] interface IDesk : IBase { [OperationContract] void B(); }
      class Desk : IDesk { public void A() {} public void B() {} }
      [ServiceContract(CallbackContract = typeof(IGone))] interface ILost { [OperationContract] void C(); }
      [ServiceContract] interface ICart { [OperationContract] void D(); }
      [ServiceBehavior(InstanceContextMode = InstanceContextMode.PerSession)] class Cart : ICart { public void D() {} }`),
  })
  const { callbacks } = module.services.IDesk
  t.strictSame(Object.keys(callbacks), ['Changed', 'Ask'])
  t.match(callbacks.Changed.soap, {
    oneWay: true,
    action: 'urn:base/IBase/Changed',
    request: { namespace: 'urn:base' },
  })
  t.equal(callbacks.Ask.soap, undefined)
  t.strictSame(
    ['IDesk', 'ILost', 'ICart'].map((name) => module.hosts[name].session),
    [{}, undefined, {}],
  )
  t.match(errors.join(), /the callback contract IGone is not found/)
})

t.test('an untyped Message takes any body', async (t) => {
  const { module, errors } = await imported({
    'Relay.cs': csharp(`using System.ServiceModel.Channels;
      [ServiceContract] interface IRelay { [OperationContract(Action = "*", ReplyAction = "*")] Message Pass(Message request); }`),
  })
  const app = await served(module, 'IRelay', (input) => input)
  t.strictSame(
    [errors, await soap(app, '/IRelay.svc', 'urn:any', '<a xmlns="urn:a">1</a>')],
    [[], '<a xmlns="urn:a">1</a>'],
  )
})

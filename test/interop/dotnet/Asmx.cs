// Calls the service at a URL as an ASMX web reference does, in SOAP 1.1 and then 1.2.
using System;
using System.Web.Services;
using System.Web.Services.Protocols;
using System.Xml.Serialization;

[XmlType(Namespace = "http://tempuri.org/"), XmlRoot(Namespace = "http://tempuri.org/")]
public class Account : SoapHeader { public string User; public int Calls; }

[XmlType(Namespace = "http://tempuri.org/")]
public class Person { public string Name; public string Title; }

[WebServiceBinding(Name = "PeopleSoap", Namespace = "http://tempuri.org/")]
public class People : SoapHttpClientProtocol {
  public Account Account;

  [SoapDocumentMethod("http://tempuri.org/Greet"), SoapHeader("Account", Direction = SoapHeaderDirection.InOut)]
  public string Greet(string name, string title) { return (string)Invoke("Greet", new object[] { name, title })[0]; }

  [SoapDocumentMethod("http://tempuri.org/Look")]
  public Person[] Look(string[] names) { return (Person[])Invoke("Look", new object[] { names })[0]; }

  static void Main(string[] args) {
    foreach (var version in new[] { SoapProtocolVersion.Soap11, SoapProtocolVersion.Soap12 }) {
      var people = new People { Url = args[0], SoapVersion = version };
      people.Account = new Account { User = "ann", MustUnderstand = true };
      Console.WriteLine(people.Greet("Bo", "Dr"));
      Console.WriteLine(people.Greet("Bo", null));
      Console.WriteLine(people.Greet(null, null) ?? "null");
      Console.WriteLine(people.Account.Calls);
      foreach (var person in people.Look(new[] { "a&b", null })) Console.WriteLine((person.Name ?? "null") + "|" + (person.Title ?? "null"));
      Console.WriteLine(people.Look(new string[0]).Length);
      try {
        people.Look(null);
      } catch (SoapException fault) {
        Console.WriteLine(fault.Code.Name + "|" + fault.Message);
      }
    }
  }
}

// A WCF web service. `host <address>` serves it, and `call <address>` calls a copy and prints what it gets.
// Mono's channel cannot write JSON or a wrapper, so every body that the client sends is bare XML.
using System;
using System.Collections.Generic;
using System.IO;
using System.Net;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Web;
using System.Text;

namespace Store {
  public enum Size { Small = 0, Large = 5 }

  [DataContract] public class Item {
    [DataMember] public int Id;
    [DataMember] public string Name;
    [DataMember] public bool On;
  }

  [ServiceContract] public interface IStore {
    [OperationContract, WebGet(UriTemplate = "items/{id}", ResponseFormat = WebMessageFormat.Json)]
    Item Find(string id);
    [OperationContract, WebGet(UriTemplate = "items/newest")]
    Item Newest();
    [OperationContract, WebGet(UriTemplate = "files/{name}.{extension}", ResponseFormat = WebMessageFormat.Json)]
    string Named(string name, string extension);
    [OperationContract, WebGet(UriTemplate = "tree/{*path}", ResponseFormat = WebMessageFormat.Json)]
    string Tree(string path);
    [OperationContract, WebGet(UriTemplate = "page/{number=1}", ResponseFormat = WebMessageFormat.Json)]
    string Page(string number);
    [OperationContract, WebGet(UriTemplate = "folder/", ResponseFormat = WebMessageFormat.Json)]
    string Folder();
    [OperationContract, WebGet(UriTemplate = "tell?n={count}&on={on}&text={text}&big={big}", ResponseFormat = WebMessageFormat.Json)]
    string Tell(int count, bool on, string text, long big);
    [OperationContract, WebGet(UriTemplate = "size?is={size}", ResponseFormat = WebMessageFormat.Json)]
    Size Sized(Size size);
    [OperationContract, WebInvoke(UriTemplate = "bare", ResponseFormat = WebMessageFormat.Json)]
    Item Bare(Item item);
    [OperationContract, WebInvoke(Method = "PUT", UriTemplate = "xml")]
    Item Xml(Item item);
    [OperationContract, WebInvoke(UriTemplate = "wrapped?add={add}", BodyStyle = WebMessageBodyStyle.Wrapped, ResponseFormat = WebMessageFormat.Json)]
    Item Wrapped(Item item, int add);
    [OperationContract, WebInvoke(UriTemplate = "wrapped-xml?add={add}", BodyStyle = WebMessageBodyStyle.Wrapped)]
    Item WrappedXml(Item item, int add);
    [OperationContract, WebInvoke(UriTemplate = "request?add={add}", BodyStyle = WebMessageBodyStyle.WrappedRequest, ResponseFormat = WebMessageFormat.Json)]
    Item Request(Item item, int add);
    [OperationContract, WebGet(UriTemplate = "response", BodyStyle = WebMessageBodyStyle.WrappedResponse, ResponseFormat = WebMessageFormat.Json)]
    List<int> Response();
    [OperationContract, WebGet(UriTemplate = "response-xml", BodyStyle = WebMessageBodyStyle.WrappedResponse)]
    Item ResponseXml();
    [OperationContract, WebInvoke(Method = "DELETE", UriTemplate = "items/{id}")]
    void Remove(string id);
    [OperationContract, WebInvoke(UriTemplate = "copy")]
    Stream Copy(Stream file);
    [OperationContract, WebGet(UriTemplate = "fail/{how}", ResponseFormat = WebMessageFormat.Json)]
    Item Fail(string how);
  }

  public class Service : IStore {
    static Item Added(Item item, int add) { item.Id += add; return item; }
    public Item Find(string id) { return id == "none" ? null : new Item { Id = 1, Name = id }; }
    public Item Newest() { return new Item { Id = 2, Name = "new", On = true }; }
    public string Named(string name, string extension) { return name + "|" + extension; }
    public string Tree(string path) { return path; }
    public string Page(string number) { return number; }
    public string Folder() { return "folder"; }
    public string Tell(int count, bool on, string text, long big) { return count + "|" + (on ? "on" : "off") + "|" + (text ?? "null") + "|" + big; }
    public Size Sized(Size size) { return size; }
    public Item Bare(Item item) { return item; }
    public Item Xml(Item item) { return item; }
    public Item Wrapped(Item item, int add) { return Added(item, add); }
    public Item WrappedXml(Item item, int add) { return Added(item, add); }
    public Item Request(Item item, int add) { return Added(item, add); }
    public List<int> Response() { return new List<int> { 1, 2 }; }
    public Item ResponseXml() { return Newest(); }
    public void Remove(string id) {}
    public Stream Copy(Stream file) {
      var copy = new MemoryStream();
      file.CopyTo(copy);
      copy.Position = 0;
      return copy;
    }
    public Item Fail(string how) {
      if (how == "thrown") throw new Exception("secret");
      // Mono has no WebFaultException. This gives the same reply.
      WebOperationContext.Current.OutgoingResponse.StatusCode = how == "detail" ? HttpStatusCode.Gone : HttpStatusCode.Conflict;
      return how == "detail" ? Newest() : null;
    }
  }

  static class Program {
    static void Print(Item item) { Console.WriteLine(item.Id + "|" + item.Name + "|" + item.On); }

    static void Main(string[] given) {
      var address = new Uri(given[1]);
      if (given[0] == "host") {
        AppDomain.CurrentDomain.UnhandledException += (sender, error) => System.Diagnostics.Process.GetCurrentProcess().Kill();
        var host = new WebServiceHost(typeof(Service), address);
        host.AddServiceEndpoint(typeof(IStore), new WebHttpBinding(), "");
        host.Open();
        Console.WriteLine("open");
        Console.ReadLine();
        return;
      }
      var store = new WebChannelFactory<IStore>(new WebHttpBinding(), address).CreateChannel();
      var item = new Item { Id = 1, Name = "\u00e9 <&>", On = true };
      Console.OutputEncoding = new UTF8Encoding(false);
      Print(store.Find("a b"));
      Print(store.Newest());
      Console.WriteLine(store.Tell(3, true, "x", 9007199254740993));
      Print(store.Bare(item));
      Print(store.Xml(item));
      Print(store.ResponseXml());
      Console.WriteLine(string.Join(",", store.Response()));
    }
  }
}

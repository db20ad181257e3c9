// `client URL` calls the contracts of test/support/shapes.js through WCF channels. `host URL` serves them until its input ends.
using System;
using System.Linq;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.Threading;

namespace Shapes {
  [DataContract] public class Item { [DataMember] public string Id; [DataMember] public int Count; }
  [DataContract] public class Session { [DataMember] public string User; [DataMember] public int Step; }
  [DataContract] public class Missing { [DataMember] public string Id; }
  [Flags] public enum Rights { Read = 1, Write = 2, Delete = 4 }

  [MessageContract(WrapperName = "Order", WrapperNamespace = "urn:shapes:messages")] public class Order {
    [MessageHeader(MustUnderstand = true)] public Session Session;
    [MessageBodyMember(Namespace = "urn:shapes:messages")] public Item Item;
    [MessageBodyMember(Namespace = "urn:shapes:messages")] public string Note;
  }

  [MessageContract(WrapperName = "Receipt", WrapperNamespace = "urn:shapes:messages")] public class Receipt {
    [MessageHeader] public Session Session;
    [MessageBodyMember(Namespace = "urn:shapes:messages")] public int Number;
    [MessageBodyMember(Namespace = "urn:shapes:messages")] public string Summary;
  }

  [MessageContract(IsWrapped = false)] public class Enquiry {
    [MessageHeader] public string Tenant;
    [MessageBodyMember(Order = 1)] public Item Wanted;
    [MessageBodyMember(Order = 2)] public string Currency;
  }

  [MessageContract(IsWrapped = false)] public class Offer {
    [MessageHeader] public string Trace;
    [MessageBodyMember(Order = 1)] public Item Offered;
    [MessageBodyMember(Order = 2)] public string Price;
  }

  [ServiceContract(Name = "Orders", Namespace = "urn:shapes")] public interface IOrders {
    [OperationContract(Action = "urn:custom:ping", ReplyAction = "urn:custom:pong")] string Ping(string text);
    [OperationContract] int Divide(int a, int b, out int rest);
    [OperationContract] void Swap(ref string left, ref string right);
    [OperationContract] [return: MessageParameter(Name = "total")] int Sum([MessageParameter(Name = "numbers")] int[] values);
    [OperationContract] Receipt Place(Order order);
    [OperationContract] Offer Quote(Enquiry enquiry);
    [OperationContract(IsOneWay = true)] void Notify(string text);
    [OperationContract] string LastNotice();
    [OperationContract] Rights Toggle(Rights rights);
    [OperationContract, FaultContract(typeof(Missing))] Item Find(string id);
  }

  [ServiceContract(Name = "Stock", Namespace = "urn:shapes:stock")] public interface IStock {
    [OperationContract] int Count(string id);
  }

  public class Host : IOrders, IStock {
    static volatile string notice;

    public string Ping(string text) { return text == null ? null : "pong " + text; }
    public int Divide(int a, int b, out int rest) { rest = a % b; return a / b; }
    public void Swap(ref string left, ref string right) { var first = left; left = right; right = first; }
    public int Sum(int[] values) { return values.Sum(); }
    public void Notify(string text) { notice = text; }
    public string LastNotice() { return notice; }
    public Rights Toggle(Rights rights) { return rights ^ (Rights.Read | Rights.Write | Rights.Delete); }
    public int Count(string id) { return id.Length; }

    public Receipt Place(Order order) {
      return new Receipt {
        Session = new Session { User = order.Session.User, Step = order.Session.Step + 1 },
        Number = order.Item.Count * 100,
        Summary = order.Item.Id + " for " + order.Session.User + ", " + order.Note,
      };
    }

    public Offer Quote(Enquiry enquiry) {
      var offered = new Item { Id = enquiry.Wanted.Id, Count = enquiry.Wanted.Count - 1 };
      return new Offer { Trace = "seen " + enquiry.Tenant, Offered = offered, Price = "5 " + enquiry.Currency };
    }

    public Item Find(string id) {
      if (id == "gone") throw new FaultException<Missing>(new Missing { Id = id }, "there is no item " + id);
      return new Item { Id = id, Count = id.Length };
    }
  }

  static class Program {
    static void Print(params object[] parts) {
      Console.WriteLine(string.Join("|", parts.Select(part => part ?? "null")));
    }

    static void Call(Binding binding, string url) {
      var orders = new ChannelFactory<IOrders>(binding, new EndpointAddress(url)).CreateChannel();
      Print("action", orders.Ping("<&>"), orders.Ping(null));

      int rest;
      Print("out", orders.Divide(17, 5, out rest), rest);
      string left = "l", right = "r";
      orders.Swap(ref left, ref right);
      Print("ref", left, right);
      Print("renamed", orders.Sum(new[] { 1, 2, 3 }), orders.Sum(new int[0]));

      var item = new Item { Id = "nail", Count = 3 };
      var receipt = orders.Place(new Order { Session = new Session { User = "ann", Step = 1 }, Item = item, Note = "soon" });
      Print("wrapped", receipt.Session.User, receipt.Session.Step, receipt.Number, receipt.Summary);
      var offer = orders.Quote(new Enquiry { Tenant = "north", Wanted = item, Currency = "EUR" });
      Print("bare", offer.Trace, offer.Offered.Id, offer.Offered.Count, offer.Price);

      // The call returns before its handler has run.
      orders.Notify("hello");
      for (var tries = 0; tries < 100 && orders.LastNotice() == null; tries++) Thread.Sleep(50);
      Print("one-way", orders.LastNotice());

      Print("flags", orders.Toggle(Rights.Write), orders.Toggle(0), orders.Toggle((Rights)7));
      try {
        orders.Find("gone");
      } catch (FaultException<Missing> fault) {
        // Mono's host calls the code Sender even in SOAP 1.1, where its name is Client.
        Print("fault", fault.Detail.Id, fault.Message, fault.Code.Name == "Sender" ? "Client" : fault.Code.Name);
      }
      foreach (var id in new[] { "", new string('x', 150) }) {
        var found = orders.Find(id);
        Print("id", found.Id == id, found.Count);
      }

      var stock = new ChannelFactory<IStock>(binding, new EndpointAddress(url)).CreateChannel();
      Print("second contract", stock.Count("nail"));
    }

    static void Main(string[] args) {
      var binding = new BasicHttpBinding();
      if (args[0] == "client") Call(binding, args[1]);
      else {
        var host = new ServiceHost(typeof(Host));
        host.AddServiceEndpoint(typeof(IOrders), binding, args[1]);
        host.AddServiceEndpoint(typeof(IStock), binding, args[1]);
        host.Open();
        Console.WriteLine("ready");
        Console.ReadLine();
      }
      Environment.Exit(0);
    }
  }
}

// `client` calls the contract of bindings.test.js, and `host` serves it until its input ends. A binding's name and an address follow.
using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Channels;
using System.Threading;

namespace Bindings {
  public enum Stage { Open, Shipped }
  [DataContract] public class Line { [DataMember] public int Count; [DataMember] public string Sku; }
  [DataContract] public class Missing { [DataMember] public long Number; }

  [DataContract] public class Order {
    [DataMember] public Guid Key;
    [DataMember] public List<Line> Lines;
    [DataMember] public string Name;
    [DataMember] public string Note;
    [DataMember] public long Number;
    [DataMember] public DateTime Placed;
    [DataMember] public byte[] Seal;
    [DataMember] public int[] Sizes;
    [DataMember] public Stage Stage;
    [DataMember] public decimal Total;
    [DataMember] public TimeSpan Wait;
    [DataMember] public double Weight;
  }

  [MessageContract] public class Stamp { [MessageHeader] public string Clerk; [MessageBodyMember] public string Label; }
  [MessageContract] public class StampResponse { [MessageHeader] public string Trace; [MessageBodyMember] public string StampResult; }

  [ServiceContract(Name = "Depot", Namespace = "urn:depot")] public interface IDepot {
    [OperationContract] Order Ship(Order order);
    [OperationContract, FaultContract(typeof(Missing))] int Cancel(long number);
    [OperationContract] StampResponse Stamp(Stamp request);
    [OperationContract(IsOneWay = true)] void Notify(string text);
    [OperationContract] string LastNotice();
  }

  public class Host : IDepot {
    static volatile string notice;

    public Order Ship(Order order) { order.Stage = Stage.Shipped; return order; }
    public int Cancel(long number) { throw new FaultException<Missing>(new Missing { Number = number }, "there is no order " + number); }
    public StampResponse Stamp(Stamp request) { return new StampResponse { Trace = "seen " + request.Clerk, StampResult = request.Label + "!" }; }
    public void Notify(string text) { notice = text; }
    public string LastNotice() { return notice; }
  }

  static class Program {
    static void Print(params object[] parts) {
      Console.WriteLine(string.Join("|", parts.Select(part => part ?? "null")));
    }

    static Binding BindingOf(string name) {
      Binding binding;
      if (name == "tcp") binding = new NetTcpBinding(SecurityMode.None);
      else if (name == "streamed") binding = new NetTcpBinding(SecurityMode.None) { TransferMode = TransferMode.Streamed };
      else if (name == "binary") binding = new CustomBinding(new BinaryMessageEncodingBindingElement(), new HttpTransportBindingElement());
      else binding = new WSHttpBinding(SecurityMode.None);
      binding.OpenTimeout = binding.SendTimeout = binding.CloseTimeout = TimeSpan.FromSeconds(5);
      return binding;
    }

    static void Ship(IDepot depot) {
      var order = depot.Ship(new Order {
        Key = new Guid("0f8fad5b-d9cb-469f-a165-70867728950e"),
        Lines = new List<Line> { new Line { Count = 2, Sku = "007" }, null },
        Name = "Zoë <✓> 𝄞",
        Number = 9007199254740993,
        Placed = new DateTime(2030, 1, 31, 8, 0, 0, 123, DateTimeKind.Utc),
        Seal = Enumerable.Range(0, 3001).Select(at => (byte)at).ToArray(),
        Sizes = new[] { 0, -1, 70000 },
        Total = -12.50m,
        Wait = TimeSpan.FromMinutes(90),
        Weight = 0.1,
      });
      Print(order.Key, order.Name, order.Note, order.Number, order.Placed.ToString("o"), order.Stage, order.Total, order.Wait, order.Weight);
      Print(order.Lines[0].Count, order.Lines[0].Sku, order.Lines[1], string.Join(",", order.Sizes), order.Seal.Length, order.Seal.Sum(each => each));
    }

    static void Stamp(IDepot depot) {
      var stamped = depot.Stamp(new Stamp { Clerk = "ann", Label = "card" });
      Print("headers", stamped.Trace, stamped.StampResult);
    }

    static void Notify(IDepot depot, string text) {
      // The call returns before its handler has run.
      depot.Notify(text);
      for (var tries = 0; tries < 100 && depot.LastNotice() != text; tries++) Thread.Sleep(20);
      Print("one-way", depot.LastNotice() == text);
    }

    static void Cancel(IDepot depot) {
      try {
        depot.Cancel(7);
      } catch (FaultException<Missing> fault) {
        Print("fault", fault.Detail.Number, fault.Message);
      }
    }

    static void Call(string name, string url) {
      var depot = new ChannelFactory<IDepot>(BindingOf(name), new EndpointAddress(url)).CreateChannel();
      Ship(depot);
      // On a streamed channel Mono can make only one call, to its own host too.
      if (name == "streamed") return;
      Stamp(depot);
      Notify(depot, name);
      Cancel(depot);
      ((IClientChannel)depot).Close();
    }

    static void Main(string[] args) {
      CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
      Console.OutputEncoding = new System.Text.UTF8Encoding(false);
      if (args[0] == "client") Call(args[1], args[2]);
      else {
        var host = new ServiceHost(typeof(Host));
        host.AddServiceEndpoint(typeof(IDepot), BindingOf(args[1]), args[2]);
        host.Open();
        Console.WriteLine("ready");
        Console.ReadLine();
      }
      Environment.Exit(0);
    }
  }
}

// The service of docs/moving/wcf.md. `host URL` serves it, with metadata, until its input ends. `client URL` calls it.
using System;
using System.Collections.Generic;
using System.Linq;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Description;

namespace Shop {
  public enum Status { Open, Shipped }
  [DataContract] public class Line { [DataMember] public string Sku; [DataMember] public int Count; }
  [DataContract] public class Missing { }

  [DataContract] public class Order {
    [DataMember] public long Number;
    [DataMember] public Guid Key;
    [DataMember] public decimal Total;
    [DataMember] public DateTime Placed;
    [DataMember] public Status Status;
    [DataMember] public string Note;
    [DataMember] public byte[] Seal;
    [DataMember] public List<Line> Lines;
  }

  [ServiceContract(Namespace = "urn:shop")] public interface IOrders {
    [OperationContract] Order Ship(Order order);
    [OperationContract] int Count(string[] skus);
    // Mono's host hides the reason of a fault that is not declared.
    [OperationContract, FaultContract(typeof(Missing))] void Cancel(long number);
  }

  public class Orders : IOrders {
    public Order Ship(Order order) { order.Status = Status.Shipped; return order; }
    public int Count(string[] skus) { return skus.Length; }
    public void Cancel(long number) { throw new FaultException<Missing>(new Missing(), "there is no order " + number); }
  }

  static class Program {
    static void Call(IOrders orders) {
      var order = orders.Ship(new Order {
        Number = 9007199254740993, Key = new Guid("0f8fad5b-d9cb-469f-a165-70867728950e"), Total = 12.50m,
        Placed = new DateTime(2030, 1, 31, 8, 0, 0, DateTimeKind.Utc).AddTicks(1234567), Seal = new byte[] { 1, 255 },
        Lines = new List<Line> { new Line { Sku = "007", Count = 2 }, null },
      });
      Console.WriteLine(FormattableString.Invariant($"{order.Number}|{order.Key}|{order.Total}|{order.Placed:o}"));
      Console.WriteLine($"{order.Status}|{order.Note ?? "null"}|{BitConverter.ToString(order.Seal)}");
      Console.WriteLine(string.Join("|", order.Lines.Select(line => line == null ? "null" : line.Count + " of " + line.Sku)));
      Console.WriteLine(orders.Count(new[] { "a", null }) + "|" + orders.Count(new string[0]));
      try {
        orders.Cancel(7);
      } catch (FaultException fault) {
        Console.WriteLine(fault.Message);
      }
    }

    static void Main(string[] args) {
      var binding = new BasicHttpBinding();
      if (args[0] == "client") Call(new ChannelFactory<IOrders>(binding, new EndpointAddress(args[1])).CreateChannel());
      else {
        var host = new ServiceHost(typeof(Orders), new Uri(args[1]));
        host.AddServiceEndpoint(typeof(IOrders), binding, "");
        host.Description.Behaviors.Add(new ServiceMetadataBehavior { HttpGetEnabled = true });
        host.Open();
        Console.WriteLine("ready");
        Console.ReadLine();
      }
      Environment.Exit(0);
    }
  }
}

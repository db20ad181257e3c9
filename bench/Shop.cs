// The benchmark's SOAP service as a WCF ServiceHost. It answers each line of its input with its processor time.
// Given a number of rows too, it is a net.tcp client, and makes two calls.
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Runtime.Serialization;
using System.ServiceModel;

namespace Shop {
  public enum State { Open, Packed, Sent }

  [DataContract] public class Line {
    [DataMember] public long Id;
    [DataMember] public string Sku;
    [DataMember] public int Count;
    [DataMember] public decimal Price;
    [DataMember] public DateTime Placed;
    [DataMember] public string Note;
    [DataMember] public State State;
  }

  [DataContract] public class Order {
    [DataMember] public string Customer;
    [DataMember] public List<Line> Lines;
  }

  [ServiceContract(Name = "Shop", Namespace = "urn:shop")] public interface IShop {
    [OperationContract] Order Echo(Order order);
  }

  public class Host : IShop {
    public Order Echo(Order order) { return order; }

    static void Call(string url, int rows) {
      var order = new Order { Customer = "Harbour Supplies", Lines = new List<Line>() };
      for (var n = 0; n < rows; n++) order.Lines.Add(new Line {
        Id = 9007199254740993L + n * 7919, Sku = "SKU-" + (10000 + n), Count = 1 + n % 12, Price = (1099 + n * 37) * 0.01m,
        Placed = DateTimeOffset.FromUnixTimeMilliseconds(1700000000000L + n * 98765431L).UtcDateTime,
        Note = n % 3 == 0 ? null : n % 10 == 0 ? "Nuts & bolts" : "In stock", State = (State)(n % 3),
      });
      var shop = new ChannelFactory<IShop>(new NetTcpBinding(SecurityMode.None), url).CreateChannel();
      for (var count = 0; count < 2; count++) {
        var last = shop.Echo(order).Lines[rows - 1];
        if (last.Id != order.Lines[rows - 1].Id || last.Price != order.Lines[rows - 1].Price) Environment.Exit(1);
      }
      Environment.Exit(0);
    }

    static void Main(string[] args) {
      if (args.Length > 1) Call(args[0], int.Parse(args[1]));
      var host = new ServiceHost(typeof(Host));
      host.AddServiceEndpoint(typeof(IShop), new BasicHttpBinding { MaxReceivedMessageSize = 1 << 22 }, args[0]);
      host.Open();
      Console.WriteLine("ready");
      while (Console.ReadLine() != null) Console.WriteLine(Process.GetCurrentProcess().TotalProcessorTime.Ticks / 10);
      Environment.Exit(0);
    }
  }
}

// The benchmark's SOAP service as a WCF ServiceHost. It answers each line of its input with its processor time.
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

    static void Main(string[] args) {
      var host = new ServiceHost(typeof(Host));
      host.AddServiceEndpoint(typeof(IShop), new BasicHttpBinding { MaxReceivedMessageSize = 1 << 22 }, args[0]);
      host.Open();
      Console.WriteLine("ready");
      while (Console.ReadLine() != null) Console.WriteLine(Process.GetCurrentProcess().TotalProcessorTime.Ticks / 10);
      Environment.Exit(0);
    }
  }
}

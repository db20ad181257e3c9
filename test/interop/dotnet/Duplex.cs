// A duplex contract with state for each session, as a host and as a client. The importer reads this file too.
using System;
using System.ServiceModel;
using System.Threading;

public interface ITillEvents {
  [OperationContract(IsOneWay = true)] void Changed(int total);
  [OperationContract] string Confirm(string question);
}

[ServiceContract(Namespace = "urn:till", SessionMode = SessionMode.Required, CallbackContract = typeof(ITillEvents))]
public interface ITill {
  [OperationContract] int Add(int amount);
  [OperationContract(IsOneWay = true)] void Pay(string by);
  [OperationContract] string Receipt();
}

[ServiceBehavior(InstanceContextMode = InstanceContextMode.PerSession, ConcurrencyMode = ConcurrencyMode.Reentrant)]
public class Till : ITill {
  int total;
  string receipt = "unpaid";

  public int Add(int amount) { return total += amount; }

  public void Pay(string by) {
    var client = OperationContext.Current.GetCallbackChannel<ITillEvents>();
    client.Changed(total);
    receipt = client.Confirm(total + " by " + by + "?");
  }

  public string Receipt() { return receipt; }
}

[CallbackBehavior(UseSynchronizationContext = false, ConcurrencyMode = ConcurrencyMode.Multiple)]
class Listener : ITillEvents {
  public readonly CountdownEvent Heard = new CountdownEvent(2);
  public int Total;

  public void Changed(int total) { Total = total; Heard.Signal(); }

  public string Confirm(string question) { Heard.Signal(); return "yes: " + question; }
}

static class Program {
  static ITill Connect(Listener listener, string address) {
    var binding = new NetTcpBinding(SecurityMode.None);
    return new DuplexChannelFactory<ITill>(new InstanceContext(listener), binding, new EndpointAddress(address)).CreateChannel();
  }

  static void Main(string[] args) {
    if (args[0] == "host") {
      var host = new ServiceHost(typeof(Till));
      host.AddServiceEndpoint(typeof(ITill), new NetTcpBinding(SecurityMode.None), args[1]);
      host.Open();
      Console.WriteLine("ready");
      Console.ReadLine();
      return;
    }
    var listener = new Listener();
    ITill first = Connect(listener, args[1]), second = Connect(new Listener(), args[1]);
    Console.WriteLine(first.Add(2) + "|" + first.Add(3) + "|" + second.Add(10));
    first.Pay("card");
    listener.Heard.Wait(20000);
    Console.WriteLine(listener.Total + "|" + first.Receipt() + "|" + second.Receipt());
    Environment.Exit(0);
  }
}

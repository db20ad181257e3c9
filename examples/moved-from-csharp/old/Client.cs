// A client of the old service. Its argument is the service's address.
using System;
using System.ServiceModel;
using System.ServiceModel.Web;

namespace HelpDesk {
  static class Client {
    static void Main(string[] arguments) {
      var tickets = new WebChannelFactory<ITickets>(new WebHttpBinding(), new Uri(arguments[0])).CreateChannel();
      tickets.Open(new Ticket { Subject = "The printer is empty" });
      tickets.Open(new Ticket { Subject = "The door is locked", Priority = Priority.High });
      foreach (var ticket in tickets.Search("door"))
        Console.WriteLine("{0}: {1} ({2})", ticket.Number, ticket.Subject, ticket.Priority);
    }
  }
}

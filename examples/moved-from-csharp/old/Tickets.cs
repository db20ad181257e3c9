using System;
using System.Collections.Generic;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Web;

namespace HelpDesk {
  public enum Priority { Low, High = 10 }

  /// <summary>A problem that a customer has reported.</summary>
  [DataContract]
  public class Ticket {
    [DataMember] public long Number { get; set; }
    [DataMember(IsRequired = true)] public string Subject { get; set; }
    [DataMember] public Priority Priority { get; set; }
    [DataMember] public DateTime Opened { get; set; }
  }

  [ServiceContract]
  public interface ITickets {
    /// <summary>Gives the ticket its number.</summary>
    [OperationContract, WebInvoke(UriTemplate = "tickets")]
    Ticket Open(Ticket ticket);

    [OperationContract, WebGet(UriTemplate = "tickets?about={word}", ResponseFormat = WebMessageFormat.Json)]
    List<Ticket> Search(string word);
  }
}

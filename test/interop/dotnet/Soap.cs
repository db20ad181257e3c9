// `client URL` calls examples/library-service through a WCF channel. `host URL` serves the same contract until its input ends.
using System;
using System.Collections.Generic;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Channels;

namespace Library {
  [DataContract] public class NotFound { [DataMember] public int Id; }

  [DataContract] public class Book {
    [DataMember] public string Title;
    [DataMember] public decimal Price;
    [DataMember] public DateTime Added;
    [DataMember] public bool? InPrint;
    [DataMember] public List<string> Tags;

    public override string ToString() {
      return string.Join("|", Title, Price, Added.ToString("o"), InPrint, string.Join(",", Tags));
    }
  }

  [ServiceContract(Name = "Library", Namespace = "urn:library")] public interface ILibrary {
    [OperationContract] int AddBook(Book book);
    [OperationContract, FaultContract(typeof(NotFound))] Book GetBook(int id);
    [OperationContract] List<Book> ListBooks();
    [OperationContract] void RemoveBook(int id);
  }

  public class Host : ILibrary {
    static readonly List<Book> books = new List<Book>();

    public int AddBook(Book book) { books.Add(book); return books.Count; }
    public List<Book> ListBooks() { return books; }
    public void RemoveBook(int id) { books.RemoveAt(id - 1); }

    public Book GetBook(int id) {
      if (id > books.Count) throw new FaultException<NotFound>(new NotFound { Id = id }, "there is no book " + id);
      return books[id - 1];
    }
  }

  static class Program {
    static void Call(string url) {
      var library = new ChannelFactory<ILibrary>(new BasicHttpBinding(), new EndpointAddress(url)).CreateChannel();
      var added = new DateTime(2020, 2, 29, 1, 2, 3, 40, DateTimeKind.Utc);
      var id = library.AddBook(new Book { Title = "F# & <007>", Price = 19.90m, Added = added, Tags = new List<string> { "one" } });
      Console.WriteLine(library.GetBook(id));
      try {
        library.GetBook(9);
      } catch (FaultException<NotFound> fault) {
        Console.WriteLine(fault.Detail.Id + " " + fault.Message);
      }
      Console.WriteLine(library.ListBooks().Count);
      using (new OperationContextScope((IContextChannel)library)) {
        OperationContext.Current.OutgoingMessageHeaders.Add(MessageHeader.CreateHeader("Token", "urn:library", "sesame", true));
        library.RemoveBook(id);
      }
      Console.WriteLine(library.ListBooks().Count);
    }

    static void Main(string[] args) {
      if (args[0] == "client") Call(args[1]);
      else {
        var host = new ServiceHost(typeof(Host));
        host.AddServiceEndpoint(typeof(ILibrary), new BasicHttpBinding(), args[1]);
        host.Open();
        Console.WriteLine("ready");
        Console.ReadLine();
      }
      Environment.Exit(0);
    }
  }
}

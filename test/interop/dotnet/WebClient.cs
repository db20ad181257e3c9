// A WCF web client of examples/wcf-library. It throws at the first value that differs.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Net;
using System.Runtime.Serialization;
using System.Runtime.Serialization.Json;
using System.ServiceModel;
using System.ServiceModel.Web;

namespace Library {
  public enum State { Draft = 0, Printed = 5 }

  [DataContract, KnownType(typeof(Ebook))] public class Copy { [DataMember] public string Shelf; }
  [DataContract] public class Ebook : Copy { [DataMember] public byte[] Checksum; }
  [DataContract] public class NotFound { [DataMember] public long Id; }

  [DataContract] public class Book {
    [DataMember] public long Id;
    [DataMember] public string Title;
    [DataMember(Name = "ISBN-13", Order = 1)] public string Isbn;
    [DataMember] public decimal Price;
    [DataMember] public double? Rating;
    [DataMember] public State State;
    [DataMember] public DateTime Added;
    [DataMember] public DateTimeOffset? Due;
    [DataMember] public List<string> Tags;
    [DataMember] public Dictionary<string, Copy> Copies;
  }

  [ServiceContract] public interface ILibrary {
    [OperationContract, WebInvoke(UriTemplate = "books")]
    Book AddXml(Book book);
    [OperationContract, WebGet(UriTemplate = "books/{id}")]
    Book GetBook(string id);
    [OperationContract, WebGet(UriTemplate = "books", ResponseFormat = WebMessageFormat.Json)]
    List<Book> GetBooks();
    [OperationContract, WebGet(UriTemplate = "books/{id}/title")]
    string GetTitle(string id);
  }

  static class Program {
    static int checks;

    static void Check(string what, object actual, object expected) {
      if (!Equals(actual, expected)) throw new Exception(what + ": " + actual + " is not " + expected);
      checks++;
    }

    static string Show(Copy copy) {
      var ebook = copy as Ebook;
      return copy.GetType().Name + "," + (copy.Shelf ?? "null") + (ebook == null ? "" : "," + BitConverter.ToString(ebook.Checksum));
    }

    static void Same(Book actual, Book expected) {
      Check("Id", actual.Id, expected.Id);
      Check("Title", actual.Title, expected.Title);
      Check("Isbn", actual.Isbn, expected.Isbn);
      Check("Price", actual.Price.ToString(), expected.Price.ToString());
      Check("Rating", actual.Rating, expected.Rating);
      Check("State", actual.State, expected.State);
      Check("Added", actual.Added.ToString("o"), expected.Added.ToString("o"));
      Check("Due", actual.Due?.ToString("o"), expected.Due?.ToString("o"));
      Func<Book, string> tags = book => book.Tags == null ? null : book.Tags.Count + string.Join("|", book.Tags);
      Check("Tags", tags(actual), tags(expected));
      Func<Book, string> copies = book => book.Copies == null ? null : string.Join("|", book.Copies.Select(pair => pair.Key + "=" + Show(pair.Value)));
      Check("Copies", copies(actual), copies(expected));
    }

    // Mono's channel cannot write a JSON request, so this one goes through its serializer and WebClient.
    static Book AddJson(string url, Book book) {
      var serializer = new DataContractJsonSerializer(typeof(Book));
      var body = new MemoryStream();
      serializer.WriteObject(body, book);
      var client = new System.Net.WebClient();
      client.Headers["Content-Type"] = "application/json; charset=utf-8";
      return (Book)serializer.ReadObject(new MemoryStream(client.UploadData(url + "/books", body.ToArray())));
    }

    static void Main(string[] args) {
      var library = new WebChannelFactory<ILibrary>(new WebHttpBinding(), new Uri(args[0])).CreateChannel();
      var full = new Book {
        Id = long.MaxValue, Title = " Zoë & <007> a/b\n", Isbn = "0070", Price = 79228162514264337593543950.330m, Rating = 0.1 + 0.2,
        State = State.Printed, Added = new DateTime(2018, 8, 28, 18, 56, 48, 640, DateTimeKind.Utc),
        Due = new DateTimeOffset(2020, 2, 29, 1, 2, 3, TimeSpan.FromMinutes(-210)), Tags = new List<string> { "only" },
        Copies = new Dictionary<string, Copy> { { "north east", new Copy { Shelf = "" } }, { "web", new Ebook { Checksum = new byte[] { 0, 255 } } } },
      };
      var bare = new Book { Id = -1, Added = new DateTime(1900, 1, 1, 0, 0, 0, DateTimeKind.Utc) };

      foreach (var add in new Func<Book, Book>[] { library.AddXml, book => AddJson(args[0], book) }) {
        foreach (var book in new[] { full, bare }) {
          Same(add(book), book);
          Same(library.GetBook(book.Id.ToString()), book);
          Check("title at the root", library.GetTitle(book.Id.ToString()), book.Title);
        }
        var all = library.GetBooks();
        Check("count", all.Count, 2);
        Same(all[0], full);
        Same(all[1], bare);
      }

      try {
        new System.Net.WebClient().DownloadString(args[0] + "/books/7");
        throw new Exception("there was no 404");
      } catch (WebException error) {
        Check("status", ((HttpWebResponse)error.Response).StatusCode, HttpStatusCode.NotFound);
        Check("fault", ((NotFound)new DataContractSerializer(typeof(NotFound)).ReadObject(error.Response.GetResponseStream())).Id, 7L);
      }
      Console.WriteLine(checks + " values checked");
    }
  }
}

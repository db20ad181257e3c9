// Prints what .NET's serializers write for each sample: its name, then its XML and its JSON in base64.
using System;
using System.Collections.Generic;
using System.IO;
using System.Runtime.Serialization;
using System.Runtime.Serialization.Json;

namespace Shop {
  public enum Size { Small = 1, Large = 9 }

  [DataContract] public class Tag { [DataMember] public string Name = "t"; }
  [DataContract(Namespace = "urn:geo")] public class Place { [DataMember] public Tag Tag = new Tag(); }
  [DataContract(Namespace = "urn:base"), KnownType(typeof(Dog)), KnownType(typeof(Cat))]
  public class Animal { [DataMember] public string Name = "n"; }
  [DataContract] public class Dog : Animal { [DataMember] public int Bark = 1; }
  [DataContract(Namespace = "urn:geo")] public class Cat : Animal { [DataMember] public int Lives = 9; }
  [DataContract] public class Ordered {
    [DataMember(Order = 2)] public int Z = 1;
    [DataMember(Order = 2)] public int Y = 2;
    [DataMember(Order = 1)] public int X = 3;
    [DataMember] public int a = 4;
    [DataMember(Name = "B c")] public int B = 5;
    [DataMember(EmitDefaultValue = false)] public int Left = 0;
  }
  [CollectionDataContract(ItemName = "Stop")] public class Route : List<Place> { }
  [CollectionDataContract] public class Names : List<string> { }
  [CollectionDataContract(ItemName = "Entry", KeyName = "Country", ValueName = "City")]
  public class Capitals : Dictionary<string, string> { }
  [DataContract(Name = "Box")] public class Box<T> { [DataMember] public T Value; }

  static class Program {
    static string Written(XmlObjectSerializer serializer, object value) {
      var stream = new MemoryStream();
      serializer.WriteObject(stream, value);
      return Convert.ToBase64String(stream.ToArray());
    }

    static void Print<T>(string name, T value) {
      Console.WriteLine(name + "\t" + Written(new DataContractSerializer(typeof(T)), value) + "\t" + Written(new DataContractJsonSerializer(typeof(T)), value));
    }

    static void Both<T>(string name, T value) {
      Print(name, value);
      Print(name + " as a member", new Box<T> { Value = value });
    }

    static void Main() {
      var date = new DateTime(2020, 1, 2, 3, 4, 5, 120, DateTimeKind.Utc);
      var offset = new DateTimeOffset(2020, 1, 2, 3, 4, 5, TimeSpan.FromHours(2));
      Both("date", date);
      Both("offset", offset);
      Both("long", long.MinValue);
      Both("decimal", -0.0100m);
      Both("bytes", new byte[] { 0, 200 });
      Both("guid", Guid.Empty);
      Both("uri", new Uri("http://example.org/a"));
      Both("short", (short)-3);
      Both("enum", Size.Large);
      Both("null string", (string)null);
      Both("null object", (Tag)null);
      Both("doubles", new[] { 1e21, 1e-7, 1e15, 1e14, 0.0001, 0.1 + 0.2, 1.0 / 3, 123456789012345678, -2.5 });
      Both("nested lists", new[] { new[] { 1 }, new int[0] });
      Both("nested objects", new[] { new[] { new Tag(), null } });
      Both("nullable numbers", new int?[] { 1, null });
      Both("nullable enums", new Size?[] { Size.Small, null });
      Both("nullable offsets", new DateTimeOffset?[] { offset, null });
      Both("nullable strings", new[] { "", null });
      Both("foreign items", new[] { new Place() });
      Both("named list", new Route { new Place() });
      Both("named list of strings", new Names { "a" });
      Both("named dictionary", new Capitals { { "no", "Oslo" } });
      Both("objects by string", new Dictionary<string, Tag> { { "k", new Tag() } });
      Both("strings by number", new Dictionary<int, string> { { 1, null } });
      Both("dates by guid", new Dictionary<Guid, DateTime> { { Guid.Empty, date } });
      Both("numbers by enum", new Dictionary<Size, int?> { { Size.Large, 1 } });
      Both("lists by string", new Dictionary<string, List<int>> { { "k", new List<int> { 1 } } });
      Both("dictionaries by string", new Dictionary<string, Dictionary<string, int>> { { "k", new Dictionary<string, int> { { "j", 1 } } } });
      Both("anything by string", new Dictionary<string, object> { { "a", 1 }, { "b", "1" }, { "c", 1.5 }, { "d", true }, { "e", null } });
      Both("known types", new[] { new Animal(), new Dog(), new Cat() });
      Both<Animal>("known type", new Dog());
      Both("derived", new Dog());
      Both("order", new Ordered());
      Both("not finite", new[] { double.PositiveInfinity, double.NegativeInfinity, double.NaN });
    }
  }
}

// Json.NET posts BSON to an echo route, and checks what comes back.
using System;
using System.Collections.Generic;
using System.IO;
using System.Net;
using Newtonsoft.Json;
using Newtonsoft.Json.Bson;

public class Row {
  public long Id;
  public string Name;
  public DateTime At;
  public byte[] Raw;
  public double Ratio;
  public int? Count;
}

static class Program {
  static void Main(string[] args) {
    var sent = new List<Row> { new Row { Id = long.MaxValue, Name = "Zoë 007", At = new DateTime(2020, 2, 29, 1, 2, 3, 4, DateTimeKind.Utc), Raw = new byte[] { 0, 255 }, Ratio = 0.1 } };
    var body = new MemoryStream();
    new JsonSerializer().Serialize(new BsonWriter(body), sent);
    var client = new WebClient();
    client.Headers["Content-Type"] = "application/bson";
    var reader = new BsonReader(new MemoryStream(client.UploadData(args[0], body.ToArray())), true, DateTimeKind.Utc);
    var received = new JsonSerializer().Deserialize<List<Row>>(reader);
    Console.WriteLine(JsonConvert.SerializeObject(received) == JsonConvert.SerializeObject(sent) ? "same" : JsonConvert.SerializeObject(received));
  }
}

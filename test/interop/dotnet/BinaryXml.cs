// .NET's binary XML reader and writer. Documents come in a file and go to the output, one a line, in base64.
//   read <file>, read-session <file>: binary to text.   write <file>: text to binary.
//   values: typed values, each as binary and as the text that .NET reads from that.
using System;
using System.IO;
using System.Reflection;
using System.Text;
using System.Xml;

static class BinaryXml {
  static readonly XmlDictionary Static = new XmlDictionary();

  static byte[] ToText(byte[] bytes, int start, XmlBinaryReaderSession session) {
    var reader = XmlDictionaryReader.CreateBinaryReader(
      bytes, start, bytes.Length - start, Static, XmlDictionaryReaderQuotas.Max, session);
    var stream = new MemoryStream();
    using (var writer = XmlDictionaryWriter.CreateTextWriter(stream)) writer.WriteNode(reader, false);
    return stream.ToArray();
  }

  static byte[] ToBinary(Action<XmlDictionaryWriter> write) {
    var stream = new MemoryStream();
    using (var writer = XmlDictionaryWriter.CreateBinaryWriter(stream, Static)) write(writer);
    return stream.ToArray();
  }

  static int Varint(byte[] bytes, ref int at) {
    for (int value = 0, shift = 0; ; shift += 7) {
      value |= (bytes[at] & 127) << shift;
      if (bytes[at++] < 128) return value;
    }
  }

  static void Value(Action<XmlDictionaryWriter> write) {
    var bytes = ToBinary(w => { w.WriteStartElement("a"); write(w); w.WriteEndElement(); });
    Console.WriteLine(Convert.ToBase64String(bytes) + " " + Convert.ToBase64String(ToText(bytes, 0, null)));
  }

  static void Values() {
    var random = new Random(17);
    Func<int, byte[]> some = count => { var bytes = new byte[count]; random.NextBytes(bytes); return bytes; };
    Func<long> any = () => BitConverter.ToInt64(some(8), 0) >> random.Next(64);
    Func<DateTime> date = () => new DateTime(
      (long)(random.NextDouble() * 3.1e18) + random.Next(), random.Next(2) == 0 ? DateTimeKind.Utc : DateTimeKind.Unspecified);
    for (var round = 0; round < 300; round++) {
      Value(w => w.WriteValue(any()));
      Value(w => w.WriteValue(random.Next(2) == 0));
      Value(w => w.WriteValue(double.Parse(random.Next(-999999, 999999) + "E" + random.Next(-30, 30))));
      Value(w => w.WriteValue(float.Parse(random.Next(-9999, 9999) + "E" + random.Next(-9, 0))));
      Value(w => w.WriteValue(new decimal((int)any() | 1, (int)(any() >> 32), (int)(any() >> 48), any() < 0, (byte)random.Next(29))));
      Value(w => w.WriteValue(date()));
      Value(w => w.WriteValue(new DateTime(2000, 1, 1, 12, 0, 0, DateTimeKind.Local).AddDays(random.Next(9000))));
      Value(w => w.WriteValue(new TimeSpan(any())));
      Value(w => w.WriteValue(TimeSpan.FromMinutes(random.Next(200) * 30)));
      Value(w => w.WriteValue(new Guid(some(16))));
      Value(w => w.WriteValue(new UniqueId(new Guid(some(16)))));
      Value(w => { for (var piece = 0; piece < 3; piece++) w.WriteBase64(some(400), 0, random.Next(400)); });
      Value(w => w.WriteValue(new object[] { any(), "x", true }));
      Value(w => w.WriteArray(null, "i", "urn:i", new[] { any(), any() }, 0, 2));
      Value(w => w.WriteArray("p", "i", "urn:i", new[] { date(), date() }, 0, 2));
    }
    // The dictionary as Mono has it, without the strings that it misspells.
    for (var key = 0; key < 482; key++) {
      XmlDictionaryString text;
      if (key != 212 && Static.TryLookup(key, out text)) Value(w => w.WriteString(text));
    }
  }

  static void Main(string[] args) {
    var strings = typeof(System.ServiceModel.BasicHttpBinding).Assembly.GetType("System.ServiceModel.Constants")
      .GetField("dict_strings", BindingFlags.Static | BindingFlags.NonPublic).GetValue(null);
    foreach (var text in (string[])strings) Static.Add(text);
    if (args[0] == "values") { Values(); return; }
    var session = new XmlBinaryReaderSession();
    var count = 0;
    foreach (var line in File.ReadLines(args[1])) {
      var bytes = Convert.FromBase64String(line);
      var at = 0;
      if (args[0] == "read-session") {
        for (var end = Varint(bytes, ref at) + at; at < end;) {
          var length = Varint(bytes, ref at);
          session.Add(count++, Encoding.UTF8.GetString(bytes, at, length));
          at += length;
        }
      }
      Console.WriteLine(Convert.ToBase64String(args[0] != "write" ? ToText(bytes, at, session) : ToBinary(writer => {
        var reader = XmlReader.Create(new MemoryStream(bytes), new XmlReaderSettings { IgnoreProcessingInstructions = true });
        reader.MoveToContent();
        writer.WriteNode(reader, false);
      })));
    }
  }
}

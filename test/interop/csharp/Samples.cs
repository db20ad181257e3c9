// Fills the parameter of each operation of ISamples with values from a seed, and saves what .NET's serializers write.
using System;
using System.Collections;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.Serialization;
using System.Runtime.Serialization.Json;
using System.ServiceModel;
using System.Text;
using System.Xml;
using System.Xml.Serialization;

static class Samples {
  const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
  static Random random;

  static T Pick<T>(params T[] options) { return options[random.Next(options.Length)]; }

  static object Scalar(Type type) {
    if (type == typeof(string)) return Pick("", "007", " a<b>&/\"\u00e9 ", "\u65e5\u672c");
    if (type == typeof(bool)) return Pick(true, false);
    if (type == typeof(char)) return Pick('a', ' ', '\u20ac');
    if (type == typeof(long)) return Pick(0L, long.MinValue, 9007199254740993L);
    if (type == typeof(ulong)) return Pick(0UL, ulong.MaxValue);
    if (type == typeof(decimal)) return Pick(0m, 1.50m, decimal.MinValue);
    if (type == typeof(double)) return Pick(0d, -2.5, 1e21, 0.1);
    if (type == typeof(float)) return Pick(0f, 0.1f);
    if (type == typeof(int)) return Pick(0, -7, int.MaxValue);
    if (type.IsPrimitive) return Convert.ChangeType(Pick(0, 100), type);
    if (type == typeof(DateTime)) return new DateTime(2031, 2, 3, 4, 5, 6, Pick(0, 120), DateTimeKind.Utc);
    if (type == typeof(DateTimeOffset)) return new DateTimeOffset(2031, 2, 3, 4, 5, 6, TimeSpan.FromMinutes(Pick(0, -150)));
    if (type == typeof(TimeSpan)) return Pick(TimeSpan.Zero, new TimeSpan(1, 2, 3, 4, 500), TimeSpan.FromMinutes(-90));
    if (type == typeof(Guid)) return Pick(Guid.Empty, new Guid("0f8fad5b-d9cb-469f-a165-70867728950e"));
    if (type == typeof(Uri)) return new Uri(Pick("urn:a", "a/b"), UriKind.RelativeOrAbsolute);
    if (type == typeof(byte[])) return Pick(new byte[0], new byte[] { 0, 255, 7 });
    if (!type.IsEnum) return null;
    var values = Enum.GetValues(type).Cast<object>().Select(Convert.ToInt64).ToArray();
    return Enum.ToObject(type, Pick(values) | (type.IsDefined(typeof(FlagsAttribute), false) ? Pick(values) : 0));
  }

  static Type[] Arguments(Type type, Type generic) {
    var found = type.GetInterfaces().Concat(new[] { type }).FirstOrDefault(each => each.IsGenericType && each.GetGenericTypeDefinition() == generic);
    return found == null ? null : found.GetGenericArguments();
  }

  static object Collection(Type type, int depth) {
    var pair = Arguments(type, typeof(IDictionary<,>));
    var item = Arguments(type, typeof(IEnumerable<>));
    if (item == null) return null;
    var concrete = !type.IsInterface && !type.IsArray ? type : pair != null ? typeof(Dictionary<,>).MakeGenericType(pair) : typeof(List<>).MakeGenericType(item);
    var collection = Activator.CreateInstance(concrete);
    // An object sorts keys that are integers, so a dictionary has one entry at most.
    for (var count = random.Next(pair != null ? 2 : 3); count > 0; count--)
      concrete.GetMethod("Add", pair ?? item).Invoke(collection, (pair ?? item).Select((each, at) => Make(each, depth - 1, pair == null || at == 1)).ToArray());
    return type.IsArray ? concrete.GetMethod("ToArray").Invoke(collection, null) : collection;
  }

  static object Make(Type type, int depth, bool mayBeNull) {
    var inner = Nullable.GetUnderlyingType(type);
    if (mayBeNull && (inner != null || !type.IsValueType) && (depth <= 0 || random.Next(5) == 0)) return null;
    type = inner ?? type;
    var simple = Scalar(type) ?? Collection(type, depth);
    if (simple != null) return simple;
    var known = type.GetCustomAttributes<KnownTypeAttribute>(false).Select(each => each.Type)
      .Concat(type.GetCustomAttributes<XmlIncludeAttribute>(false).Select(each => each.Type));
    type = Pick(known.Concat(new[] { type }).Where(each => !each.IsAbstract).ToArray());
    var value = FormatterServices.GetUninitializedObject(type);
    for (var level = type; level != null; level = level.BaseType)
      foreach (var field in level.GetFields(Own)) {
        var options = field.GetCustomAttributes<XmlElementAttribute>().Select(each => each.Type).Where(each => each != null).ToArray();
        var mustBeThere = field.Name.StartsWith("Needed");
        if (options.Length < 2) field.SetValue(value, Make(field.FieldType, depth - 1, !mustBeThere));
        else if (field.FieldType == typeof(object)) field.SetValue(value, Make(Pick(options), depth - 1, false));
        else field.SetValue(value, options.Reverse().Select(each => Make(each, depth - 1, false)).ToArray());
      }
    return value;
  }

  static string Written(Action<Stream> write) {
    var stream = new MemoryStream();
    write(stream);
    return Convert.ToBase64String(stream.ToArray());
  }

  static void Main(string[] given) {
    random = new Random(int.Parse(given[0]));
    foreach (var method in Type.GetType("ISamples").GetMethods())
      for (var count = int.Parse(given[1]); count > 0; count--) {
        var type = method.ReturnType;
        try {
          var value = Make(type, 4, false);
          var texts = method.IsDefined(typeof(XmlSerializerFormatAttribute), false)
            ? Written(stream => { using (var writer = XmlWriter.Create(stream, new XmlWriterSettings { Encoding = new UTF8Encoding(false) })) new XmlSerializer(type).Serialize(writer, value); })
            : Written(stream => new DataContractSerializer(type).WriteObject(stream, value)) + " " + Written(stream => new DataContractJsonSerializer(type).WriteObject(stream, value));
          File.AppendAllText(given[2], method.Name + " " + texts + "\n");
        } catch (Exception) {
          // Mono cannot write every value, such as an array of an enum behind an interface. The test counts the samples.
        }
      }
  }
}

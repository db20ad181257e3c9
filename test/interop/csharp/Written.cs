// Classes with the attributes of both serializers. A field whose name starts with Needed is never null in a sample.
using System;
using System.Collections.Generic;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Web;
using System.Xml.Serialization;
using Garden;
using Rows = System.Collections.Generic.List<Garden.Bed.Row>;

[assembly: ContractNamespace("urn:mapped", ClrNamespace = "Garden.Mapped")]

namespace Garden {
  [Flags] public enum Light : byte { Dark = 0, Morning = 1, Evening = 2, Both = Morning | Evening, Lamp = 0x80 }

  [DataContract] public class Bed {
    [DataContract] public struct Row { [DataMember] public int Length; [DataMember(Name = "sown on")] public DateTime? Sown; }
    [DataContract] public class Tag<T> { [DataMember] public T Value; }
    [DataMember] Rows rows;
    [DataMember(Order = 0)] public Light Light;
    [DataMember] public Tag<Row?> Label;
    [DataMember] public KeyValuePair<string, Light> Pair;
    [DataMember] public Tuple<int, Row> Both;
    [DataMember] public Dictionary<Row, long> Yields;
    [DataMember] public Mapped.Tool Tool;
    [DataMember] public DayOfWeek Day;
  }

  [DataContract(Name = "Pot_{1}_{0}{#}")] public class Pot<A, B> { [DataMember] public A First; [DataMember] public B Second; }
  [CollectionDataContract(Name = "Stock", ItemName = "line", KeyName = "seed", ValueName = "count")] public class Stock : Dictionary<string, int?> {}
  [CollectionDataContract(KeyName = "at")] public class Diary : Dictionary<long, Bed.Row> {}
  public class Names : List<string> {}
  [Serializable] public class Note { public string Text { get; set; } int count; [OptionalField] bool seen; [NonSerialized] public int Cache; }

  namespace Mapped { public class Tool { public string Name { get; set; } public int Hidden { get; private set; } public readonly int Fixed; } }

  [Flags] public enum Care { Water = 1, Feed = 2 }
  public enum Colour { [XmlEnum("pale red")] Red, Green }

  [XmlRoot("plan", Namespace = "urn:plan"), XmlType("PlanType")] public class Plan {
    public string Late { get; set; }
    [XmlAttribute("id")] public int Id;
    [XmlAttribute(Namespace = "urn:other")] public string Remark;
    [XmlAttribute] public Colour Colour;
    [XmlElement("title", IsNullable = true)] public string Title;
    [XmlElement(DataType = "date")] public DateTime Day;
    [XmlElement(DataType = "hexBinary", Form = System.Xml.Schema.XmlSchemaForm.Unqualified)] public byte[] Sum;
    public int? Count;
    public int Depth;
    [XmlIgnore] public bool DepthSpecified;
    [XmlElement("step")] public Step[] Steps;
    [XmlArray("plants"), XmlArrayItem("plant")] public List<Plant> Plants;
    public List<string> Words;
    public Guid[] Keys;
    public Care Care;
    [XmlElement("cut", typeof(int)), XmlElement("sow", typeof(Step))] public object[] Work;
    [XmlElement("yes", typeof(bool)), XmlElement("why", typeof(string))] public object Answer;
  }
  public class Step { [XmlAttribute] public decimal Cost; [XmlText] public long Minutes; }
  [XmlType(Namespace = "urn:plants"), XmlInclude(typeof(Rose))] public abstract class Plant { [XmlElement(Order = 0)] public string Name; }
  [XmlType("rose", Namespace = "urn:roses")] public class Rose : Plant { [XmlElement(Order = 2)] public char Grade; [XmlElement(Order = 1)] public double Height; }
}

[ServiceContract] public interface ISamples {
  [WebInvoke] Bed Bed(Bed value);
  [WebInvoke] Pot<Bed, int[]> Pot(Pot<Bed, int[]> value);
  [WebInvoke] Stock Stock(Stock value);
  [WebInvoke] Diary Diary(Diary value);
  [WebInvoke] Names Names(Names value);
  [WebInvoke] Note Note(Note value);
  [WebInvoke, XmlSerializerFormat] Plan Plan(Plan value);
  [WebInvoke, XmlSerializerFormat] Step[] Steps(Step[] value);
  [WebInvoke, XmlSerializerFormat] string Word(string value);
}

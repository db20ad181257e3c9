// Calls the services of soap-clients.test.js through the classes that wsimport made, in SOAP 1.1 and then 1.2.
import java.util.List;
import javax.xml.ws.Holder;
import post.*;

public class Client {
  static void show(String shape, Parcel parcel) {
    show(shape, parcel.getLabel(), "" + parcel.getGrams(), String.join(",", parcel.getTags().getItem()));
  }

  static void show(String... parts) {
    System.out.println(String.join("|", parts));
  }

  static void call(Post office, scales.Scales weigher) throws Exception {
    var parcel = new Parcel();
    parcel.setLabel("<a&b>");
    parcel.setGrams(10);
    parcel.setTags(new ArrayOfitem());
    parcel.getTags().getItem().addAll(List.of("x", "y"));

    // The same schema with unqualified members is another type.
    var plain = new Parcel2();
    plain.setLabel("<a&b>");
    plain.setGrams(10);
    plain.setTags(new ArrayOfitem2());
    plain.getTags().getItem().addAll(List.of("x", "y"));

    var load = new scales.Parcel();
    load.setLabel("<a&b>");
    load.setGrams(10);
    load.setTags(new scales.ArrayOfitem());
    load.getTags().getItem().addAll(List.of("x", "y"));

    office.announce("hello");
    show("wrapped", office.wrapped(parcel, 1));
    plain = office.unqualified(plain, 2);
    show("unqualified", plain.getLabel(), "" + plain.getGrams(), String.join(",", plain.getTags().getItem()));
    show("bare", office.bare(parcel));
    var weighed = weigher.weigh(load, 3);
    show("rpc", weighed.getLabel(), "" + weighed.getGrams(), String.join(",", weighed.getTags().getItem()));

    var trace = new Holder<String>();
    show("headers", office.stamp("card", "ann", trace), trace.value);
    show("no header", office.stamp("card", null, trace));

    try {
      office.wrapped(parcel, -1);
    } catch (WrappedLostFault fault) {
      show("fault", fault.getMessage(), fault.getFaultInfo().getLabel());
    }
    try {
      weigher.weigh(load, -1);
    } catch (scales.WeighLostFault fault) {
      show("rpc fault", fault.getMessage(), fault.getFaultInfo().getLabel());
    }
  }

  public static void main(String[] args) throws Exception {
    var offices = new Post_Service();
    var weighers = new scales.Scales_Service();
    call(offices.getPostSoap(), weighers.getScalesSoap());
    call(offices.getPostSoap12(), weighers.getScalesSoap12());
  }
}

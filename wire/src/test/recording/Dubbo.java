import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.dubbo.config.MethodConfig;
import org.apache.dubbo.config.ProtocolConfig;
import org.apache.dubbo.config.ReferenceConfig;
import org.apache.dubbo.config.RegistryConfig;
import org.apache.dubbo.config.ServiceConfig;
import org.apache.dubbo.config.bootstrap.DubboBootstrap;
import org.apache.dubbo.rpc.RpcContext;

/** A provider and its consumer: an address and a serialization. */
public final class Dubbo {
  private Dubbo() {}

  /** Has a field of each usual type. */
  public static final class Cart implements Serializable {
    public long id;
    public Date at = new Date();
    public BigDecimal debt = new BigDecimal("12.50");
    public byte[] picture = new byte[2000];
    public String greeting = "grüß dich 你好";
    public String password = "hush-1";
    public double price = 9.75;
    public int[] shelves = {-300, 70_000};
    public List<Cart> parts = new ArrayList<>();
    public Map<String, String> notes = new HashMap<>(Map.of("token", "hush-2", "colour", "teal"));
  }

  /** The service. */
  public interface Shop {
    Cart get(long id, String user);

    int put(Cart cart, int count);

    String login(String user, String password);

    CompletableFuture<String> later(int ms);

    void note(String text);
  }

  /** Its provider. */
  public static final class Provider implements Shop {
    @Override
    public Cart get(long id, String user) {
      if (id == 404) {
        throw new IllegalArgumentException("gone");
      }
      Cart cart = new Cart();
      cart.id = id + 1;
      return cart;
    }

    @Override
    public int put(Cart cart, int count) {
      return count + 1;
    }

    @Override
    public String login(String user, String password) {
      return "hush-4";
    }

    @Override
    public CompletableFuture<String> later(int ms) {
      return new CompletableFuture<String>().completeOnTimeout("after" + ms, ms, TimeUnit.MILLISECONDS);
    }

    @Override
    public void note(String text) {}
  }

  public static void main(String[] args) throws Exception {
    Shop shop = start(args[0], args[1]);
    Said.said("Dubbo$Shop/get", "OK", "9000000000 ada", shop.get(9_000_000_000L, "ada").id + " 9.75 teal -300 70000");
    Cart cart = new Cart();
    cart.parts.add(new Cart());
    cart.parts.get(0).id = 417;
    RpcContext.getClientAttachment().setAttachment("traceparent", Said.TRACEPARENT);
    Said.said("Dubbo$Shop/put", "OK", "417 teal 2500", "" + shop.put(cart, 2500), Said.TRACE);
    RpcContext.getClientAttachment().clearAttachments();
    Said.thrown(IllegalArgumentException.class, () -> shop.get(404, ""));
    Said.said("Dubbo$Shop/get", "exception failed", "404");
    shop.login("ada", "hush-3");
    Said.said("Dubbo$Shop/login", "OK");
    CompletableFuture<String> slow = shop.later(300);
    CompletableFuture<String> quick = shop.later(20);
    Said.said("Dubbo$Shop/later", "OK", "300", slow.get());
    Said.said("Dubbo$Shop/later", "OK", "20", quick.get());
    shop.note("fresh");
    Said.said("Dubbo$Shop/note", "", "fresh");
    // Long enough for a heartbeat.
    Thread.sleep(2500);
    Runtime.getRuntime().halt(0);
  }

  private static Shop start(String address, String serialization) {
    System.setProperty("dubbo.application.serialize-check-status", "DISABLE");
    System.setProperty("dubbo.application.qos-enable", "false");
    ProtocolConfig protocol = new ProtocolConfig("dubbo", 20880);
    protocol.setPreferSerialization(serialization);
    ServiceConfig<Shop> service = new ServiceConfig<>();
    service.setInterface(Shop.class);
    service.setRef(new Provider());
    MethodConfig note = new MethodConfig();
    note.setName("note");
    note.setReturn(false);
    ReferenceConfig<Shop> reference = new ReferenceConfig<>();
    reference.setInterface(Shop.class);
    reference.setUrl("dubbo://" + address + ":20880?heartbeat=1000&heartbeat.timeout=60000&serialization=" + serialization);
    reference.setTimeout(60_000);
    reference.setMethods(List.of(note));
    DubboBootstrap.getInstance()
        .application("shop")
        .registry(new RegistryConfig("N/A"))
        .protocol(protocol)
        .service(service)
        .reference(reference)
        .start();
    return reference.get();
  }
}

import com.mongodb.MongoException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import java.util.Arrays;
import java.util.List;
import org.bson.Document;

/** MongoDB's driver, with each compressor that is named after the address. */
final class Mongo {
  private Mongo() {}

  public static void main(String[] args) {
    Said.said("also", "endSessions");
    for (String compressor : Arrays.copyOfRange(args, 1, args.length)) {
      String options = compressor.equals("none") ? "" : "/?compressors=" + compressor;
      try (MongoClient client = MongoClients.create(args[0] + options)) {
        scene(client.getDatabase("shop_" + compressor));
      }
    }
  }

  private static void scene(MongoDatabase shop) {
    MongoCollection<Document> carts = shop.getCollection("carts");
    Document cart = new Document("user", 417).append("password", "hush-1").append("errmsg", "none");
    carts.insertMany(List.of(cart.append("price", 9.75), new Document("note", Said.LONG)));
    String id = cart.getObjectId("_id").toHexString();
    Said.said("insert", "OK", id + " 417 9.75");
    carts.find(new Document("user", new Document("$in", List.of(417L, 418L)))).first();
    Said.said("find", "OK", "417 418", id + " 9.75");
    Said.thrown(MongoException.class, () -> carts.insertOne(cart));
    Said.said("insert", "ERROR failed");
    carts.updateOne(new Document("user", 417), new Document("$set", new Document("colour", "teal")));
    Said.said("update", "OK", "417 teal");
    carts.find().batchSize(1).limit(2).forEach(found -> {});
    Said.said("find", "OK", "", "teal");
    Said.said("getMore", "OK");
    shop.runCommand(new Document("createUser", "ada").append("pwd", "hush-2").append("roles", List.of()));
    Said.said("createUser", "OK");
    Said.thrown(MongoException.class, () -> shop.runCommand(new Document("unheardOf", 1)));
    Said.said("unheardOf", "ERROR failed");
  }
}

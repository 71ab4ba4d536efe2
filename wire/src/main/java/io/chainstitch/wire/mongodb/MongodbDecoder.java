package io.chainstitch.wire.mongodb;

import static io.chainstitch.wire.mongodb.Mongodb.HEADER_BYTES;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Framed;
import io.chainstitch.wire.support.Compression;
import io.chainstitch.wire.support.Text;
import io.chainstitch.wire.support.Vocabulary;
import org.jspecify.annotations.Nullable;

/** A reply names its request. A command is the first key of its document. */
final class MongodbDecoder extends Framed {
  private static final int KEPT_BYTES = 1 << 16;
  private static final int WANTS_NO_REPLY = 2;
  private static final int QUERY_FAILED = 3;
  private static final int REPLY_DOCUMENTS_AT = 20;
  private static final Compression[] COMPRESSORS = {
    Compression.SNAPPY, Compression.ZLIB, Compression.ZSTD
  };

  /** Drivers keep one of these open all the time, to hear of changes. No user waits for it. */
  private static final Vocabulary GREETINGS = new Vocabulary("hello ismaster");

  /** Only these give values. Others, such as createUser, can hold a password anywhere. */
  private static final Vocabulary DATA_COMMANDS =
      new Vocabulary("find insert update delete aggregate findAndModify count distinct getMore");

  /** The keys that hold the user's data, in a command and in a reply. */
  private static final Vocabulary DATA =
      new Vocabulary(
          "filter query update documents updates deletes pipeline value values upserted");

  private final Bytes part = new Bytes();
  private int opcode;

  MongodbDecoder(Conversation conversation) {
    super(conversation, KEPT_BYTES);
  }

  @Override
  protected long size(Flow in) {
    return in.size() < HEADER_BYTES ? MORE : Mongodb.isHeader(in) ? in.i32le(0) : INVALID;
  }

  @Override
  public boolean resumes(Flow in) {
    return Mongodb.isHeader(in) && in.isFromClient() == (in.i32le(Mongodb.ANSWERS_AT) == 0);
  }

  @Override
  protected @Nullable Exchange request(Bytes message, Flow in) {
    long number = Integer.toUnsignedLong(message.i32le(4));
    Bytes body = body(message);
    if (opcode == Mongodb.MESSAGE && (body.u8(0) & WANTS_NO_REPLY) == 0) {
      Exchange exchange = command(section(body, 0), number, in);
      if (exchange != null && hasData(exchange)) {
        addSequence(section(body, 1), exchange.requestValues());
      }
    } else if (opcode == Mongodb.QUERY) {
      query(body, number, in);
    } else if (opcode == Mongodb.GET_MORE) {
      conversation.begin(in, number).operation("getMore").attach(DATA);
    }
    return null;
  }

  /** Flags, a collection, two counts and a document, which for {@code db.$cmd} is a command. */
  private void query(Bytes body, long number, Flow in) {
    int nameEnd = Text.afterZero(body, Integer.BYTES);
    boolean isCommand = body.has(nameEnd - 6, ".$cmd");
    body.skip(nameEnd + 8);
    Document wrapper = new Document(body);
    boolean isWrapped =
        wrapper.next()
            && wrapper.type == Document.EMBEDDED
            && (wrapper.name.isIgnoringCase("$query") || wrapper.name.isIgnoringCase("query"));
    Bytes document = isWrapped ? wrapper.value : body;
    if (isCommand) {
      command(document, number, in);
    } else {
      Exchange exchange = conversation.begin(in, number).operation("find").attach(DATA);
      addAll(document, exchange.requestValues());
    }
  }

  private @Nullable Exchange command(Bytes bytes, long number, Flow in) {
    Document document = new Document(bytes);
    Bytes name = document.name;
    if (document.next() && !GREETINGS.find(name).isEmpty()) {
      return null;
    }
    Exchange exchange = conversation.begin(in, number);
    String known = DATA_COMMANDS.find(name);
    exchange.operation(
        !known.isEmpty() ? known : Text.isName(name, 0, name.size()) ? name.text() : "");
    while (!known.isEmpty() && document.next()) {
      addData(document, exchange.requestValues());
    }
    return exchange;
  }

  @Override
  protected @Nullable Exchange reply(Bytes message, Flow in) {
    Exchange exchange =
        conversation.find(Integer.toUnsignedLong(message.i32le(Mongodb.ANSWERS_AT)));
    if (exchange == null) {
      return null;
    }
    Bytes body = body(message);
    boolean isOld = opcode == Mongodb.REPLY;
    boolean failed = isOld && (body.u8(0) & QUERY_FAILED) != 0;
    Bytes first = isOld ? part.wrap(body, REPLY_DOCUMENTS_AT, body.size()) : section(body, 0);
    if (exchange.attachment() == DATA) {
      // The reply to an old query is the user's own documents.
      addAll(first, exchange.replyValues());
    } else {
      failed |= readOutcome(new Document(first), exchange);
    }
    return exchange.status(failed ? "ERROR" : Exchange.OK, failed);
  }

  /** Says whether the command failed. A write can fail though {@code ok} is 1. */
  private static boolean readOutcome(Document document, Exchange exchange) {
    boolean failed = false;
    boolean hasData = hasData(exchange);
    while (document.next()) {
      Bytes name = document.name;
      failed |=
          (name.isIgnoringCase("ok") && document.isZero())
              || name.isIgnoringCase("errmsg")
              || name.isIgnoringCase("writeerrors")
              || name.isIgnoringCase("writeconcernerror");
      if (hasData && name.isIgnoringCase("cursor")) {
        for (Document cursor = new Document(document.value); cursor.next(); ) {
          if (cursor.name.has(cursor.name.size() - 5, "Batch")) {
            cursor.addValue(exchange.replyValues(), Values.TOP, 0);
          }
        }
      } else if (hasData) {
        addData(document, exchange.replyValues());
      }
    }
    return failed;
  }

  /** What follows the header, unpacked if need be. It also sets the opcode. */
  private Bytes body(Bytes message) {
    opcode = message.i32le(Mongodb.OPCODE_AT);
    message.skip(HEADER_BYTES);
    if (opcode != Mongodb.COMPRESSED) {
      return message;
    }
    opcode = message.i32le(0);
    int size = message.i32le(4);
    int compressor = message.u8(8);
    message.skip(9);
    return compressor == 0 || compressor > COMPRESSORS.length
        ? message
        : COMPRESSORS[compressor - 1].unpack(message, size);
  }

  /** The first section of a kind: 0 is the command, and 1 a named row of documents. */
  private Bytes section(Bytes body, int kind) {
    part.wrap(body, Integer.BYTES, body.size());
    while (!part.isEmpty() && part.u8(0) != kind) {
      part.skip(1 + Integer.toUnsignedLong(part.i32le(1)));
    }
    return part.wrap(part, 1, part.i32le(1));
  }

  private static void addSequence(Bytes section, Values values) {
    section.skip(Text.afterZero(section, Integer.BYTES));
    addAll(section, values);
  }

  private static void addAll(Bytes bytes, Values values) {
    for (Document document = new Document(bytes); !values.isFull() && document.next(); ) {
      document.addValue(values, Contents.field(Values.TOP, document.name), 0);
    }
  }

  private static void addData(Document element, Values values) {
    if (!DATA.find(element.name).isEmpty()) {
      element.addValue(values, Values.TOP, 0);
    }
  }

  private static boolean hasData(Exchange exchange) {
    return DATA_COMMANDS.contains(exchange.operation());
  }
}

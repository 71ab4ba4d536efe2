package io.chainstitch.wire.decode;

/** Takes over a connection that is known to hold no calls, so that none is made of its turns. */
public final class Opaque implements Protocol, Decoder {
  /** A person types, and its channels overlap. */
  public static final Protocol SSH = new Opaque("ssh", "it is SSH", "SSH-2.0-");

  private static final long ALL = Long.MAX_VALUE / 4;

  private final String name;
  private final String reason;
  private final String greeting;

  /** The reason is for {@link #whyUnread}. */
  public Opaque(String name, String reason) {
    this(name, reason, "");
  }

  private Opaque(String name, String reason, String greeting) {
    this.greeting = greeting;
    this.name = name;
    this.reason = reason;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Match recognize(Flow in) {
    if (greeting.isEmpty() || !in.has(0, greeting)) {
      return Match.NO;
    }
    return in.isLikelyFromClient() ? Match.CLIENT : Match.SERVER;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return this;
  }

  @Override
  public void request(Flow in) {
    in.skip(ALL);
  }

  @Override
  public void reply(Flow in) {
    in.skip(ALL);
  }

  @Override
  public boolean resumes(Flow in) {
    return true;
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {}

  @Override
  public String whyUnread() {
    return reason;
  }
}

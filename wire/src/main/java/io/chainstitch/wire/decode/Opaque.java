package io.chainstitch.wire.decode;

/** Takes over a connection that is known to hold no calls, so that none is made of its turns. */
public final class Opaque implements Protocol, Decoder {
  private static final long ALL = Long.MAX_VALUE / 4;

  private final String name;
  private final String reason;

  /** The reason is for {@link #whyUnread}. */
  public Opaque(String name, String reason) {
    this.name = name;
    this.reason = reason;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Match recognize(Flow in) {
    return Match.NO;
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

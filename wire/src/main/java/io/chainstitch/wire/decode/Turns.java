package io.chainstitch.wire.decode;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls of bytes that cannot be read: a client's turn, and the server's answer.
 *
 * <p>That is only right where the two take turns. A turn is irregular if their bytes crossed on the
 * way, or if it is made of several writes with pauses between them, as when requests overlap. Such
 * a turn is no call. Where they are common, no turn is. So the first few are held back until the
 * connection has shown which kind it is.
 */
public final class Turns {
  static final String TCP = "tcp";

  private static final int HELD_TURNS = 8;

  /** A shorter packet ends a write. */
  private static final int FULL_PACKET_BYTES = 1_000;

  private static final long PAUSE_US = 1_000;

  /** A client that closes sooner after its last bytes was saying goodbye, and not waiting. */
  private static final long WAITED_US = 250_000;

  /** An irregular turn adds this to the suspicion, and a regular one takes 1 away. */
  private static final int IRREGULAR = 4;

  private static final int TOO_SUSPECT = 7;
  private static final int MOST_SUSPECT = 64;

  private final Conversation conversation;
  private final String protocol;
  private final List<Exchange> held = new ArrayList<>(0);
  private String serverName = "";
  private @Nullable Exchange open;
  private long lastUs;
  private boolean endedWrite;
  private int requestPauses;
  private int answerPauses;
  private boolean hasCrossed;
  private boolean lacksStart;
  private boolean lacksAnswer;
  private boolean isTentative;
  private boolean hasAnswered;
  private int turns;
  private int suspicion;

  public Turns(Conversation conversation, String protocol) {
    this.conversation = conversation;
    this.protocol = protocol;
  }

  public void serverName(String name) {
    serverName = name;
  }

  /** The client has sent so many bytes, from the flow's next one on. */
  public void request(Flow in, int size) {
    request(in.timeUs(), in.sequence(), in.acknowledged(), size, hasAnswered && in.crosses);
  }

  /** The server has sent so many, of which the last has just been read. */
  public void answer(Flow in, int size) {
    answer(in.readUs(), size, in.crosses);
  }

  /** The answer so far may be something else, so the first silence does not end it. */
  public void doubtAnswer() {
    isTentative = true;
  }

  /** It was something else. */
  public void takeBackAnswer() {
    if (open != null) {
      open.isReplied = false;
    }
    isTentative = false;
    hasCrossed = false;
  }

  /** Missing bytes cost a turn only if they hold its start, or all of its answer. */
  public void gap(boolean isFromClient) {
    if (!isFromClient) {
      lacksAnswer |= open != null && !open.isReplied;
      lacksStart &= open != null;
      if (open != null) {
        open.isReplied = true;
      }
      return;
    }
    if (open != null && open.isReplied) {
      endTurn(open);
    }
    lacksStart |= open == null;
  }

  public void silence() {
    if (isTentative) {
      isTentative = false;
      return;
    }
    if (open != null && open.isReplied) {
      endTurn(open);
    }
    release();
  }

  /**
   * Settles the last turn.
   *
   * @param isAnswerCut whether the answer is known to be incomplete
   */
  public void close(boolean isAnswerCut) {
    Exchange last = open;
    Ending ending = conversation.ending;
    boolean hasClosed = ending.hasClosed();
    if (last != null && last.isReplied) {
      if (isAnswerCut && hasClosed) {
        last.status(Exchange.CUT_SHORT, true);
        lastUs = conversation.endingUs;
      }
      endTurn(last);
    } else if (last != null) {
      boolean wasWaiting =
          ending == Ending.SERVER_RESET || conversation.endingUs - lastUs > WAITED_US;
      boolean expectsAnswers = hasAnswered || conversation.listener.hasServedCalls();
      if (hasClosed && wasWaiting && expectsAnswers) {
        last.status(Exchange.NO_REPLY, true);
        lastUs = conversation.endingUs;
        endTurn(last);
      } else {
        last.discard();
        open = null;
      }
    }
    release();
  }

  /** Forgets the turns that are not calls yet. */
  public void abandon() {
    held.forEach(Exchange::discard);
    held.clear();
    if (open != null) {
      open.discard();
    }
    open = null;
  }

  public String whyUnread() {
    return (protocol.equals(TCP) ? "its protocol is unknown" : "it is encrypted")
        + (hasAnswered ? ", and its ends do not take turns" : ", and no request is answered");
  }

  void request(long timeUs, int sequence, int acknowledged, int size, boolean crosses) {
    if (open != null && open.isReplied) {
      hasCrossed |= crosses;
      endTurn(open);
      hasCrossed = crosses;
    }
    if (open == null) {
      open = conversation.begin(timeUs, sequence, acknowledged);
      open.protocol(protocol).serverName(serverName);
    } else if (isAfterPause(timeUs)) {
      requestPauses++;
    }
    wrote(timeUs, size);
  }

  void answer(long timeUs, int size, boolean crosses) {
    if (open == null) {
      // After a greeting, a server that speaks unasked is pushing.
      suspicion += hasAnswered && isAfterPause(timeUs) && suspicion < MOST_SUSPECT ? 1 : 0;
      lacksStart = false;
    } else {
      lacksAnswer = false;
      answerPauses += open.isReplied && isAfterPause(timeUs) ? 1 : 0;
      hasCrossed |= crosses;
      open.isReplied = true;
      isTentative = false;
      hasAnswered = true;
    }
    wrote(timeUs, size);
  }

  private boolean isAfterPause(long timeUs) {
    return endedWrite && timeUs - lastUs > PAUSE_US;
  }

  private void wrote(long timeUs, int size) {
    lastUs = Math.max(lastUs, timeUs);
    endedWrite = size < FULL_PACKET_BYTES;
  }

  private void endTurn(Exchange turn) {
    boolean isIrregular = hasCrossed || requestPauses > (answerPauses > 0 ? 0 : 2);
    suspicion = Math.max(0, Math.min(MOST_SUSPECT, suspicion + (isIrregular ? IRREGULAR : -1)));
    open = null;
    if (isIrregular || suspicion >= TOO_SUSPECT) {
      turn.discard();
    } else if (lacksStart || lacksAnswer) {
      turn.lose();
    } else {
      turn.endUs = lastUs;
      held.add(turn);
    }
    if (suspicion >= TOO_SUSPECT) {
      // It takes a long run of regular turns to be trusted again.
      suspicion = isIrregular ? MOST_SUSPECT : suspicion;
      abandon();
    }
    requestPauses = 0;
    answerPauses = 0;
    hasCrossed = false;
    lacksStart = false;
    lacksAnswer = false;
    isTentative = false;
    if (++turns >= HELD_TURNS) {
      turns = HELD_TURNS;
      release();
    }
  }

  private void release() {
    for (Exchange turn : held) {
      turn.end(turn.endUs);
    }
    held.clear();
  }
}

package io.chainstitch.formats.pcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.chainstitch.text.SafeText;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A tshark process that is fed a capture as it comes, and prints a line for each TCP packet. */
final class Tshark implements Closeable {
  private static final int FIRST_CLIENT_PORT = 32_768;
  static final int LAST_PORT = 65_535;
  private static final int PAUSE_SECONDS = 2;
  private static final int LINES_AHEAD = 256;

  /** No packet is an empty line, so one stands for the end. */
  private static final String END = "";

  /** An ICMP error quotes the packet that caused it. Flags 7 are SYN, FIN and RST. */
  private static final String FILTER = "(tcp.len > 0 or tcp.flags & 7) and not icmp and not icmpv6";

  private final Process process;
  private final BlockingQueue<String> lines = new ArrayBlockingQueue<>(LINES_AHEAD);
  private final Thread output;
  private final Thread errors;
  private volatile boolean waitsForCapture;
  private volatile @Nullable IOException unreadable;
  private volatile String complaint = "";

  /** All other ports are tried as HTTP/1, and as HTTP/2 where a connection's start is seen. */
  Tshark(String program, Set<Integer> http2Ports, InputStream capture) throws IOException {
    try {
      process = new ProcessBuilder(command(program, http2Ports)).start();
    } catch (IOException e) {
      throw new IOException(
          "a capture is read with tshark, which cannot be started; install it (apt install tshark,"
              + " dnf install wireshark-cli, brew install wireshark), and put it on the PATH",
          e);
    }
    start("tshark-in", () -> feed(capture));
    output = start("tshark-out", this::queueLines);
    errors = start("tshark-err", this::keepComplaint);
  }

  /**
   * Gives every packet, and runs the pause when a live capture has none for a while.
   *
   * @return false if the capture ends in the middle of a packet
   */
  boolean read(Consumer<Dissection> packets, Runnable pause) throws IOException {
    try {
      while (true) {
        boolean waited = waitsForCapture;
        String line = lines.poll(PAUSE_SECONDS, SECONDS);
        if (line == null) {
          if (waited && waitsForCapture) {
            pause.run();
          }
        } else if (line.equals(END)) {
          return finish();
        } else {
          Dissection packet = Dissection.of(line);
          if (packet != null) {
            packets.accept(packet);
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  @Override
  public void close() {
    process.destroy();
    output.interrupt();
  }

  private boolean finish() throws IOException, InterruptedException {
    int status = process.waitFor();
    errors.join();
    IOException failure = unreadable;
    if (failure != null) {
      throw failure;
    }
    if (status != 0 && !complaint.contains("cut short")) {
      throw new IOException(
          "tshark ended with status " + status + ": " + SafeText.escape(complaint));
    }
    return status == 0;
  }

  private static List<String> command(String program, Set<Integer> http2Ports) {
    List<String> command = new ArrayList<>();
    // With -n it resolves no names, and with -l it prints each line at once.
    Collections.addAll(command, program, "-n", "-l", "-r", "-", "-Y", FILTER, "-T", "fields");
    Collections.addAll(command, "-E", "aggregator=" + Dissection.BETWEEN_VALUES);
    Collections.addAll(command, "-o", "tcp.desegment_tcp_streams:TRUE");
    Collections.addAll(
        command, "-o", "http.desegment_body:TRUE", "-o", "http.decompress_body:FALSE");
    // Where it trips, that dissector takes the packet's later frames with it.
    Collections.addAll(command, "--disable-protocol", "grpc");
    // tshark lets a range win over a single port, so the ranges go around those. And where it has
    // not seen a connection open, it goes by the lower port, which must not be a client's.
    int from = 1;
    for (int port : new TreeSet<>(http2Ports)) {
      decode(from, Math.min(port, FIRST_CLIENT_PORT) - 1, "http", command);
      decode(port, port, "http2", command);
      from = port + 1;
    }
    decode(from, LAST_PORT, "http", command);
    for (TsharkField column : TsharkField.values()) {
      Collections.addAll(command, "-e", column.field);
    }
    return command;
  }

  private static void decode(int fromPort, int toPort, String dissector, List<String> command) {
    if (fromPort <= toPort) {
      String ports = fromPort == toPort ? String.valueOf(fromPort) : fromPort + "-" + toPort;
      Collections.addAll(command, "-d", "tcp.port==" + ports + "," + dissector);
    }
  }

  private void feed(InputStream capture) {
    byte[] buffer = new byte[1 << 16];
    try (OutputStream toTshark = process.getOutputStream()) {
      for (int count = take(capture, buffer); count >= 0; count = take(capture, buffer)) {
        toTshark.write(buffer, 0, count);
        toTshark.flush();
      }
    } catch (IOException ended) {
      // tshark has given up on the capture, and its status says why.
    }
  }

  private int take(InputStream capture, byte[] buffer) {
    waitsForCapture = true;
    try {
      return capture.read(buffer);
    } catch (IOException e) {
      unreadable = e;
      return -1;
    } finally {
      waitsForCapture = false;
    }
  }

  private void queueLines() {
    try {
      try (BufferedReader in = reader(process.getInputStream())) {
        for (String line = in.readLine(); line != null; line = in.readLine()) {
          if (!line.equals(END)) {
            lines.put(line);
          }
        }
      } catch (IOException e) {
        unreadable = e;
      }
      lines.put(END);
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  /** Its own message starts with its name, and the next line has the details. */
  private void keepComplaint() {
    try (BufferedReader in = reader(process.getErrorStream())) {
      boolean follows = false;
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        boolean starts = line.startsWith("tshark: ");
        if (starts) {
          complaint = line.substring("tshark: ".length());
        } else if (follows) {
          complaint = complaint.concat(" " + line.trim());
        }
        follows = starts;
      }
    } catch (IOException closed) {
      // The status is reported all the same.
    }
  }

  private static BufferedReader reader(InputStream in) {
    return new BufferedReader(new InputStreamReader(in, UTF_8), 1 << 16);
  }

  private static Thread start(String name, Runnable work) {
    Thread thread = new Thread(work, name);
    // It may be waiting for standard input when the command fails.
    thread.setDaemon(true);
    thread.start();
    return thread;
  }
}

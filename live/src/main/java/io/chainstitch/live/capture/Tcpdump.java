package io.chainstitch.live.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.process.CommandFailure;
import io.chainstitch.text.SafeText;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The capture of one interface. It is a process of its own, so that nothing else needs privileges.
 */
public final class Tcpdump implements AutoCloseable {
  private static final Pattern DROPPED = Pattern.compile("(\\d+) packets? dropped by kernel");
  private static final String KERNEL_BUFFER_KB = "16384";
  private static final long COUNTING_SECONDS = 5;

  private final String device;
  private final Path program;
  private final Process process;
  private final CompletableFuture<Boolean> listening = new CompletableFuture<>();
  private final Thread complaints = new Thread(this::readComplaints, "tcpdump");
  private volatile String complaint = "";
  private volatile long dropped;
  private volatile boolean closed;

  private Tcpdump(String device, @Nullable String filter) throws IOException {
    this.device = device;
    program = find();
    List<String> command = new ArrayList<>(List.of(program.toString(), "--interface=" + device));
    command.addAll(List.of("-n", "-U", "-s", "0", "-B", KERNEL_BUFFER_KB, "-w", "-", "--"));
    Stream.ofNullable(filter).forEach(command::add);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("LC_ALL", "C");
    process = builder.start();
    complaints.setDaemon(true);
  }

  /** Returns once packets are being captured. The filter is in BPF. */
  public static Tcpdump start(String device, @Nullable String filter) {
    try {
      Tcpdump tcpdump = new Tcpdump(device, filter);
      tcpdump.complaints.start();
      if (!tcpdump.listening.join()) {
        throw tcpdump.failure();
      }
      Thread counter = new Thread(tcpdump::askForCounts, "tcpdump counts");
      counter.setDaemon(true);
      counter.start();
      return tcpdump;
    } catch (IOException e) {
      throw CommandFailure.cannot("start tcpdump", e);
    }
  }

  /** A capture file that ends when this is closed, or when tcpdump fails. */
  public InputStream packets() {
    return process.getInputStream();
  }

  /**
   * The packets that the kernel dropped because they were not read in time, as of a few seconds
   * ago.
   */
  public long dropped() {
    return dropped;
  }

  /** Once the packets have ended: fails with tcpdump's reason, unless this was closed. */
  public void checkEnd() throws InterruptedException {
    complaints.join();
    if (!closed) {
      throw failure();
    }
  }

  @Override
  public void close() {
    closed = true;
    // Unlike the process's own method, this leaves the last packets readable.
    process.toHandle().destroy();
  }

  private CommandFailure failure() {
    String reason = complaint.isEmpty() ? "tcpdump has ended" : SafeText.escape(complaint);
    if (reason.matches("(?i).*(permission|not permitted).*")) {
      reason =
          ("tcpdump may not capture. Allow it once with 'sudo setcap cap_net_raw=ep %1$s',"
                  + " or pipe it in: 'sudo tcpdump -i %2$s -U -w - | chainstitch ... -'")
              .formatted(program, SafeText.escape(device));
    }
    return new CommandFailure("cannot capture on " + SafeText.quote(device) + ": " + reason);
  }

  private void readComplaints() {
    try (BufferedReader lines = process.errorReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        Matcher count = DROPPED.matcher(line);
        if (count.find()) {
          dropped = Long.parseLong(count.group(1));
        } else if (line.contains("listening on ")) {
          complaint = "";
          listening.complete(true);
        } else if (!line.matches("\\d+ packets? .*|.*data link type.*")) {
          complaint = (line.startsWith("(") ? complaint + " " : "") + line;
        }
      }
    } catch (IOException e) {
      complaint = String.valueOf(e.getMessage());
    }
    listening.complete(false);
  }

  /** A running tcpdump tells its counts only on this signal. */
  private void askForCounts() {
    String signal = System.getProperty("os.name").equals("Linux") ? "USR1" : "INFO";
    try {
      while (!process.waitFor(COUNTING_SECONDS, TimeUnit.SECONDS)) {
        new ProcessBuilder("sh", "-c", "kill -s " + signal + " " + process.pid())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start()
            .waitFor();
      }
    } catch (IOException e) {
      complaint = String.valueOf(e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static Path find() {
    return Stream.of(
            (System.getenv("PATH") + File.pathSeparator + "/usr/sbin").split(File.pathSeparator))
        .map(directory -> Path.of(directory, "tcpdump"))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseThrow(
            () -> new CommandFailure("--interface needs tcpdump, and it is not installed"));
  }
}

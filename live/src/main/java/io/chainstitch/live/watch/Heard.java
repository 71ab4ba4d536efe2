package io.chainstitch.live.watch;

import io.chainstitch.call.Call;
import io.chainstitch.join.Span;
import org.jspecify.annotations.Nullable;

/** A record as it was read: a call, or a span with the call that it would be alone. */
record Heard(Call call, @Nullable Span span) {}

package io.chainstitch.live.watch;

import io.chainstitch.call.Call;
import io.chainstitch.formats.Inventory;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JoinOptions;
import java.util.function.UnaryOperator;

/**
 * How records become linked calls.
 *
 * @param names is given whole calls, in order of their starts
 */
public record Linking(
    Rule rule, JoinOptions joins, Inventory inventory, UnaryOperator<Call> names) {}

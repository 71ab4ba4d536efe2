package io.chainstitch.oracle;

import java.util.List;

/** A call with its edges, in a form that tests can compare with {@code equals}. */
public record Result(
    Row call,
    List<String> parents,
    List<String> children,
    int parentCount,
    int childCount,
    List<String> flags) {}

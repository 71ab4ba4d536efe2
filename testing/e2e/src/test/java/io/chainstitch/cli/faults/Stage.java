package io.chainstitch.cli.faults;

import io.chainstitch.local.Installation;
import io.chainstitch.options.JobOptions;
import java.nio.file.Path;

/** The two jobs that turn calls into results. */
enum Stage {
  DETECTOR("edge-detector-job"),
  ASSEMBLER("assembler-job");

  private final String module;

  Stage(String module) {
    this.module = module;
  }

  boolean takes(String option) {
    return this == DETECTOR || JobOptions.usage(Object.class).contains(option.split("=")[0]);
  }

  Path jar() {
    return Installation.find().jobJar(module);
  }
}

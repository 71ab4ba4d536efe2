package io.chainstitch;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

/** Who may import whom, where the modules' dependencies do not already say. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/oracle/"))
          .importPackages("io.chainstitch");

  @Test
  void progressAndSflowAreFreeOfFlinkAndKafka() {
    noClasses()
        .that()
        .resideInAnyPackage("io.chainstitch.progress..", "io.chainstitch.traffic.*..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.flink..", "org.apache.kafka..")
        .check(PRODUCT);
  }

  @Test
  void theCoreJobsDependOnNothingAroundThem() {
    noClasses()
        .that()
        .resideInAnyPackage("io.chainstitch.detector..", "io.chainstitch.assembler..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "io.chainstitch.analytics..",
            "io.chainstitch.export..",
            "io.chainstitch.traffic..",
            "io.chainstitch.page..",
            "io.chainstitch.live..")
        .check(PRODUCT);
  }

  @Test
  void topLevelPackagesHaveNoCycles() {
    slices().matching("io.chainstitch.(*)..").should().beFreeOfCycles().check(PRODUCT);
  }
}

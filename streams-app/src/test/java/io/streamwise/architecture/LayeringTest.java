package io.streamwise.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayeringTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.streamwise");
  private static final String[] SCHEMAS = ours("message", "codec", "client");
  private static final String[] SERVICE =
      ours("input", "config", "broker", "training", "store", "topology", "service", "http", "cli");

  private static String[] ours(String... names) {
    return Stream.of(names).map(name -> "io.streamwise." + name + "..").toArray(String[]::new);
  }

  @Test
  void theMathematicsKnowsNothingOfKafkaAvroJsonOrHttp() {
    noClasses()
        .that()
        .resideOutsideOfPackages(SCHEMAS)
        .and()
        .resideOutsideOfPackages(SERVICE)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.kafka..", "org.apache.avro..", "com.fasterxml..", "java.net..")
        .check(CLASSES);
  }

  @Test
  void trainingAndFilesKnowNothingOfKafka() {
    noClasses()
        .that()
        .resideInAnyPackage(ours("training", "input"))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.kafka..")
        .check(CLASSES);
  }

  @Test
  void eachFrameworkStaysInItsPlace() {
    Map.of(
            "kafka..",
            ours("broker"),
            "io.javalin..",
            ours("http"),
            "org.apache.kafka.streams..",
            ours("config", "store", "topology", "service"))
        .forEach(
            (framework, users) ->
                noClasses()
                    .that()
                    .resideOutsideOfPackages(users)
                    .should()
                    .dependOnClassesThat()
                    .resideInAPackage(framework)
                    .check(CLASSES));
  }

  @Test
  void packagesDependOneWay() {
    slices().matching("io.streamwise.(*)..").should().beFreeOfCycles().check(CLASSES);
  }
}

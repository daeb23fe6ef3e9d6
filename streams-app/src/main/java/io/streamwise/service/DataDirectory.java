package io.streamwise.service;

import static java.util.Objects.requireNonNullElse;

import io.streamwise.data.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** The directory of one instance, locked so that no second one uses it. */
final class DataDirectory implements AutoCloseable {
  final Path path;
  private final FileChannel lock;

  DataDirectory(Path given) {
    path = given.toAbsolutePath();
    try {
      Files.createDirectories(path);
      lock =
          FileChannel.open(
              path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (!tryLock()) {
        lock.close();
        throw new BadInputException(
            "another Streamwise is using " + path + ": stop it, or give another --data-dir");
      }
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private boolean tryLock() throws IOException {
    try {
      return lock.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }

  /** A name that is unique to this directory, and the same on every start. */
  String instanceId() {
    Path file = path.resolve("instance-id");
    try {
      if (!Files.exists(file) || Files.size(file) == 0) {
        Files.writeString(file, UUID.randomUUID().toString());
      }
      return Files.readString(file).strip();
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  long freeBytes() {
    return path.toFile().getUsableSpace();
  }

  private BadInputException unusable(IOException e) {
    String why =
        e instanceof java.nio.file.FileSystemException system
            ? requireNonNullElse(system.getReason(), "it is not a writable directory")
            : e.getMessage();
    return new BadInputException("cannot use the data directory " + path + ": " + why, e);
  }

  @Override
  public void close() {
    try {
      lock.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

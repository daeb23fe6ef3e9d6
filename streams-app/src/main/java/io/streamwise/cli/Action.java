package io.streamwise.cli;

/** A command that has had its arguments filled in. */
interface Action {
  void run(Console console) throws Exception;
}

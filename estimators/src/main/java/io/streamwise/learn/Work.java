package io.streamwise.learn;

/** What running statistics and estimators may ask of, and tell, whoever runs them. */
public interface Work {
  /** Never cancelled, and deaf to notices. */
  Work UNATTENDED =
      new Work() {
        @Override
        public void checkpoint() {}

        @Override
        public void notice(String kind, String message) {}
      };

  /**
   * Throws {@link java.util.concurrent.CancellationException} if the work is no longer wanted. A
   * long loop calls this every few milliseconds.
   */
  void checkpoint();

  /** Reports something that the model's owner should know, once and not for every row. */
  void notice(String kind, String message);
}

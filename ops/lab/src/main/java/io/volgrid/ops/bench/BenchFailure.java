package io.volgrid.ops.bench;

/** The measured work was not done, or gave a wrong result, so the benchmark's figures are invalid. */
final class BenchFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    BenchFailure(String message) {
        super(message);
    }

    static void unless(boolean condition, String message) {
        if (!condition) {
            throw new BenchFailure(message);
        }
    }
}

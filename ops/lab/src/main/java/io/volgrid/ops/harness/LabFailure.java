package io.volgrid.ops.harness;

/** A benchmark or fault test cannot go on: a wait timed out, a step failed, or volgrid gave a wrong result. */
public final class LabFailure extends RuntimeException {

    public LabFailure(String message) {
        super(message);
    }

    public static void unless(boolean condition, String message) {
        if (!condition) {
            throw new LabFailure(message);
        }
    }
}

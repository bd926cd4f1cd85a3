package io.volgrid.ops.push;

/** A push failed although its input is valid, for example because the cluster could not be reached. */
final class PushFailure extends RuntimeException {

    PushFailure(String message) {
        super(message);
    }
}

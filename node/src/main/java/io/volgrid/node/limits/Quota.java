package io.volgrid.node.limits;

/**
 * A limit on how much of something is held at once, such as bytes or ticks. The last quarter is a reserve that only
 * some callers may use, so that heavy users cannot shut out light ones.
 */
public final class Quota {
    private final long limit;
    private long held;

    public Quota(long limit) {
        this.limit = limit;
    }

    /** Takes the amount if it fits. While nothing is held, any amount fits: no request is refused for ever. */
    public synchronized boolean tryAcquire(long amount, boolean mayUseReserve) {
        if (held > 0 && held + amount > (mayUseReserve ? limit : limit - limit / 4)) {
            return false;
        }
        held += amount;
        return true;
    }

    public synchronized void release(long amount) {
        held -= amount;
    }
}

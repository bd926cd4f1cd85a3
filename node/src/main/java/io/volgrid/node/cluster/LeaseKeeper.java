package io.volgrid.node.cluster;

import akka.cluster.Cluster;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import akka.cluster.UniqueAddress;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.store.Leases;
import io.volgrid.node.store.StoreException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Renews this node's lease in PostgreSQL, and downs a member that is silent on both paths: unreachable in the cluster,
 * and absent from the database. That is surer than either sign alone, so it need not wait as the split brain resolver
 * must. A wrong guess is safe, because the journal fences a replaced market.
 */
public final class LeaseKeeper implements Liveness {
    private static final Logger LOG = LoggerFactory.getLogger(LeaseKeeper.class);
    private static final long BEAT_MILLIS = 250;

    private record Look(long takenNanos, Set<String> alive) {}

    private final Cluster cluster;
    private final Leases leases;
    private final long staleMillis;
    private final String node;
    private volatile Optional<String> trouble = Optional.of("the database has not answered yet");
    private volatile Look look = new Look(System.nanoTime(), Set.of());
    private volatile long renewedNanos = System.nanoTime();
    private long healthySinceNanos = System.nanoTime();
    private boolean reportedAway;

    public LeaseKeeper(Cluster cluster, Leases leases, long staleMillis) {
        this.cluster = cluster;
        this.leases = leases;
        this.staleMillis = staleMillis;
        node = nameOf(cluster.selfUniqueAddress());
    }

    public static String nameOf(UniqueAddress member) {
        return addressOf(member.address()) + "#" + Long.toHexString(member.longUid());
    }

    public static String addressOf(akka.actor.Address address) {
        return address.getHost().orElse("") + ":" + address.getPort().orElse(0);
    }

    /** Takes the lease, and keeps it on the given thread until that is shut down. */
    @SuppressWarnings("FutureReturnValueIgnored") // A beat reports its own failures.
    public void start(ScheduledExecutorService thread) {
        leases.forgetOlderThan(30 * Millis.DAY);
        beat();
        thread.scheduleWithFixedDelay(this::beat, BEAT_MILLIS, BEAT_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public String node() {
        return node;
    }

    @Override
    public Optional<String> trouble() {
        return trouble.or(() -> millisSince(renewedNanos) > staleMillis
                ? Optional.of("the database does not answer")
                : Optional.empty());
    }

    @Override
    public boolean isKnownDead(String otherNode, long sinceNanos) {
        Look last = look;
        return last.takenNanos() - sinceNanos > 0
                && last.alive().contains(node)
                && !last.alive().contains(otherNode);
    }

    private void beat() {
        try {
            long startNanos = System.nanoTime();
            if (!leases.renew(node)) {
                leave();
                return;
            }
            if (millisSince(renewedNanos) > staleMillis || trouble.isPresent()) {
                healthySinceNanos = System.nanoTime();
            }
            renewedNanos = System.nanoTime();
            trouble = Optional.empty();
            if (reportedAway) {
                reportedAway = false;
                LOG.info("the database is back");
            }
            // After an outage every lease is stale, and the others need their turn to renew.
            if (millisSince(healthySinceNanos) > staleMillis) {
                look = new Look(startNanos, leases.alive(staleMillis));
                downTheDead();
            }
        } catch (StoreException e) {
            trouble = Optional.of(String.valueOf(e.getMessage()));
            if (!reportedAway) {
                reportedAway = true;
                LOG.warn("{}", e.getMessage());
            }
        }
    }

    private void downTheDead() {
        for (Member member : cluster.state().getUnreachable()) {
            if (!member.status().equals(MemberStatus.down())
                    && leases.revokeIfStale(nameOf(member.uniqueAddress()), staleMillis)) {
                LOG.warn("downing {}: it is unreachable and its lease has run out", addressOf(member.address()));
                cluster.down(member.address());
            }
        }
    }

    private void leave() {
        String why = "the other nodes have given this one up";
        if (!trouble.equals(Optional.of(why))) {
            trouble = Optional.of(why);
            LOG.error("{}, so it stops", why);
            cluster.down(cluster.selfAddress());
        }
    }

    private static long millisSince(long nanos) {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - nanos);
    }
}

package io.volgrid.node.cluster;

import akka.actor.Address;
import akka.cluster.Cluster;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import akka.cluster.UniqueAddress;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.faults.PeriodicJob;
import io.volgrid.node.store.Leases;
import io.volgrid.node.store.StoreException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Renews this node's lease in PostgreSQL, and uses the others' leases for two decisions.
 *
 * <p>It downs a member that is silent on both paths: unreachable in the cluster, and absent from the database. That is
 * surer than either sign alone, so it need not wait as the split brain resolver must. A wrong guess is safe, because
 * the journal fences a replaced market.
 *
 * <p>And it founds a cluster only when no member of one is alive, so a seed node that is restarted while cut off
 * cannot start a second cluster on the same database.
 */
public final class LeaseKeeper implements Liveness, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LeaseKeeper.class);
    private static final long BEAT_MILLIS = 250;
    private static final String GIVEN_UP = "the other nodes have given this one up";

    private record Look(long takenNanos, Set<String> alive) {}

    private final Cluster cluster;
    private final Leases leases;
    private final Seeds seeds;
    private final long staleMillis;
    private final String node;
    private volatile Optional<String> trouble = Optional.of("the database has not answered yet");
    private volatile Look look = new Look(System.nanoTime(), Set.of());
    private volatile long renewedNanos = System.nanoTime();
    private long healthySinceNanos = System.nanoTime();
    private List<Address> trying = List.of();
    private boolean joined;
    private boolean reportedAway;

    public LeaseKeeper(Cluster cluster, Leases leases, Seeds seeds, long staleMillis) {
        this.cluster = cluster;
        this.leases = leases;
        this.seeds = seeds;
        this.staleMillis = staleMillis;
        node = nameOf(cluster.selfUniqueAddress());
    }

    public static String nameOf(UniqueAddress member) {
        return addressOf(member.address()) + "#" + Long.toHexString(member.longUid());
    }

    public static String addressOf(Address address) {
        return address.getHost().orElse("") + ":" + address.getPort().orElse(0);
    }

    /** Takes the lease, and keeps it on the given thread until that is shut down. */
    @SuppressWarnings("FutureReturnValueIgnored") // A beat reports its own failures.
    public void start(ScheduledExecutorService thread) {
        Runnable beat = new PeriodicJob(LOG, "keep this node's lease", this::beat);
        beat.run();
        thread.scheduleWithFixedDelay(beat, BEAT_MILLIS, BEAT_MILLIS, TimeUnit.MILLISECONDS);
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

    /** Gives the lease up, so that nobody has to wait for it to run out. */
    @Override
    public void close() {
        try {
            if (trouble.isEmpty()) {
                leases.revokeIfStale(node, 0);
                leases.forgetOlderThan(30 * Millis.DAY);
            }
        } catch (StoreException e) {
            LOG.debug("the lease is left to run out: {}", e.getMessage());
        }
    }

    private void beat() {
        try {
            long startNanos = System.nanoTime();
            joined |= !cluster.selfMember().status().equals(MemberStatus.removed());
            if (!leases.renew(node, joined)) {
                leave();
                return;
            }
            noteRenewal();
            // After an outage every lease is stale, and the others need their turn to renew.
            boolean staleMeansDead = millisSince(healthySinceNanos) > staleMillis;
            List<Leases.Lease> held = leases.held();
            if (!joined) {
                join(held, staleMeansDead);
            }
            if (staleMeansDead) {
                look = new Look(
                        startNanos,
                        held.stream()
                                .filter(this::isFresh)
                                .map(Leases.Lease::node)
                                .collect(Collectors.toSet()));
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

    private void noteRenewal() {
        if (trouble().isPresent()) {
            healthySinceNanos = System.nanoTime();
        }
        renewedNanos = System.nanoTime();
        trouble = Optional.empty();
        if (reportedAway) {
            reportedAway = false;
            LOG.info("the database is back");
        }
    }

    private boolean isFresh(Leases.Lease lease) {
        return lease.ageMillis() < staleMillis;
    }

    private void join(List<Leases.Lease> held, boolean staleMeansDead) {
        List<Leases.Lease> members = held.stream().filter(Leases.Lease::joined).toList();
        if (seeds.mayFound().getAsBoolean() && members.stream().noneMatch(this::isFresh)) {
            if (staleMeansDead) {
                members.forEach(member -> leases.revokeIfStale(member.node(), staleMillis));
            }
            if (leases.found(node)) {
                joined = true;
                cluster.join(cluster.selfAddress());
                return;
            }
        }
        if (!seeds.addresses().isEmpty()) {
            // The living members count as seeds too, so a node whose only seed is itself can come back.
            Stream<Address> living = members.stream()
                    .filter(this::isFresh)
                    .map(member -> Seeds.parse(Liveness.addressOf(member.node())));
            List<Address> others = Stream.concat(seeds.addresses().stream(), living)
                    .filter(address -> !address.equals(cluster.selfAddress()))
                    .distinct()
                    .toList();
            if (!others.isEmpty() && !others.equals(trying)) {
                trying = others;
                cluster.joinSeedNodes(others);
            }
        }
    }

    private void downTheDead() {
        for (Member member : cluster.state().getUnreachable()) {
            if (!member.status().equals(MemberStatus.down())
                    && leases.revokeIfStale(nameOf(member.uniqueAddress()), staleMillis)) {
                if (!member.status().equals(MemberStatus.exiting())) {
                    LOG.warn("downing {}: it is unreachable and its lease has run out", addressOf(member.address()));
                }
                cluster.down(member.address());
            }
        }
    }

    private void leave() {
        if (!trouble.equals(Optional.of(GIVEN_UP))) {
            trouble = Optional.of(GIVEN_UP);
            LOG.error("{}, so it stops", GIVEN_UP);
            cluster.down(cluster.selfAddress());
        }
    }

    private static long millisSince(long nanos) {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - nanos);
    }
}

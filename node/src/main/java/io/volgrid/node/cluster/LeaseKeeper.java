package io.volgrid.node.cluster;

import akka.actor.Address;
import akka.cluster.Cluster;
import akka.cluster.ClusterEvent;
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
 * Renews this node's lease in PostgreSQL, and uses the other nodes' leases for two decisions.
 *
 * <p>It downs a member that is unreachable and whose lease has expired. Both signs together are reliable enough to act
 * sooner than the split brain resolver. A wrong decision is safe, because the journal fences a replaced market. It also
 * downs a reachable member that has been without a lease for longer: that member holds shards that it cannot serve.
 *
 * <p>It founds a cluster only when no member has a fresh lease, so a seed node that restarts during a partition cannot
 * start a second cluster on the same database.
 */
public final class LeaseKeeper implements Liveness, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LeaseKeeper.class);
    private static final long RENEW_INTERVAL_MILLIS = 250;
    private static final String DOWNED = "another node has revoked its lease";

    /** A reachable node gets this long on top of its lease. After an outage, its pools retry up to 5 s apart. */
    private static final long RECONNECT_MILLIS = 7_500;

    private record LeaseView(long takenNanos, Set<String> alive) {}

    private final Cluster cluster;
    private final Leases leases;
    private final Seeds seeds;
    private final long staleMillis;
    private final String node;
    private volatile Optional<String> whyUnwritable = Optional.of("the database has not answered yet");
    private volatile LeaseView view = new LeaseView(System.nanoTime(), Set.of());
    private volatile long renewedNanos = System.nanoTime();
    private long healthySinceNanos = System.nanoTime();
    private List<Address> seedsTried = List.of();
    private boolean joined;
    private boolean leaving;
    private boolean outageLogged;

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

    /** Takes the lease, and renews it on the given thread until that is shut down. */
    @SuppressWarnings("FutureReturnValueIgnored") // PeriodicJob logs the failures.
    public void start(ScheduledExecutorService thread) {
        Runnable heartbeat = new PeriodicJob(LOG, "keep this node's lease", this::heartbeat);
        heartbeat.run();
        thread.scheduleWithFixedDelay(heartbeat, RENEW_INTERVAL_MILLIS, RENEW_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public String node() {
        return node;
    }

    @Override
    public Optional<String> whyUnwritable() {
        return whyUnwritable.or(() -> millisSince(renewedNanos) > staleMillis
                ? Optional.of("the database does not answer")
                : Optional.empty());
    }

    @Override
    public boolean isKnownDead(String otherNode, long sinceNanos) {
        LeaseView last = view;
        return last.takenNanos() - sinceNanos > 0
                && last.alive().contains(node)
                && !last.alive().contains(otherNode);
    }

    /** Releases the lease, so that other nodes need not wait for it to expire. */
    @Override
    public void close() {
        try {
            if (whyUnwritable.isEmpty()) {
                leases.revokeIfStale(node, 0);
                leases.forgetOlderThan(30 * Millis.DAY);
            }
        } catch (StoreException e) {
            LOG.debug("cannot release the lease, so it will expire: {}", e.getMessage());
        }
    }

    private void heartbeat() {
        try {
            long startNanos = System.nanoTime();
            joined |= !cluster.selfMember().status().equals(MemberStatus.removed());
            boolean renewed = leases.renew(node, joined);
            Optional<String> loss = leases.loss();
            if (loss.isPresent()) {
                stopCluster(loss.get());
                return;
            }
            if (!renewed) {
                leave(DOWNED);
                return;
            }
            onRenewed();
            // After a database outage every lease is stale, so give the other nodes time to renew theirs.
            boolean staleMeansDead = millisSince(healthySinceNanos) > staleMillis;
            List<Leases.Lease> held = leases.held();
            if (!joined) {
                join(held, staleMeansDead);
            }
            if (staleMeansDead) {
                view = new LeaseView(
                        startNanos,
                        held.stream()
                                .filter(leases::isFresh)
                                .map(Leases.Lease::node)
                                .collect(Collectors.toSet()));
                downDeadMembers();
            }
        } catch (StoreException e) {
            whyUnwritable = Optional.of(String.valueOf(e.getMessage()));
            if (!outageLogged) {
                outageLogged = true;
                LOG.warn("{}", e.getMessage());
            }
        }
    }

    private void onRenewed() {
        if (whyUnwritable().isPresent()) {
            healthySinceNanos = System.nanoTime();
        }
        renewedNanos = System.nanoTime();
        whyUnwritable = Optional.empty();
        if (outageLogged) {
            outageLogged = false;
            LOG.info("the database is back");
        }
    }

    private void join(List<Leases.Lease> held, boolean staleMeansDead) {
        List<Leases.Lease> members = held.stream().filter(Leases.Lease::joined).toList();
        if (seeds.mayFound().getAsBoolean() && members.stream().noneMatch(leases::isFresh)) {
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
            // Live members count as seeds too, so that a node whose only seed is itself can rejoin.
            Stream<Address> alive = members.stream()
                    .filter(leases::isFresh)
                    .map(member -> Seeds.parse(Liveness.addressOf(member.node())));
            List<Address> others = Stream.concat(seeds.addresses().stream(), alive)
                    .filter(address -> !address.equals(cluster.selfAddress()))
                    .distinct()
                    .toList();
            if (!others.isEmpty() && !others.equals(seedsTried)) {
                seedsTried = others;
                cluster.joinSeedNodes(others);
            }
        }
    }

    private void downDeadMembers() {
        ClusterEvent.CurrentClusterState state = cluster.state();
        for (Member member : state.getMembers()) {
            if (state.getUnreachable().contains(member)) {
                downIfStale(member, staleMillis, "it is unreachable and its lease has run out");
            } else if (!isLeaving(member)) {
                downIfStale(
                        member,
                        staleMillis + RECONNECT_MILLIS,
                        "its lease has run out, so it cannot write to the database");
            }
        }
    }

    /** Such a member releases its own lease, and downing it would only delay its removal. */
    private static boolean isLeaving(Member member) {
        return member.status().equals(MemberStatus.leaving()) || member.status().equals(MemberStatus.exiting());
    }

    private void downIfStale(Member member, long limitMillis, String why) {
        String name = nameOf(member.uniqueAddress());
        if (view.alive().contains(name)
                || member.status().equals(MemberStatus.down())
                || millisSince(healthySinceNanos) <= limitMillis
                || !leases.revokeIfStale(name, limitMillis)) {
            return;
        }
        if (!member.status().equals(MemberStatus.exiting())) {
            LOG.warn("downing {}: {}", addressOf(member.address()), why);
        }
        cluster.down(member.address());
    }

    /** Any member may remember what the database has lost. Revoking its lease makes it exit, to start afresh. */
    private void stopCluster(String loss) {
        if (!leaving) {
            cluster.state().getMembers().forEach(member -> leases.revoke(nameOf(member.uniqueAddress())));
        }
        leave(loss);
    }

    private void leave(String why) {
        if (!leaving) {
            leaving = true;
            whyUnwritable = Optional.of(why);
            LOG.error("{}, so this node stops", why);
            cluster.down(cluster.selfAddress());
        }
    }

    private static long millisSince(long nanos) {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - nanos);
    }
}

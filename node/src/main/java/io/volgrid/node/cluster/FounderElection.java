package io.volgrid.node.cluster;

import akka.actor.ActorSystem;
import akka.actor.setup.Setup;
import akka.management.cluster.bootstrap.ClusterBootstrapSettings;
import akka.management.cluster.bootstrap.JoinDecision;
import akka.management.cluster.bootstrap.JoinSelf;
import akka.management.cluster.bootstrap.KeepProbing;
import akka.management.cluster.bootstrap.LowestAddressJoinDecider;
import akka.management.cluster.bootstrap.SeedNodesInformation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.concurrent.ExecutionContext;
import scala.concurrent.Future;

/**
 * Lets Cluster Bootstrap choose which pod founds a cluster, but leaves the founding to the {@link LeaseKeeper}. Pods
 * that are being deleted may still form a cluster: discovery omits them, but their leases are in the database.
 */
public final class FounderElection extends LowestAddressJoinDecider {
    private static final Logger LOG = LoggerFactory.getLogger(FounderElection.class);

    private final Result result;
    private final ExecutionContext executor;

    /** Akka instantiates the election by class name, so the result is shared through the actor system's setup. */
    public static final class Result extends Setup {
        private volatile boolean isChosen;

        public boolean isChosen() {
            return isChosen;
        }
    }

    public FounderElection(ActorSystem system, ClusterBootstrapSettings settings) {
        super(system, settings);
        executor = system.dispatcher();
        result = system.settings().setup().get(Result.class).orElseThrow();
    }

    @Override
    public Future<JoinDecision> decide(SeedNodesInformation information) {
        return super.decide(information).map(this::recordChoice, executor);
    }

    private JoinDecision recordChoice(JoinDecision decision) {
        boolean isChosen = decision.equals(JoinSelf.getInstance());
        if (isChosen && !result.isChosen) {
            LOG.info("no pod is in a cluster: this one founds it once the database shows no living member");
        }
        result.isChosen = isChosen;
        return isChosen ? KeepProbing.getInstance() : decision;
    }
}
